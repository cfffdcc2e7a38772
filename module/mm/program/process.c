// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a process, and its copy in fork().
 *
 * Its memory is mapped shared, since a write to a private mapping makes an anonymous page
 * that we never see.
 */
#include <linux/hashtable.h>
#include <linux/module.h>
#include <linux/sched/mm.h>

#include "program.h"

static DEFINE_SPINLOCK(processes_lock); /* nests in siglock, which interrupts take */
static DEFINE_HASHTABLE(processes, 10); /* by mm */

static const struct vm_operations_struct plain_vm_ops, watching_vm_ops;
static const struct file_operations process_ops;

static struct sl_process *find_process(struct mm_struct *mm)
{
	struct sl_process *process;

	hash_for_each_possible(processes, process, node, (unsigned long)mm)
		if (process->mm == mm)
			return process;
	return NULL;
}

/* Every process of the machine comes here, and most need not take the lock. */
static bool may_be_ours(struct mm_struct *mm)
{
	return !hlist_empty(&processes[hash_min((unsigned long)mm, HASH_BITS(processes))]);
}

struct sl_process *sl_process_get(struct mm_struct *mm)
{
	struct sl_process *process;

	if (!may_be_ours(mm))
		return NULL;
	spin_lock_irq(&processes_lock);
	process = find_process(mm);
	if (process && !sl_try_get_file(process->file))
		process = NULL;
	spin_unlock_irq(&processes_lock);
	return process;
}

void sl_note_outside(struct sl_program *program, u32 reason)
{
	spin_lock_irq(&processes_lock);
	program->usage.reasons |= reason;
	spin_unlock_irq(&processes_lock);
}

/* The kernel counts the pool's pages as a file's, so all that is anonymous is outside it. */
static void measure(struct sl_process *process)
{
	struct sl_program *program = process->program;
	struct swaplab_usage *usage = &program->usage;
	struct mm_struct *mm = process->mm;
	u64 anonymous = sl_mm_counter(mm, MM_ANONPAGES) + sl_mm_counter(mm, MM_SWAPENTS);
	u64 shared = sl_mm_counter(mm, MM_SHMEMPAGES);

	if (!READ_ONCE(process->counted) || atomic_read(&process->populating))
		return;
#ifdef CONFIG_HUGETLB_PAGE
	shared += atomic_long_read(&mm->hugetlb_usage);
#endif
	program->outside += anonymous - process->outside;
	process->outside = anonymous;
	usage->private_pages = max_t(u64, usage->private_pages, program->outside);
	usage->shared_pages = max(usage->shared_pages, shared);
}

/* Before anything that can take memory from a process, so that no peak is missed. */
void sl_measure(struct mm_struct *mm)
{
	struct sl_process *process;
	unsigned long flags;

	if (!may_be_ours(mm))
		return;
	spin_lock_irqsave(&processes_lock, flags);
	process = find_process(mm);
	if (process)
		measure(process);
	spin_unlock_irqrestore(&processes_lock, flags);
}

void sl_program_usage(struct sl_program *program, struct swaplab_usage *usage)
{
	struct sl_process *process;

	spin_lock_irq(&processes_lock);
	list_for_each_entry(process, &program->processes, link)
		measure(process);
	*usage = program->usage;
	spin_unlock_irq(&processes_lock);
}

static void end_space(struct sl_kspace *kspace)
{
	struct sl_pool *pool = kspace->space.pool;

	sl_lock(pool);
	sl_end_loans(kspace, 0, SL_SPACE_PAGES);
	WARN_ON_ONCE(kspace->loans || kspace->lent);
	list_del_init(&kspace->relatives);
	sl_kspace_destroy(kspace);
	sl_unlock(pool);
}

static int process_release(struct inode *inode, struct file *filp)
{
	struct sl_process *process = filp->private_data;

	spin_lock_irq(&processes_lock);
	hash_del(&process->node);
	list_del(&process->link);
	process->program->outside -= process->outside;
	spin_unlock_irq(&processes_lock);

	end_space(process->kspace);
	sl_process_file_release(filp);
	mmdrop(process->mm);
	fput(process->program->file);
	kfree(process);
	return 0;
}

/* The caller gets the only reference to its file. */
static struct sl_process *new_process(struct sl_program *program, struct mm_struct *mm,
				      struct sl_kspace *parent)
{
	struct sl_process *process = kzalloc(sizeof(*process), GFP_KERNEL_ACCOUNT);
	struct sl_kspace *kspace;

	if (!process)
		return ERR_PTR(-ENOMEM);
	kspace = sl_process_space(program->kpool, mm, parent, &process_ops);
	if (IS_ERR(kspace)) {
		kfree(process);
		return ERR_CAST(kspace);
	}
	/* A core dump takes a file with no name for anonymous memory. */
	clear_nlink(kspace->inode);
	kspace->of_program = true;
	get_file(program->file);
	mmgrab(mm);
	process->program = program;
	process->kspace = kspace;
	process->mm = mm;
	process->file = kspace->file;
	mutex_init(&process->layout_lock);
	process->file->private_data = process;

	spin_lock_irq(&processes_lock);
	hash_add(processes, &process->node, (unsigned long)mm);
	list_add(&process->link, &program->processes);
	spin_unlock_irq(&processes_lock);
	return process;
}

/* For the caller's address space. It lasts only if the caller maps its file. */
struct sl_process *sl_process_create(struct sl_program *program)
{
	struct sl_process *process = new_process(program, current->mm, NULL);

	if (IS_ERR(process))
		return process;
	process->watches_writes = sl_sees_writes(&program->kpool->pool);
	return process;
}

