// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a new mapping of private memory merge with its neighbours.
 *
 * mmap() tries to merge before it calls the driver. At that time the new mapping still has the
 * descriptor's file, and its neighbours have the process's own. So on its way back from mmap()
 * the thread maps the same pages again, with that file. The call has not returned yet, so
 * whatever another thread does to the range meanwhile may count as having come first.
 */
#include <linux/file.h>
#include <linux/sched/task_stack.h>
#include <asm/syscall.h>

#include "internal.h"

struct new_mapping {
	struct callback_head work;
	struct file *file;
	unsigned long start, length, offset;
	int prot, flags;
};

/* Whether the page at @address continues the new mapping, or is a part of it. */
static bool is_in_line(const struct new_mapping *new, unsigned long address)
{
	struct vm_area_struct *vma;
	bool found;

	mmap_read_lock(current->mm);
	vma = vma_lookup(current->mm, address);
	found = vma && vma->vm_file == new->file &&
		vma->vm_start - (vma->vm_pgoff << PAGE_SHIFT) == new->start - new->offset;
	mmap_read_unlock(current->mm);
	return found;
}

static void map_again(struct callback_head *work)
{
	struct new_mapping *new = container_of(work, struct new_mapping, work);

	if (current->mm && is_in_line(new, new->start) &&
	    (is_in_line(new, new->start - PAGE_SIZE) ||
	     is_in_line(new, new->start + new->length))) {
		unsigned long result = vm_mmap(new->file, new->start, new->length, new->prot,
					       new->flags, new->offset);

		/* A MAP_FIXED that fails late has unmapped what was there. */
		if (IS_ERR_VALUE(result) && !is_in_line(new, new->start))
			syscall_set_return_value(current, task_pt_regs(current), 0, result);
	}
	fput(new->file);
	kfree(new);
}

/* For ->mmap(), once @vma has the process's file. If this fails the VMAs only stay apart. */
void sl_merge_after_mmap(struct vm_area_struct *vma)
{
	struct new_mapping *new;

	/* The flag is arm64's PROT_BTI, which would be lost. */
	if (!SL_MERGES_WITH_CLOSE || vma->vm_flags & VM_ARCH_1)
		return;
	new = kmalloc(sizeof(*new), GFP_KERNEL_ACCOUNT);
	if (!new)
		return;
	*new = (struct new_mapping){
		.file = get_file(vma->vm_file),
		.start = vma->vm_start,
		.length = vma->vm_end - vma->vm_start,
		.offset = vma->vm_pgoff << PAGE_SHIFT,
		.prot = sl_prot_of(vma),
		.flags = MAP_SHARED | MAP_FIXED | (vma->vm_flags & VM_LOCKED ? MAP_LOCKED : 0) |
			 (vma->vm_flags & VM_NORESERVE ? MAP_NORESERVE : 0) |
			 (vma->vm_flags & VM_NOHUGEPAGE ? MAP_STACK : 0),
	};
	sl_task_work_add(&new->work, map_again);
}
