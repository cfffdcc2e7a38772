// SPDX-License-Identifier: GPL-2.0
/* A pool's device node. Each open() makes a space, which ends with its last mapping. */
#include <linux/module.h>

#include "swaplab.h"

/* With no ->page_mkwrite every PTE is writable at once, and the MMU keeps the dirty bit. */
static const struct vm_operations_struct shared_vm_ops = {
	.fault = sl_vm_fault,
	.map_pages = sl_vm_map_pages,
};

static const struct vm_operations_struct recorded_shared_vm_ops = {
	.fault = sl_vm_fault,
	.map_pages = sl_vm_map_pages,
	.page_mkwrite = sl_record_write,
};

static int node_open(struct inode *node, struct file *filp)
{
	struct sl_device *device = container_of(node->i_cdev, struct sl_device, cdev);
	struct sl_kspace *kspace;

	sl_lock(&device->pool);
	kspace = device->removed ? ERR_PTR(-ENODEV) : sl_kspace_create(device, NULL);
	sl_unlock(&device->pool);
	if (IS_ERR(kspace))
		return PTR_ERR(kspace);
	/* Or each write fault would update the times of the node. */
	inode_set_flags(node, S_NOCMTIME, S_NOCMTIME);
	filp->private_data = kspace;
	filp->f_mapping = kspace->mapping;
	return nonseekable_open(node, filp);
}

static int node_release(struct inode *node, struct file *filp)
{
	struct sl_kspace *kspace = filp->private_data;
	struct sl_pool *pool = kspace->space.pool;

	filp->f_mapping = node->i_mapping;
	sl_lock(pool);
	sl_record_stop(kspace);
	sl_kspace_destroy(kspace);
	sl_unlock(pool);
	return 0;
}

static int node_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct sl_kspace *kspace = filp->private_data;
	struct sl_pool *pool = kspace->space.pool;
	int err = sl_check_mapping(sl_device_of(pool), vma);

	if (err)
		return err;
	/* A core dump would fault in every page, of up to a terabyte. */
	vm_flags_set(vma, VM_DONTDUMP);
	vma->vm_ops = READ_ONCE(pool->recorded) ? &recorded_shared_vm_ops : &shared_vm_ops;
	vma->vm_private_data = kspace;
	return 0;
}

static int node_fadvise(struct file *filp, loff_t offset, loff_t length, int advice)
{
	return sl_advise(filp->private_data, offset, length, advice);
}

const struct file_operations sl_file_ops = {
	.owner = THIS_MODULE,
	.open = node_open,
	.release = node_release,
	.mmap = node_mmap,
	.fadvise = node_fadvise,
	.read = sl_record_read,
	.poll = sl_record_poll,
	.unlocked_ioctl = sl_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
