// SPDX-License-Identifier: GPL-2.0
/*
 * The memory of SWAPLAB_IOC_PRIVATE. A MAP_PRIVATE mapping will not do, since a write to
 * one makes an anonymous page that we never see. So the mapping is shared, and
 * each process has a space of its own behind it, named by vm_private_data. Its VMAs
 * have a file of their own too, which holds the file of the descriptor.
 */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/falloc.h>
#include <linux/module.h>

#include "internal.h"

struct family {
	struct sl_kpool *kpool;
	struct file *file; /* of the descriptor */
	struct sl_kspace *anyone; /* on the ring of relatives, or NULL; under the pool's lock */
};

static const struct file_operations private_ops;

/* Each VMA has a reference. One in a lookup keeps the mm alive too, since it is the caller's. */
static struct sl_kspace *get_member(struct family *family, const struct mm_struct *mm)
{
	struct sl_kspace *member;

	sl_lock(&family->kpool->pool);
	member = family->anyone;
	while (member && !(member->mm == mm && refcount_inc_not_zero(&member->users))) {
		member = list_next_entry(member, relatives);
		if (member == family->anyone)
			member = NULL;
	}
	sl_unlock(&family->kpool->pool);
	return member;
}

/* The mmap lock keeps an mm from being added twice. */
static struct sl_kspace *get_or_add_member(struct vm_area_struct *vma, struct sl_kspace *parent)
{
	struct family *family = vma->vm_file->private_data;
	struct sl_kspace *member = get_member(family, vma->vm_mm);

	if (member)
		return member;
	member = sl_process_space(family->kpool, vma->vm_mm, parent, &private_ops);
	if (IS_ERR(member))
		return member;
	get_file(family->file);
	member->file->private_data = family;
	refcount_set(&member->users, 1);
	sl_lock(&family->kpool->pool);
	if (family->anyone)
		list_add_tail(&member->relatives, &family->anyone->relatives);
	family->anyone = member;
	sl_unlock(&family->kpool->pool);
	return member;
}

static void put_member(struct family *family, struct sl_kspace *member)
{
	struct sl_pool *pool = &family->kpool->pool;
	struct file *filp = member->file;

	if (!refcount_dec_and_test(&member->users))
		return;
	sl_lock(pool);
	family->anyone = list_empty(&member->relatives) ? NULL : list_next_entry(member, relatives);
	list_del_init(&member->relatives);
	sl_kspace_destroy(member);
	sl_unlock(pool);
	fput(filp);
}

/*
 * The parent's VMAs stay locked until fork() ends. Once the range is unmapped, a
 * thread that touches it waits, as it would at a write to anonymous memory. So
 * the child gets a state that the parent has been in.
 */
static int copy_range(struct sl_kspace *child, struct sl_kspace *parent, struct vm_area_struct *vma)
{
	u32 first = min_t(pgoff_t, vma->vm_pgoff, SL_SPACE_PAGES), end = sl_vma_end(vma);

	if (!sl_map_next(&parent->space, &first, end, false))
		return 0;
	sl_keep_young(parent, first, end);
	sl_unmap(parent, first, end - first);
	return sl_copy(&child->space, &parent->space, first, end);
}

/* fork() cannot be made to fail from here, so a range that was not copied gives SIGBUS. */
static void fork_vma(struct vm_area_struct *vma, struct sl_kspace *parent)
{
	struct family *family = vma->vm_file->private_data;
	struct sl_kpool *kpool = family->kpool;
	struct sl_kspace *child = get_or_add_member(vma, parent);
	int err = PTR_ERR_OR_ZERO(child);

	if (!err) {
		unsigned int tries = 0;

		/*
		 * fork() locks each VMA only when it gets there. A page that is mapped twice
		 * could be copied for the first, and then be written through the second.
		 */
		if (refcount_read(&child->users) == 1) {
			sl_stop_faults(parent->file);
			sl_move_out_after_fork(parent);
		}
		do {
			sl_lock(&kpool->pool);
			err = copy_range(child, parent, vma);
			sl_unlock(&kpool->pool);
		} while (err == -ENOMEM && sl_make_room(tries++));
	}
	if (!err) {
		sl_hand_to_child(vma, child);
		return;
	}

	vma->vm_private_data = NULL;
	/* It must not merge with a VMA that has a space. */
	vm_flags_set(vma, VM_DONTEXPAND);
	if (!IS_ERR(child))
		put_member(family, child);
	sl_log_failed_fork(kpool, err);
}

