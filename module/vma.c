// SPDX-License-Identifier: GPL-2.0
/* Who maps a space. The kernel's own iterator over i_mmap is not exported. */
#include <linux/sched/signal.h>

#include "swaplab.h"

static struct vm_area_struct *vma_of(struct rb_node *node)
{
	return rb_entry(node, struct vm_area_struct, shared.rb);
}

static bool reaches(struct vm_area_struct *vma, u32 page)
{
	return vma->vm_pgoff + vma_pages(vma) > page;
}

static bool subtree_reaches(struct rb_node *node, u32 page)
{
	return node && vma_of(node)->shared.rb_subtree_last >= page;
}

/* The tree is sorted by first page. It has the VMAs of the space's relatives too. */
static struct vm_area_struct *search_from(struct rb_node *node, const void *kspace, u32 first,
					  u32 end)
{
	for (; node && vma_of(node)->vm_pgoff < end; node = rb_next(node))
		if (reaches(vma_of(node), first) && vma_of(node)->vm_private_data == kspace)
			return vma_of(node);
	return NULL;
}

struct vm_area_struct *sl_first_vma(struct sl_kspace *kspace, u32 first, u32 end)
{
	struct rb_node *node = kspace->mapping->i_mmap.rb_root.rb_node;

	i_mmap_assert_locked(kspace->mapping);
	while (node) {
		if (subtree_reaches(node->rb_left, first))
			node = node->rb_left;
		else if (!reaches(vma_of(node), first))
			node = node->rb_right;
		else
			break;
	}
	return search_from(node, kspace, first, end);
}

struct vm_area_struct *sl_next_vma(struct vm_area_struct *vma, u32 first, u32 end)
{
	return search_from(rb_next(&vma->shared.rb), vma->vm_private_data, first, end);
}

static bool kill_users(struct sl_device *device, const struct mm_struct *mm, const char *reason)
{
	struct task_struct *process, *thread;
	bool killed = false;

	rcu_read_lock();
	for_each_process_thread(process, thread) {
		/* Or it could become another program between the test and the signal. */
		task_lock(thread);
		if (thread->mm == mm && !(thread->flags & PF_KTHREAD) && !is_global_init(thread) &&
		    !fatal_signal_pending(thread)) {
			dev_notice_ratelimited(&device->dev, "killing %s[%d] %s\n", thread->comm,
					       task_tgid_nr(thread), reason);
			send_sig(SIGKILL, thread, 1);
			killed = true;
		}
		task_unlock(thread);
	}
	rcu_read_unlock();
	return killed;
}

bool sl_kill(struct sl_space *space, const char *reason)
{
	struct sl_kspace *kspace = sl_kspace_of(space);
	const struct mm_struct *last = NULL;
	struct vm_area_struct *vma;
	bool killed = false;

	/* Its first VMA may not be in the tree yet. */
	if (kspace->mm)
		return kill_users(sl_device_of(space->pool), kspace->mm, reason);
	i_mmap_lock_read(kspace->mapping);
	sl_for_each_vma(vma, kspace, 0, SL_SPACE_PAGES) {
		if (vma->vm_mm != last)
			killed |= kill_users(sl_device_of(space->pool), vma->vm_mm, reason);
		last = vma->vm_mm;
	}
	i_mmap_unlock_read(kspace->mapping);
	return killed;
}
