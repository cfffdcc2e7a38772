// SPDX-License-Identifier: GPL-2.0
/* The pool's lock, waiting, and background work: see core/machine.h. */
#include <linux/sched/signal.h>

#include "swaplab.h"

/* Reviews and loads wait for writes, so each kind needs workers of its own. */
struct workqueue_struct *sl_timer_queue;
static struct workqueue_struct *load_queue, *write_queue;

void sl_lock(struct sl_pool *pool)
{
	mutex_lock(&sl_device_of(pool)->lock);
}

void sl_unlock(struct sl_pool *pool)
{
	struct sl_device *device = sl_device_of(pool);

	sl_tlb_flush(&device->tlb);
	mutex_unlock(&device->lock);
}

int sl_wait(struct sl_pool *pool, bool killable)
{
	struct sl_device *device = sl_device_of(pool);
	unsigned int seen = device->wakeups;
	int err = 0;

	device->waiters++;
	sl_unlock(pool);
	if (killable)
		err = wait_event_killable(device->wait, READ_ONCE(device->wakeups) != seen);
	else
		wait_event(device->wait, READ_ONCE(device->wakeups) != seen);
	sl_lock(pool);
	device->waiters--;
	return err ? -EINTR : 0;
}

void sl_wake(struct sl_pool *pool)
{
	struct sl_device *device = sl_device_of(pool);

	sl_assert_locked(pool);
	if (!device->waiters)
		return;
	WRITE_ONCE(device->wakeups, device->wakeups + 1);
	wake_up_all(&device->wait);
}

bool sl_relax(void)
{
	if (need_resched())
		cond_resched();
	return fatal_signal_pending(current);
}

void sl_log(struct sl_pool *pool, const char *policy, const char *what)
{
	dev_notice_ratelimited(&sl_device_of(pool)->dev, "policy %s %s\n", policy, what);
}

struct deferred {
	struct work_struct work;
	void (*job)(struct sl_frame *batch);
	struct sl_frame *batch;
};

/*
 * Busy frames keep their space, and so the pool, until the job ends. The
 * reference is for the time after that, while the lock is being dropped.
 */
static void run_deferred(struct work_struct *work)
{
	struct deferred *deferred = container_of(work, struct deferred, work);
	struct sl_device *device = sl_device_of(deferred->batch->space->pool);

	get_device(&device->dev);
	sl_lock(&device->pool);
	deferred->job(deferred->batch);
	sl_unlock(&device->pool);
	put_device(&device->dev);
	kfree(deferred);
}

void sl_defer(void (*job)(struct sl_frame *batch), struct sl_frame *batch)
{
	/* The caller can neither undo the batch nor drop the lock to do the job itself. */
	struct deferred *deferred = kmalloc(sizeof(*deferred), GFP_KERNEL | __GFP_NOFAIL);

	INIT_WORK(&deferred->work, run_deferred);
	deferred->job = job;
	deferred->batch = batch;
	queue_work(batch->flags & SL_WRITING ? write_queue : load_queue, &deferred->work);
}

/* Background work that has just ended may hold the last reference to a pool. */
void sl_workers_flush(void)
{
	flush_workqueue(load_queue);
	flush_workqueue(write_queue);
}

void sl_workers_exit(void)
{
	if (sl_timer_queue)
		destroy_workqueue(sl_timer_queue);
	if (load_queue)
		destroy_workqueue(load_queue);
	if (write_queue)
		destroy_workqueue(write_queue);
}

int sl_workers_init(void)
{
	sl_timer_queue = alloc_workqueue("swaplab-timer", WQ_UNBOUND, 0);
	load_queue = alloc_workqueue("swaplab-load", WQ_UNBOUND, 0);
	write_queue = alloc_workqueue("swaplab-write", WQ_UNBOUND, 0);
	if (sl_timer_queue && load_queue && write_queue)
		return 0;
	sl_workers_exit();
	return -ENOMEM;
}
