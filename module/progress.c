// SPDX-License-Identifier: GPL-2.0
/*
 * An instruction may need several pages at once: an unaligned copy needs four.
 * If each of its faults takes away a page of an earlier one, it never finishes.
 * That happens with few frames, with a policy like mru, and with exact tracking.
 *
 * Keeping a thread's last few pages would change every count. Instead we wait
 * for proof: a thread that faults on the same page again with the same registers
 * has made no progress. From then on the pages that it faults on twice are held,
 * neither evicted nor hidden, until its registers change. If that leaves no
 * victim, the pool borrows a frame.
 *
 * No fault tells us that the instruction has finished and the thread is running
 * on hits, so a hold also ends soon after its last fault.
 */
#include <linux/hash.h>
#include <linux/ptrace.h>
#include <linux/sched/task_stack.h>

#include "swaplab.h"

#define HOLD_JIFFIES 2
#define CROWD_JIFFIES 2
#define FORGET_JIFFIES (10 * HZ)
#define MAX_WAITS 64

/* A thread's faults since its registers last changed. */
struct attempt {
	pid_t thread;
	u64 registers;
	unsigned long last;
	struct sl_keys keys;
};

/* In a system call these are the registers at its entry, so the call is the instruction. */
static u64 hash_registers(void)
{
	const unsigned long *word = (const unsigned long *)task_pt_regs(current);
	u64 hash = 0;

	for (size_t i = 0; i < sizeof(struct pt_regs) / sizeof(*word); i++)
		hash = (rol64(hash, 29) ^ word[i]) * GOLDEN_RATIO_64;
	return hash;
}

static bool has_key(const struct sl_keys *keys, u64 key)
{
	for (unsigned int i = 0; i < keys->count; i++)
		if (keys->key[i] == key)
			return true;
	return false;
}

/* Returns whether it was there already. A full set starts afresh. */
static bool add_key(struct sl_keys *keys, u64 key)
{
	if (has_key(keys, key))
		return true;
	keys->count %= SL_INSTRUCTION_PAGES;
	keys->key[keys->count++] = key;
	return false;
}

static struct attempt *current_attempt(struct sl_progress *progress)
{
	struct attempt *attempt = progress->latest;

	if (!attempt || attempt->thread != current->pid)
		attempt = xa_load(&progress->attempts, current->pid);
	if (attempt)
		return attempt;
	attempt = kzalloc(sizeof(*attempt), GFP_KERNEL_ACCOUNT);
	if (attempt && xa_insert(&progress->attempts, current->pid, attempt, GFP_KERNEL)) {
		kfree(attempt);
		return NULL;
	}
	return attempt;
}

static bool is_holding(struct sl_progress *progress)
{
	if (progress->holder && !progress->in_fault && time_after(jiffies, progress->expires))
		progress->holder = 0;
	return progress->holder;
}

void sl_progress_enter(struct sl_progress *progress, struct sl_fault *fault)
{
	struct attempt *attempt = current_attempt(progress);
	u64 key = sl_key(fault->space, fault->page), registers = hash_registers();

	if (!attempt)
		return;
	if (progress->latest && progress->latest != attempt && num_online_cpus() > 1)
		progress->alone_from = jiffies + CROWD_JIFFIES;
	fault->crowded = time_before(jiffies, progress->alone_from);
	progress->latest = attempt;
	attempt->thread = current->pid;
	attempt->last = jiffies;
	if (attempt->registers != registers) {
		attempt->registers = registers;
		attempt->keys.count = 0;
		if (progress->holder == current->pid)
			progress->holder = 0;
	}

	if (add_key(&attempt->keys, key)) {
		if (progress->holder != current->pid && !is_holding(progress)) {
			progress->holder = current->pid;
			progress->held.count = 0;
		}
		if (progress->holder == current->pid)
			add_key(&progress->held, key);
	}

	if (progress->holder == current->pid) {
		progress->in_fault = true;
		progress->several = progress->held.count > 1 || progress->held.key[0] != key;
		fault->urgent = progress->several;
	}
}

void sl_progress_leave(struct sl_progress *progress)
{
	if (progress->holder != current->pid)
		return;
	progress->in_fault = false;
	progress->expires = jiffies + HOLD_JIFFIES;
}

bool sl_progress_holds(const struct sl_frame *frame)
{
	struct sl_progress *progress = &sl_device_of(frame->space->pool)->progress;

	/* Its fate was settled before the hold began, and the holder will load it again. */
	if (frame->flags & SL_LEAVING)
		return false;
	return is_holding(progress) && has_key(&progress->held, frame->view.key);
}

/*
 * Threads that only compete for frames must not make the pool borrow. So a miss
 * outwaits a hold on a single page, and gives a pin one jiffy to go: most are
 * the fleeting references of a futex or of a racing fault.
 */
bool sl_wait_for_pins(struct sl_pool *pool, unsigned int waits)
{
	struct sl_progress *progress = &sl_device_of(pool)->progress;
	bool holding = is_holding(progress);

	if (holding && progress->several)
		return false;
	if (holding && !progress->in_fault ? waits >= MAX_WAITS :
					     waits || pool->numbers.used > pool->settings.frames)
		return false;

	sl_unlock(pool);
	schedule_timeout_killable(1);
	sl_lock(pool);
	return true;
}

static void forget(struct sl_progress *progress, bool all)
{
	struct attempt *attempt;
	unsigned long thread;

	progress->latest = NULL;
	xa_for_each(&progress->attempts, thread, attempt)
		if (all || time_after(jiffies, attempt->last + FORGET_JIFFIES))
			kfree(xa_erase(&progress->attempts, thread));
}

void sl_progress_prune(struct sl_progress *progress)
{
	forget(progress, false);
}

void sl_progress_init(struct sl_progress *progress)
{
	xa_init(&progress->attempts);
	progress->alone_from = jiffies;
}

void sl_progress_exit(struct sl_progress *progress)
{
	forget(progress, true);
}
