// SPDX-License-Identifier: GPL-2.0
/*
 * Each space has an inode of its own. Its mapping gives the space a reverse map,
 * and shared futexes an identity. Its page cache stays empty. A process's private
 * memory has its reverse map in one more: see family.c.
 */
#include <linux/file.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/pagemap.h>
#include <linux/pseudo_fs.h>

#include "internal.h"

#define SWAPLAB_FS_MAGIC 0x53574c42 /* "SWLB" */

static struct vfsmount *mount;
static int mount_users;

static int init_fs_context(struct fs_context *fc)
{
	return init_pseudo(fc, SWAPLAB_FS_MAGIC) ? 0 : -ENOMEM;
}

/*
 * A mount outlives ->release(), and an O_PATH handle keeps it with no file of ours.
 * So the mount itself holds the module, and we hold the mount only for open files.
 */
static struct file_system_type fs_type = {
	.owner = THIS_MODULE,
	.name = "swaplab",
	.init_fs_context = init_fs_context,
	.kill_sb = kill_anon_super,
};

/*
 * If a fault hears that a folio has just become dirty, it goes on to use the folio's
 * mapping with no lock. Its file would not keep a private space's inode that long.
 */
static bool dirty_quietly(struct address_space *mapping, struct folio *folio)
{
	if (!folio_test_dirty(folio))
		folio_set_dirty(folio);
	return false;
}

static const struct address_space_operations mapping_ops = {
	.dirty_folio = dirty_quietly,
};

struct inode *sl_inode_alloc(void)
{
	struct inode *inode = alloc_anon_inode(mount->mnt_sb);

	if (!IS_ERR(inode))
		inode->i_mapping->a_ops = &mapping_ops;
	return inode;
}

/* A regular file, because MADV_REMOVE works on no device. With no @inode it gets a new one. */
struct file *sl_pseudo_file(struct inode *inode, const char *name,
			    const struct file_operations *ops)
{
	struct file *filp;

	if (inode)
		ihold(inode);
	else
		inode = sl_inode_alloc();
	if (IS_ERR(inode))
		return ERR_CAST(inode);
	inode->i_mode |= S_IFREG;
	inode->i_flags = S_PRIVATE | S_NOCMTIME | S_NOATIME;
	filp = alloc_file_pseudo(inode, mount, name, O_RDWR | O_LARGEFILE, ops);
	if (IS_ERR(filp))
		iput(inode);
	else
		__module_get(ops->owner);
	return filp;
}

int sl_inodes_get(void)
{
	int err = simple_pin_fs(&fs_type, &mount, &mount_users);

	/* Programs put code in their private memory. */
	if (!err)
		mount->mnt_sb->s_iflags &= ~SB_I_NOEXEC;
	return err;
}

void sl_inodes_put(void)
{
	simple_release_fs(&mount, &mount_users);
}

void sl_inodes_exit(void)
{
	/* The superblock is freed after a grace period, and its locks have their keys here. */
	rcu_barrier();
}
