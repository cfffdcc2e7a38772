// SPDX-License-Identifier: GPL-2.0
/* A pool's device node. Each open() makes a space, which ends with its last mapping. */
#include <linux/fadvise.h>
#include <linux/module.h>

#include "swaplab.h"

static int join_pool(struct sl_device *device, struct sl_file *file)
{
	u32 id;
	int err;

	if (device->removed)
		return -ENODEV;
	/* Policies remember evicted pages by their space's id, so ids are not reused soon. */
	err = xa_alloc_cyclic(&device->files, &id, file, xa_limit_31b, &device->next_id,
			      GFP_KERNEL);
	if (err < 0)
		return err;
	err = sl_space_init(&file->space, &device->pool, id);
	if (err)
		xa_erase(&device->files, id);
	else if (list_is_singular(&device->pool.spaces))
		sl_timers_start(device);
	return err;
}

static void free_file(struct sl_file *file)
{
	xa_destroy(&file->map);
	xa_destroy(&file->future);
	iput(file->inode);
	kfree(file);
}

static int sl_open(struct inode *node, struct file *filp)
{
	struct sl_device *device = container_of(node->i_cdev, struct sl_device, cdev);
	struct inode *inode = sl_inode_alloc();
	struct sl_file *file;
	int err;

	if (IS_ERR(inode))
		return PTR_ERR(inode);
	file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	if (!file) {
		iput(inode);
		return -ENOMEM;
	}
	file->inode = inode;
	file->pid = task_tgid_nr(current);
	get_task_comm(file->comm, current);
	xa_init_flags(&file->map, XA_FLAGS_ACCOUNT);
	xa_init_flags(&file->future, XA_FLAGS_ACCOUNT);

	sl_lock(&device->pool);
	err = join_pool(device, file);
	sl_unlock(&device->pool);
	if (err) {
		free_file(file);
		return err;
	}
	filp->private_data = file;
	filp->f_mapping = inode->i_mapping;
	return 0;
}

static int sl_release(struct inode *node, struct file *filp)
{
	struct sl_file *file = filp->private_data;
	struct sl_pool *pool = file->space.pool;

	sl_lock(pool);
	sl_space_exit(&file->space);
	xa_erase(&sl_device_of(pool)->files, file->space.id);
	sl_unlock(pool);
	filp->f_mapping = node->i_mapping;
	free_file(file);
	return 0;
}

static int sl_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct sl_file *file = filp->private_data;
	struct device *dev = &sl_device_of(file->space.pool)->dev;

	if (!(vma->vm_flags & VM_MAYSHARE)) {
		dev_notice_ratelimited(
			dev,
			"%s: writes to a MAP_PRIVATE mapping would leave the pool; use MAP_SHARED\n",
			current->comm);
		return -EINVAL;
	}
	if (vma->vm_pgoff > SL_SPACE_PAGES || vma_pages(vma) > SL_SPACE_PAGES - vma->vm_pgoff) {
		dev_notice_ratelimited(
			dev, "%s: %lu pages at page %lu end past the limit of a space, 1 TiB\n",
			current->comm, vma_pages(vma), vma->vm_pgoff);
		return -EINVAL;
	}
	/* A core dump would fault in every page, of up to a terabyte. */
	vm_flags_set(vma, VM_DONTDUMP);
	vma->vm_ops = &sl_vm_ops;
	return 0;
}

/* madvise(MADV_WILLNEED) comes here too, without the mmap lock. */
static int sl_fadvise(struct file *filp, loff_t offset, loff_t length, int advice)
{
	struct sl_file *file = filp->private_data;
	u64 end = length ? min((u64)offset + length, SWAPLAB_SPACE_BYTES) : SWAPLAB_SPACE_BYTES;
	int err;

	if (offset < 0 || length < 0 || advice < POSIX_FADV_NORMAL || advice > POSIX_FADV_NOREUSE)
		return -EINVAL;
	if (advice != POSIX_FADV_WILLNEED || offset >= end)
		return 0;

	sl_lock(file->space.pool);
	err = sl_request(&file->space, offset >> PAGE_SHIFT, DIV_ROUND_UP(end, PAGE_SIZE));
	sl_unlock(file->space.pool);
	return err;
}

const struct file_operations sl_file_ops = {
	.owner = THIS_MODULE,
	.open = sl_open,
	.release = sl_release,
	.mmap = sl_mmap,
	.fadvise = sl_fadvise,
	.unlocked_ioctl = sl_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