static void private_vm_open(struct vm_area_struct *vma)
{
	struct sl_kspace *kspace = vma->vm_private_data;

	if (kspace && kspace->mm == vma->vm_mm)
		refcount_inc(&kspace->users);
	else if (kspace)
		fork_vma(vma, kspace);
}

static void private_vm_close(struct vm_area_struct *vma)
{
	if (vma->vm_private_data)
		put_member(vma->vm_file->private_data, vma->vm_private_data);
}

static const struct vm_operations_struct private_vm_ops = {
	.open = private_vm_open,
	.close = private_vm_close,
	.mprotect = sl_vm_mprotect,
	.fault = sl_vm_fault,
	.map_pages = sl_vm_map_pages,
};

static const struct vm_operations_struct recorded_private_vm_ops = {
	.open = private_vm_open,
	.close = private_vm_close,
	.fault = sl_vm_fault,
	.map_pages = sl_vm_map_pages,
	.page_mkwrite = sl_vm_page_mkwrite,
};

/* It changes no flag, or mmap() might merge the VMA away with no ->close(). */
static int private_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct family *family = filp->private_data;
	struct sl_kpool *kpool = family->kpool;
	struct sl_kspace *member;
	int err = sl_check_mapping(kpool, vma);

	if (err)
		return err;
	member = get_or_add_member(vma, NULL);
	if (IS_ERR(member))
		return PTR_ERR(member);
	vma_set_file(vma, member->file);
	vma->vm_private_data = member;
	vma->vm_ops = READ_ONCE(kpool->pool.recorded) ? &recorded_private_vm_ops : &private_vm_ops;
	if (filp == family->file && refcount_read(&member->users) > 1)
		sl_merge_after_mmap(vma);
	return 0;
}

/* madvise(MADV_REMOVE) comes here, and needs no descriptor. */
static long private_fallocate(struct file *filp, int mode, loff_t offset, loff_t length)
{
	struct family *family = filp->private_data;
	u64 end = min((u64)offset + length, SWAPLAB_SPACE_BYTES);
	struct sl_kspace *member;

	if (mode != (FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE))
		return -EOPNOTSUPP;
	if (!PAGE_ALIGNED(offset | length))
		return -EINVAL;
	member = offset < end ? get_member(family, current->mm) : NULL;
	if (!member)
		return 0;
	/* Or a fork() could copy some pages from before the hole, and some from after it. */
	mmap_read_lock(current->mm);
	sl_lock(&family->kpool->pool);
	sl_kspace_discard(member, offset >> PAGE_SHIFT, end >> PAGE_SHIFT);
	sl_unlock(&family->kpool->pool);
	mmap_read_unlock(current->mm);
	put_member(family, member);
	return 0;
}

static int private_fadvise(struct file *filp, loff_t offset, loff_t length, int advice)
{
	struct sl_kspace *member = get_member(filp->private_data, current->mm);
	int err;

	if (!member)
		return 0;
	err = sl_advise(member, offset, length, advice);
	put_member(filp->private_data, member);
	return err;
}

/* The members' files go first, since each holds that of the descriptor. */
static int private_release(struct inode *inode, struct file *filp)
{
	struct family *family = filp->private_data;

	if (filp != family->file) {
		sl_process_file_release(filp);
		fput(family->file);
		return 0;
	}
	WARN_ON_ONCE(family->anyone);
	put_device(family->kpool->dev);
	kfree(family);
	sl_inodes_put();
	return 0;
}

static const struct file_operations private_ops = {
	.owner = THIS_MODULE,
	.release = private_release,
	.mmap = private_mmap,
	.fsync = noop_fsync,
	.fallocate = private_fallocate,
	.fadvise = private_fadvise,
};

/* Returns a descriptor. */
int sl_private_open(struct sl_kpool *kpool)
{
	struct family *family = kzalloc(sizeof(*family), GFP_KERNEL_ACCOUNT);
	int fd = family ? get_unused_fd_flags(O_CLOEXEC) : -ENOMEM;
	struct file *filp;

	if (fd < 0) {
		kfree(family);
		return fd;
	}
	filp = sl_pseudo_file(NULL, dev_name(kpool->dev), &private_ops);
	if (IS_ERR(filp)) {
		put_unused_fd(fd);
		kfree(family);
		return PTR_ERR(filp);
	}
	sl_inodes_get(); /* cannot fail, since the caller's file has done the same */
	get_device(kpool->dev);
	family->kpool = kpool;
	family->file = filp;
	filp->private_data = family;
	fd_install(fd, filp);
	return fd;
}
