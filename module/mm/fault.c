// SPDX-License-Identifier: GPL-2.0
/* The fault handler. It asks the core for a frame, and hands the kernel its page to map. */
#include <linux/file.h>
#include <linux/pagemap.h>
#include <linux/ptrace.h>
#include <linux/sched/task_stack.h>
#include <trace/events/swaplab.h>

#include "internal.h"

/* A fault from the kernel's own code may come with any lock held, so it is always served. */
static bool may_suspend(const struct vm_fault *vmf)
{
	const unsigned int needed = FAULT_FLAG_USER | FAULT_FLAG_ALLOW_RETRY;

	return (vmf->flags & (needed | FAULT_FLAG_RETRY_NOWAIT)) == needed;
}

/* Without the lock the VMA may go, and its space with it. So each review wakes all to try again. */
static vm_fault_t wait_for_turn(struct vm_fault *vmf, struct sl_kpool *kpool)
{
	unsigned int reviews = READ_ONCE(kpool->reviews);
	struct file *filp = get_file(vmf->vma->vm_file);

	release_fault_lock(vmf);
	wait_event_interruptible_timeout(kpool->turn, READ_ONCE(kpool->reviews) != reviews, HZ);
	fput(filp);
	return VM_FAULT_RETRY;
}

static void account(struct sl_kpool *kpool, const struct sl_fault *fault, u64 ns)
{
	switch (fault->outcome) {
	case SL_MISSED:
		kpool->miss_ns += ns;
		sl_latency_add(&kpool->latency[SL_LATENCY_MISS], ns);
		trace_swaplab_load(kpool->pool.id, fault->space->id, fault->page, ns);
		break;
	case SL_RECLAIMED:
		sl_latency_add(&kpool->latency[SL_LATENCY_RECLAIM], ns);
		break;
	case SL_TRACKED:
		sl_latency_add(&kpool->latency[SL_LATENCY_TRACKING], ns);
		break;
	case SL_FOUND:
		break;
	}
}

/* On success the frame's folio is locked, and has a reference for its PTE. */
static int serve(struct sl_kpool *kpool, struct sl_fault *fault, struct vm_fault *vmf)
{
	struct sl_kspace *kspace = sl_kspace_of(fault->space);
	u64 start = ktime_get_ns(), end;
	int err;

	if (mutex_lock_killable(&kpool->lock))
		return -EINTR;
	if (unlikely(!kspace->pid) && kspace->mm == current->mm)
		sl_kspace_name(kspace);
	sl_begin_waiting(fault->space, start);
	err = sl_livelock_enter(&kpool->guard, fault);
	if (!err) {
		err = list_empty(&kspace->relatives) ? sl_reference(fault) : sl_cow_fault(fault);
		sl_livelock_leave(&kpool->guard, err ? NULL : fault->frame);
	}
	end = ktime_get_ns();
	sl_end_waiting(fault->space, end);

	if (!err) {
		account(kpool, fault, end - start);
		folio_get(fault->frame->folio);
		folio_lock(fault->frame->folio);
		/* It keys futexes, and a page can be renamed while its address stays. */
		if (kspace->of_program)
			fault->frame->folio->index = vmf->address >> PAGE_SHIFT;
		vmf->page = folio_page(fault->frame->folio, 0);
	}
	sl_unlock(&kpool->pool);
	return err;
}

const char *sl_cause(int err)
{
	switch (err) {
	case -ENOMEM:
		return "out of memory";
	case -ENOSPC:
		return "the store is full";
	case -EDQUOT:
		return "the record of the pool's used pages is full; raise map_max";
	case -EUSERS:
		return "the pool has as many spaces as it may";
	case -ENODEV:
		return "the pool or its store is gone";
	default:
		return "the store has failed";
	}
}

void sl_log_failed_fork(struct sl_kpool *kpool, int err)
{
	if (err != -EINTR)
		dev_err_ratelimited(kpool->dev,
				    "a child of %s[%d] gets no copy of its memory: %s (%pe)\n",
				    current->comm, task_pid_nr(current), sl_cause(err),
				    ERR_PTR(err));
}

static vm_fault_t refuse(struct sl_kpool *kpool, const struct sl_fault *fault, int err)
{
	if (err == -ENOMEM)
		return VM_FAULT_OOM;
	if (err != -EINTR)
		dev_err_ratelimited(kpool->dev,
				    "SIGBUS for %s[%d] at page %u of space %u: %s (%pe)\n",
				    current->comm, task_pid_nr(current), fault->page,
				    fault->space->id, sl_cause(err), ERR_PTR(err));
	return VM_FAULT_SIGBUS;
}