static void set_vm_ops(struct sl_process *process, struct vm_area_struct *vma)
{
	vma->vm_ops = process->watches_writes ? &watching_vm_ops : &plain_vm_ops;
	if (process->watches_writes)
		sl_map_read_only(vma);
}

/* VMAs merge whatever their operations are, so all of a process have the same. */
static void watch_writes(struct sl_process *process, bool watch)
{
	VMA_ITERATOR(vmi, process->mm, 0);
	struct vm_area_struct *vma;

	if (process->watches_writes == watch)
		return;
	WRITE_ONCE(process->watches_writes, watch);
	for_each_vma(vmi, vma) {
		if (!sl_owns(process, vma))
			continue;
		vma_start_write(vma);
		set_vm_ops(process, vma);
	}
}

/* The kernel refuses a lasting pin in a VMA that has a ->page_mkwrite(). */
void sl_stop_watching(struct sl_process *process)
{
	VMA_ITERATOR(vmi, process->mm, 0);
	struct vm_area_struct *vma;
	int err;

	mmap_write_lock(process->mm);
	for_each_vma(vmi, vma)
		if (sl_owns(process, vma))
			vma_start_write(vma);
	err = sl_unshare_pages(process, 0, SL_SPACE_PAGES);
	if (err)
		sl_give_up(process, "copying its shared pages", err);
	else
		watch_writes(process, false);
	mmap_write_unlock(process->mm);
}

static void end_birth(struct callback_head *work)
{
	fput(container_of(work, struct sl_process, birth)->file);
}

/* The child's file is held until the parent returns from fork(). */
static struct sl_process *new_child(struct sl_process *parent, struct mm_struct *mm)
{
	struct sl_process *child = new_process(parent->program, mm, parent->kspace);
	struct sl_pool *pool = parent->kspace->space.pool;

	if (IS_ERR(child))
		return child;
	sl_task_work_add(&child->birth, end_birth);
	sl_move_out_after_fork(parent->kspace);
	watch_writes(parent, true);
	child->watches_writes = true;
	child->dormant = parent->dormant;
	child->counted = parent->counted;
	child->displaced = READ_ONCE(parent->displaced);
	child->stack_start = READ_ONCE(parent->stack_start);
	child->stack_end = parent->stack_end;
	sl_copy_kinds(child, parent);

	sl_lock(pool);
	list_add(&child->kspace->relatives, &parent->kspace->relatives);
	sl_record_promise(pool, 2);
	sl_record_event(&parent->kspace->space, 0, SWAPLAB_EVENT_FORK);
	sl_record_event(&child->kspace->space, 0, SWAPLAB_EVENT_TARGET);
	sl_unlock(pool);
	return child;
}

static int lend_vma(struct sl_kspace *child, struct sl_kspace *parent, struct vm_area_struct *vma)
{
	u32 first = sl_page_at(vma, vma->vm_start), end = sl_vma_end(vma);
	int err = sl_origins_copy(child, first, parent, first, end);
	unsigned int tries = 0;

	if (err)
		return err;
	do {
		sl_lock(parent->space.pool);
		if (parent->anchor >= first && parent->anchor < end)
			child->anchor = parent->anchor;
		err = sl_lend(child, parent, first, end);
		sl_unlock(parent->space.pool);
	} while (err == -ENOMEM && sl_make_room(tries++));
	return err;
}

/* fork() cannot be made to fail from here, so a range that was not copied gives SIGBUS. */
static void process_vm_open(struct vm_area_struct *vma)
{
	struct sl_process *parent = vma->vm_file->private_data, *child;
	int err;

	if (!vma->vm_private_data || vma->vm_mm == parent->mm)
		return;
	spin_lock_irq(&processes_lock);
	child = find_process(vma->vm_mm);
	spin_unlock_irq(&processes_lock);
	child = child ?: new_child(parent, vma->vm_mm);
	err = IS_ERR(child) ? PTR_ERR(child) : lend_vma(child->kspace, parent->kspace, vma);
	if (!err) {
		sl_hand_to_child(vma, child->kspace);
		set_vm_ops(child, vma);
		return;
	}
	vma->vm_private_data = NULL;
	sl_log_failed_fork(parent->program->kpool, err);
}

static const struct vm_operations_struct plain_vm_ops = {
	.open = process_vm_open,
	.mremap = sl_vm_mremap,
	.mprotect = sl_vm_mprotect,
	.fault = sl_vm_fault,
	.map_pages = sl_vm_map_pages,
};

static const struct vm_operations_struct watching_vm_ops = {
	.open = process_vm_open,
	.mremap = sl_vm_mremap,
	.fault = sl_vm_fault,
	.map_pages = sl_vm_map_pages,
	.page_mkwrite = sl_vm_page_mkwrite,
};

static int process_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct sl_process *process = filp->private_data;

	if (vma->vm_mm != process->mm)
		return -EINVAL;
	vma->vm_private_data = process->kspace;
	set_vm_ops(process, vma);
	return sl_check_mapping(process->program->kpool, vma);
}

/* madvise(MADV_REMOVE) comes here, and private memory refuses that. */
static long process_fallocate(struct file *filp, int mode, loff_t offset, loff_t length)
{
	return -EINVAL;
}

static int process_fadvise(struct file *filp, loff_t offset, loff_t length, int advice)
{
	struct sl_process *process = filp->private_data;

	return current->mm == process->mm ? sl_advise(process->kspace, offset, length, advice) : 0;
}

static const struct file_operations process_ops = {
	.owner = THIS_MODULE,
	.release = process_release,
	.mmap = process_mmap,
	.fsync = noop_fsync,
	.fallocate = process_fallocate,
	.fadvise = process_fadvise,
};
