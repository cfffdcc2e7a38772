// SPDX-License-Identifier: GPL-2.0
/* Which slots a batch has, and so how many operations it takes. */
#include "internal.h"

static u32 slot_limit(const struct sl_pool *pool)
{
	return min(pool->store_size, pool->settings.store_max ?: U32_MAX);
}

/* How many frames, from @frame on, one operation can serve. */
static u32 run_length(const struct sl_frame *frame)
{
	u32 count = 1;

	if (frame->slot == SL_NO_SLOT)
		return 1;
	for (; frame->next && !frame->next->error && frame->next->slot == frame->slot + 1; count++)
		frame = frame->next;
	return count;
}

void sl_free_slot(struct sl_space *space, u32 slot)
{
	if (slot == SL_NO_SLOT)
		return;
	if (sl_ids_put(&space->pool->slots, slot))
		sl_store_drop(space->pool, slot);
	space->stored--;
}

/* Slots for a batch of dirty frames. One that gets none has an error. */
void sl_assign_slots(struct sl_frame *batch)
{
	struct sl_pool *pool = batch->space->pool;
	u32 limit = slot_limit(pool), count = 0, slot = 0;
	struct sl_frame *frame;
	bool regroup;
	int run = 0;

	sl_for_each_in_batch(frame, batch)
		count++;
	/* In a store that is nearly full, a page keeps the slot that it has. */
	regroup = run_length(batch) < count && pool->slots.used + count <= limit;

	for (frame = batch; frame; frame = frame->next, count--) {
		if (regroup || sl_ids_is_shared(&pool->slots, frame->slot)) {
			sl_free_slot(frame->space, frame->slot);
			frame->slot = SL_NO_SLOT;
		}
		if (frame->slot != SL_NO_SLOT)
			continue;
		if (run <= 0)
			run = sl_ids_take(&pool->slots, regroup ? count : 1, limit, &slot);
		if (run < 0) {
			frame->error = (short)run;
			continue;
		}
		frame->slot = slot++;
		frame->space->stored++;
		run--;
	}
}

/* Returns whether the batch has anything left to move. */
static bool alias_slots(struct sl_frame *batch, bool write)
{
	struct sl_ids *slots = &batch->space->pool->slots;
	struct sl_frame *frame;
	bool takes_time = false;

	sl_for_each_in_batch(frame, batch) {
		if (frame->error)
			continue;
		if (!write && frame->slot != SL_NO_SLOT && !sl_ids_is_shared(slots, frame->slot))
			sl_store_alias(frame);
		takes_time |= !sl_store_is_instant(frame);
	}
	return takes_time;
}

/*
 * Read or write the frames of a batch that have no error yet. After an operation
 * has failed they go one by one, so that a bad slot harms only its own page.
 */
void sl_transfer(struct sl_frame *batch, bool write)
{
	struct sl_pool *pool = batch->space->pool;
	u32 operations = 0, errors = 0;
	struct sl_frame *frame;
	bool singly = false, takes_time = alias_slots(batch, write);

	if (takes_time)
		sl_unlock(pool);
	sl_for_each_in_batch(frame, batch)
		frame->error = (short)(frame->error ?: sl_memory_alloc(frame));
	for (frame = batch; frame;) {
		u32 count = singly || frame->error ? 1 : run_length(frame);

		if (!frame->error && frame->slot == SL_NO_SLOT) {
			sl_memory_fill(frame);
		} else if (!frame->error) {
			int err = sl_store_io(frame, count, write);

			operations++;
			if (err && count > 1) {
				singly = true;
				continue;
			}
			frame->error = (short)err;
			errors += err != 0;
		}
		while (count--)
			frame = frame->next;
	}
	if (takes_time)
		sl_lock(pool);

	if (write) {
		pool->stats.store_writes += operations;
	} else {
		pool->stats.store_reads += operations;
		pool->stats.read_errors += errors;
	}
}
