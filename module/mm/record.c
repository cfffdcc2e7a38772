// SPDX-License-Identifier: GPL-2.0
/*
 * A recording is exactly what the policy was told, in that order. So the same
 * policy makes the same choices on it. To see a write to a page that a read has
 * mapped, the PTEs of a recorded pool start out read-only.
 */
#include <linux/sched/signal.h>

#include "internal.h"

#define QUEUE_SIZE 65536
#define WORTH_READING (QUEUE_SIZE / 4)

static struct sl_recorder *recorder_of(struct sl_pool *pool)
{
	return &sl_kpool_of(pool)->recorder;
}

bool sl_records_events(struct sl_pool *pool)
{
	return pool->recorded && recorder_of(pool)->events;
}

static bool has_places(struct sl_pool *pool, unsigned int places)
{
	struct sl_recorder *recorder = recorder_of(pool);

	return !pool->recorded || kfifo_avail(&recorder->queue) >= recorder->promised + places;
}

static int promise_place(struct sl_pool *pool)
{
	while (!has_places(pool, 1))
		if (sl_wait(pool, true))
			return -EINTR;
	recorder_of(pool)->promised++;
	return 0;
}

/* With no @space, the place goes unused. */
static void fill_place(struct sl_pool *pool, const struct sl_space *space, u32 page, u32 flags)
{
	struct sl_recorder *recorder = recorder_of(pool);
	struct swaplab_reference reference = { .flags = flags, .page = page };

	recorder->promised--;
	if (!space || !pool->recorded) {
		sl_wake(pool);
		return;
	}
	reference.space = space->id;
	kfifo_put(&recorder->queue, reference);
	if (kfifo_len(&recorder->queue) >= WORTH_READING && wq_has_sleeper(&recorder->filling))
		wake_up_interruptible(&recorder->filling);
}

static int record_fault(struct sl_fault *fault)
{
	u32 flags = fault->write ? SWAPLAB_REFERENCE_WRITE : 0;
	struct sl_space *space = fault->space;
	int err = promise_place(space->pool);

	if (err)
		return err;
	if (sl_records_events(space->pool) && !sl_is_used(space, fault->page)) {
		void *kind = mtree_load(&sl_kspace_of(space)->kinds, fault->page);

		flags |= SWAPLAB_REFERENCE_FIRST;
		flags |= (sl_kspace_of(space)->mm ? xa_to_value(kind) : SWAPLAB_KIND_SHARED)
			 << SWAPLAB_REFERENCE_KIND_SHIFT;
	}
	err = sl_fault(fault);
	fill_place(space->pool, err ? NULL : space, fault->page, flags);
	return err;
}

int sl_reference(struct sl_fault *fault)
{
	return unlikely(fault->space->pool->recorded) ? record_fault(fault) : sl_fault(fault);
}

int sl_record_promise_write(struct sl_pool *pool)
{
	return promise_place(pool);
}

void sl_record_write(struct sl_pool *pool, const struct sl_frame *frame)
{
	fill_place(pool, frame ? frame->space : NULL, frame ? sl_page(frame) : 0,
		   SWAPLAB_REFERENCE_WRITE);
}

/* Even a process that has been killed must say what became of its pages. */
void sl_record_promise(struct sl_pool *pool, unsigned int events)
{
	while (sl_records_events(pool) && !has_places(pool, events))
		sl_wait_idle(pool);
	recorder_of(pool)->promised += events;
}

void sl_record_event(struct sl_space *space, u32 page, u32 flags)
{
	fill_place(space->pool, flags && sl_records_events(space->pool) ? space : NULL, page,
		   flags);
}

/* It does not block: 0 means that there is nothing now. */
ssize_t sl_record_read(struct file *filp, char __user *buf, size_t size, loff_t *offset)
{
	struct sl_kspace *kspace = filp->private_data;
	struct sl_recorder *recorder = recorder_of(kspace->space.pool);
	unsigned int copied;
	int err;

	/* Pairs with the release in sl_record_start(). */
	if (smp_load_acquire(&recorder->reader) != kspace ||
	    size < sizeof(struct swaplab_reference))
		return -EINVAL;
	if (mutex_lock_killable(&recorder->read_lock))
		return -EINTR;
	err = kfifo_to_user(&recorder->queue, buf, size, &copied);
	mutex_unlock(&recorder->read_lock);

	sl_lock(kspace->space.pool);
	sl_wake(kspace->space.pool);
	sl_unlock(kspace->space.pool);
	return copied ? (ssize_t)copied : err;
}

__poll_t sl_record_poll(struct file *filp, poll_table *table)
{
	struct sl_kspace *kspace = filp->private_data;
	struct sl_recorder *recorder = recorder_of(kspace->space.pool);

	if (READ_ONCE(recorder->reader) != kspace)
		return EPOLLERR;
	poll_wait(filp, &recorder->filling, table);
	return kfifo_len(&recorder->queue) >= WORTH_READING ? EPOLLIN | EPOLLRDNORM : 0;
}

int sl_record_start(struct sl_kspace *reader, bool events)
{
	struct sl_pool *pool = reader->space.pool;
	struct sl_recorder *recorder = recorder_of(pool);
	const size_t bytes = QUEUE_SIZE * sizeof(struct swaplab_reference);
	void *memory;
	bool busy;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	memory = kvmalloc(bytes, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!memory)
		return -ENOMEM;

	sl_lock(pool);
	busy = pool->recorded || sl_kpool_of(pool)->nr_spaces > 1 ||
	       mapping_mapped(reader->mapping);
	if (!busy && !kfifo_init(&recorder->queue, memory, bytes)) {
		recorder->events = events;
		WRITE_ONCE(pool->recorded, true);
		sl_tracking_update(pool);
		/* The queue is ready before a read() can find it. */
		smp_store_release(&recorder->reader, reader);
		memory = NULL;
	}
	sl_unlock(pool);
	kvfree(memory);
	return memory ? -EBUSY : 0;
}

/* Takes any space that is about to end. */
void sl_record_stop(struct sl_kspace *reader)
{
	struct sl_pool *pool = reader->space.pool;
	struct sl_recorder *recorder = recorder_of(pool);

	if (recorder->reader != reader)
		return;
	WRITE_ONCE(recorder->reader, NULL);
	WRITE_ONCE(pool->recorded, false);
	sl_tracking_update(pool);
	kvfree(recorder->queue.kfifo.data);
	sl_wake(pool);
}

void sl_recorder_init(struct sl_recorder *recorder)
{
	mutex_init(&recorder->read_lock);
	init_waitqueue_head(&recorder->filling);
}