/* A core dump gets a hole for a page that holds nothing, and the pool is spared a miss. */
static bool is_blank(struct sl_kspace *kspace, u32 page)
{
	bool blank;

	sl_lock(kspace->space.pool);
	blank = !sl_map_get(&kspace->space, page) && !xa_load(&kspace->origins, page);
	sl_unlock(kspace->space.pool);
	return blank;
}

vm_fault_t sl_vm_fault(struct vm_fault *vmf)
{
	struct vm_area_struct *vma = vmf->vma;
	struct sl_kspace *kspace = vma->vm_private_data;
	struct sl_fault fault = {
		.page = vmf->pgoff,
		.first = vma->vm_pgoff,
		.end = sl_vma_end(vma),
		.ip = vmf->flags & FAULT_FLAG_USER ? instruction_pointer(current_pt_regs()) : 0,
		.write = vmf->flags & FAULT_FLAG_WRITE,
		.in_kernel = !(vmf->flags & FAULT_FLAG_USER),
	};
	unsigned int tries = 0;
	struct sl_kpool *kpool;
	int err;

	/* A VMA has no space if fork() could not copy it. */
	if (!kspace || vmf->pgoff >= SL_SPACE_PAGES)
		return VM_FAULT_SIGBUS;
	if (unlikely(current->flags & PF_DUMPCORE) && is_blank(kspace, fault.page))
		return VM_FAULT_SIGBUS;
	fault.space = &kspace->space;
	kpool = sl_kpool_of(kspace->space.pool);
	if (READ_ONCE(kspace->space.demand.suspended) && may_suspend(vmf))
		return wait_for_turn(vmf, kpool);

	sl_protect_clean_pages(vma);
	sl_make_room_for_policies();
	do {
		err = serve(kpool, &fault, vmf);
	} while (err == -ENOMEM && sl_make_room(tries++));
	if (err)
		return refuse(kpool, &fault, err);
	return VM_FAULT_LOCKED | (fault.outcome == SL_MISSED ? VM_FAULT_MAJOR : 0);
}

/*
 * It maps nothing, since a page that was mapped unasked would look used. But the
 * kernel calls ->fault() under the VMA's own lock only if this exists. Without it
 * each fault would start again under the mmap lock, and hold that during its I/O.
 */
vm_fault_t sl_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

/* The frame of the folio that a write is about to reach, unless that must fault again. */
static struct sl_frame *written_frame(struct sl_kspace *kspace, struct vm_fault *vmf)
{
	struct sl_frame *frame = sl_lookup(&kspace->space, vmf->pgoff);

	/* ->fault() makes the copy, and the kernel calls it only where there is no PTE. */
	if (sl_is_shared(kspace, vmf->pgoff)) {
		sl_keep_young(kspace, vmf->pgoff, vmf->pgoff + 1);
		sl_unmap(kspace, vmf->pgoff, 1);
		sl_livelock_expect_write(&sl_kpool_of(kspace->space.pool)->guard, &kspace->space,
					 vmf->pgoff);
		return NULL;
	}
	if (!frame || frame->flags & SL_READING || frame->folio != page_folio(vmf->page))
		return NULL;
	if (!sl_make_exclusive(frame, 1))
		return NULL;
	if (kspace->space.pool->window_size && !sl_in_window(frame)) {
		if (!folio_mapped(frame->folio))
			return NULL;
		/* A locked page leaves the window with its PTE, so no ->fault() would follow. */
		sl_window_add(frame);
	}
	return frame;
}

/*
 * For a VMA whose writes are recorded, or may need a copy. It also follows a ->fault()
 * that was a write, which the policy has seen already.
 */
vm_fault_t sl_vm_page_mkwrite(struct vm_fault *vmf)
{
	struct sl_kspace *kspace = vmf->vma->vm_private_data;
	struct sl_pool *pool = kspace->space.pool;
	struct sl_frame *frame = NULL;

	sl_lock(pool);
	if (!pte_present(vmf->orig_pte) || !sl_sees_writes(pool)) {
		frame = written_frame(kspace, vmf);
	} else if (!sl_record_promise_write(pool)) {
		frame = written_frame(kspace, vmf);
		if (frame)
			sl_touch(frame);
		sl_record_write(pool, frame);
	}
	if (frame)
		folio_lock(frame->folio);
	sl_unlock(pool);
	if (frame)
		return VM_FAULT_LOCKED;
	/* A copy in the kernel would go on faulting, whatever signal is pending. */
	return fatal_signal_pending(current) ? VM_FAULT_SIGBUS : VM_FAULT_NOPAGE;
}
