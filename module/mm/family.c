// SPDX-License-Identifier: GPL-2.0
/*
 * Gives each process a reverse map of its own, so that an eviction need not visit its relatives.
 *
 * fork() links a child's VMA into the parent's i_mmap tree, whatever ->open() does. The two
 * are then *housemates*: unmapping a page for one unmaps that page number for the other too.
 * So on its way back from fork() the parent moves to a new tree, and leaves the old one to the
 * child. For that it needs no lock of the child's.
 *
 * A VMA is in the tree of its file's f_mapping. Each process has a file of its own, which
 * holds the inode of that mapping.
 */
#include <linux/file.h>

#include "internal.h"

struct move {
	struct callback_head work;
	struct file *file;
};

/* Returns a reference to the inode of @parent's tree, or to a new one. */
static struct inode *get_house(struct sl_kspace *parent)
{
	if (!parent)
		return sl_inode_alloc();
	ihold(parent->mapping->host);
	return parent->mapping->host;
}

struct sl_kspace *sl_process_space(struct sl_kpool *kpool, const struct mm_struct *mm,
				   struct sl_kspace *parent, const struct file_operations *ops)
{
	struct inode *house = get_house(parent);
	struct sl_kspace *kspace;
	struct file *filp;

	if (IS_ERR(house))
		return ERR_CAST(house);
	kspace = sl_kspace_create(kpool, house->i_mapping, mm);
	if (IS_ERR(kspace)) {
		iput(house);
		return kspace;
	}
	/* After ->page_mkwrite() a fault uses the space's inode for as long as it has the file. */
	filp = sl_pseudo_file(kspace->inode, dev_name(kpool->dev), ops);

	sl_lock(&kpool->pool);
	if (IS_ERR(filp)) {
		sl_kspace_destroy(kspace);
		sl_unlock(&kpool->pool);
		iput(house);
		return ERR_CAST(filp);
	}
	filp->f_mapping = house->i_mapping;
	kspace->file = filp;
	kspace->family = parent ? parent->family : kspace->space.id;
	if (parent) {
		kspace->pid = 0;
		list_add(&kspace->housemates, &parent->housemates);
	}
	sl_unlock(&kpool->pool);
	return kspace;
}

void sl_process_file_release(struct file *filp)
{
	iput(filp->f_mapping->host);
}

/*
 * fork() takes a reference to a new VMA's file when it links the VMA. Some kernels do that
 * before they call ->open(), and some after.
 */
void sl_hand_to_child(struct vm_area_struct *vma, struct sl_kspace *child)
{
	struct sl_kspace *parent = vma->vm_private_data;
	struct vm_area_struct *linked;

	i_mmap_lock_read(parent->mapping);
	sl_for_each_vma(linked, parent, vma->vm_pgoff, vma->vm_pgoff + 1)
		if (linked == vma)
			break;
	i_mmap_unlock_read(parent->mapping);
	if (linked)
		vma_set_file(vma, child->file);
	else
		vma->vm_file = child->file;
	vma->vm_private_data = child;
}

/* Stops the faults in the caller's VMAs of @filp. Returns their space, or NULL if it has none. */
struct sl_kspace *sl_stop_faults(struct file *filp)
{
	VMA_ITERATOR(vmi, current->mm, 0);
	struct sl_kspace *kspace = NULL;
	struct vm_area_struct *vma;

	for_each_vma(vmi, vma) {
		if (vma->vm_file == filp) {
			vma_start_write(vma);
			kspace = vma->vm_private_data;
		}
	}
	return kspace;
}

/* Returns the inode that is no longer needed: that of the old tree, or @house. */
static struct inode *move_to(struct sl_kspace *kspace, struct inode *house)
{
	struct sl_pool *pool = kspace->space.pool;
	struct address_space *old = kspace->mapping;

	sl_lock(pool);
	/* These are being unmapped without the lock. No more follow while it has housemates. */
	while (kspace->space.leaving && !list_empty(&kspace->housemates))
		sl_wait(pool, false);
	if (!list_empty(&kspace->housemates) && sl_move_vmas(kspace->file, house->i_mapping)) {
		kspace->mapping = house->i_mapping;
		list_del_init(&kspace->housemates);
		house = old->host;
	}
	sl_unlock(pool);
	return house;
}

/* If this fails the process keeps its housemates, which costs only time. */
static void move_out(struct file *filp)
{
	struct inode *house = sl_inode_alloc();
	struct sl_kspace *kspace;

	if (IS_ERR(house))
		return;
	if (!mmap_write_lock_killable(current->mm)) {
		kspace = sl_stop_faults(filp);
		if (kspace)
			house = move_to(kspace, house);
		mmap_write_unlock(current->mm);
	}
	iput(house);
}

static void end_fork(struct callback_head *work)
{
	struct move *move = container_of(work, struct move, work);

	if (current->mm)
		move_out(move->file);
	fput(move->file);
	kfree(move);
}

void sl_move_out_after_fork(struct sl_kspace *parent)
{
	struct move *move = kmalloc(sizeof(*move), GFP_KERNEL_ACCOUNT);

	if (!move)
		return;
	move->file = get_file(parent->file);
	sl_task_work_add(&move->work, end_fork);
}
