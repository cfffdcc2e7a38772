// SPDX-License-Identifier: GPL-2.0
/*
 * A reference to a page that is not mapped. A miss has two halves. The first
 * never drops the lock: the page gets a frame marked SL_READING, and the policy
 * names a victim and takes the frame in. The second finds memory for the frame
 * and fills it, and may sleep in both. Other faults on the page wait for that.
 * Among other threads, the victim's unmap moves from the first half to the second.
 */
#include "internal.h"

struct batch {
	struct sl_frame *head, **tail;
};

/* Frames that are being read cannot be evicted, so more of them would have to be borrowed. */
static bool may_read(const struct sl_space *space)
{
	const struct sl_pool *pool = space->pool;

	return pool->reading < pool->capacity && space->reading < pool->space_limit;
}

/* A policy can read this until the page is loaded. */
void sl_describe_access(struct sl_policy *policy, const struct sl_fault *fault)
{
	struct sl_space *space = fault->space;

	policy->view.access = (struct swaplab_access){
		.ip = space->pool->on_trace ? 0 : fault->ip,
		.space = space->id,
		.kind = fault->write ? SWAPLAB_ACCESS_WRITE : SWAPLAB_ACCESS_READ,
	};
}

static void begin_load(struct batch *batch, struct sl_frame *frame)
{
	frame->flags |= SL_READING;
	frame->space->reading++;
	frame->space->pool->reading++;
	*batch->tail = frame;
	batch->tail = &frame->next;
}

static void begin_prefetch(struct batch *batch, struct sl_space *space, u32 page)
{
	void *entry = sl_map_get(space, page);
	struct sl_frame *frame;
	int err;

	if (sl_entry_is_frame(entry) || sl_entry_is_loan(entry))
		return;
	frame = sl_frame_create(space, page, &err);
	if (frame) {
		frame->flags = SL_PREFETCHED;
		begin_load(batch, frame);
		space->policy->view.access.space = space->id;
		space->policy->view.access.kind = SWAPLAB_ACCESS_PREFETCH;
		sl_admit(frame);
	}
}

static void end_load(struct sl_frame *frame)
{
	struct sl_space *space = frame->space;
	struct sl_pool *pool = space->pool;

	space->reading--;
	pool->reading--;
	/* It may have no memory, so remove() must still find it being read. */
	if (frame->error) {
		sl_frame_destroy(frame);
		return;
	}
	frame->flags &= ~(SL_READING | SL_GROWS_STORE);
	if (frame->flags & SL_PREFETCHED) {
		pool->stats.prefetched++;
		trace_swaplab_prefetch(pool->id, space->id, sl_page(frame));
	}
}

/* The second half. Returns the first frame's error; a frame with an error is gone. */
static int load(struct sl_frame *batch)
{
	struct sl_pool *pool = batch->space->pool;
	struct sl_frame *frame, *next;
	int err = 0;

	sl_for_each_in_batch(frame, batch) {
		err = err ?: sl_give_memory(frame);
		frame->error = (short)err;
	}
	sl_start_writes(pool);
	sl_transfer(batch, false);

	err = batch->error;
	for (frame = batch; frame; frame = next) {
		next = frame->next;
		end_load(frame);
	}
	sl_wake(pool);
	return err;
}

static int miss(struct sl_fault *fault)
{
	struct sl_space *space = fault->space;
	struct sl_pool *pool = space->pool;
	struct batch batch = { .tail = &batch.head };
	struct sl_frame *frame, *victims = NULL;
	u32 page = fault->page;
	int err;

	frame = sl_frame_create(space, page, &err);
	if (!frame)
		return err;
	fault->frame = frame;
	pool->stats.misses++;
	pool->stats.compulsory += !frame->epoch;
	space->misses++;
	trace_swaplab_miss(pool->id, space->id, page, fault->write, !frame->epoch);
	sl_note_miss(frame);

	/* The access has not run yet, but until it does the page must not look idle. */
	frame->flags = SL_YOUNG;
	begin_load(&batch, frame);
	sl_describe_access(space->policy, fault);
	if (fault->crowded && !pool->on_trace && !pool->recorded)
		victims = sl_admit_early(frame);
	else
		sl_admit(frame);
	sl_prefetch_plan(fault);
	for (u32 i = 0; i < pool->nr_wanted && may_read(space); i++)
		begin_prefetch(&batch, space, pool->wanted[i]);
	if (victims)
		sl_end_eviction(victims);
	return load(batch.head);
}

static void reclaim(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;

	pool->stats.reclaims++;
	trace_swaplab_reclaim(pool->id, frame->space->id, sl_page(frame));
	frame->flags |= SL_YOUNG;
	sl_move(frame, SL_NOWHERE);
	sl_admit(frame);
	sl_start_writes(pool);
}

/* The page was hidden by tracking, or prefetched, or this process has not mapped it yet. */
static enum sl_outcome revisit(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;

	sl_touch(frame);
	frame->space->policy->view.access = (struct swaplab_access){};
	if (!pool->window_size || sl_in_window(frame) || frame->flags & SL_PREFETCHED)
		return SL_FOUND;
	pool->stats.tracking_faults++;
	trace_swaplab_track(pool->id, frame->space->id, sl_page(frame));
	return SL_TRACKED;
}

static bool must_wait(const struct sl_fault *fault)
{
	const struct sl_space *space = fault->space;

	/* Counts on a trace must not depend on how soon a write ends. */
	if (space->pool->on_trace && space->pool->writing)
		return true;
	if (fault->frame)
		return fault->frame->flags & (SL_READING | SL_LEAVING);
	return !may_read(space) && !fault->urgent;
}

/*
 * Returns 0, -ENOMEM, -EINTR if the caller was killed, -EDQUOT if the map is full,
 * -ENOSPC if the store is, or another error of the store.
 */
int sl_fault(struct sl_fault *fault)
{
	struct sl_space *space = fault->space;
	int err;

	space->pool->stats.faults++;
	for (;;) {
		fault->frame = sl_lookup(space, fault->page);
		if (!must_wait(fault))
			break;
		err = sl_wait(space->pool, true);
		if (err)
			return err;
	}

	if (!fault->frame) {
		fault->outcome = SL_MISSED;
		err = miss(fault);
		if (err)
			return err;
	} else if (fault->frame->place > SL_PARKED) {
		fault->outcome = SL_RECLAIMED;
		sl_describe_access(space->policy, fault);
		reclaim(fault->frame);
	} else {
		sl_describe_access(space->policy, fault);
		fault->outcome = revisit(fault->frame);
	}

	if (fault->frame->flags & SL_PREFETCHED)
		sl_prefetch_used(fault);
	sl_note_use(fault->frame);
	sl_window_add(fault->frame);
	return 0;
}

/* Leave a frame's memory to those who hold it, and load the frame afresh, with its R and M. */
void sl_reload(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;
	struct batch batch = { .tail = &batch.head };

	if (swaplab_dirty(&frame->view))
		frame->flags |= SL_UNSAVED;
	sl_window_remove(frame);
	sl_memory_free(frame);
	frame->next = NULL;
	frame->error = 0;
	begin_load(&batch, frame);
	sl_transfer(frame, false);
	end_load(frame);
	sl_wake(pool);
}

static void load_quietly(struct sl_frame *batch)
{
	load(batch);
}

/*
 * Request paging: start to load a range in the background. Of a range that does
 * not fit, only the start is loaded, since the rest would evict it.
 */
int sl_request(struct sl_space *space, u32 first, u32 end)
{
	struct sl_pool *pool = space->pool;
	u32 room = min(pool->capacity, pool->space_limit);

	end = min(end, first + room);
	while (first < end && sl_can_defer(pool)) {
		struct batch batch = { .tail = &batch.head };
		u32 stop = min(end, first + SL_MAX_IO);

		while (first < stop && may_read(space))
			begin_prefetch(&batch, space, first++);
		if (batch.head)
			sl_defer(load_quietly, batch.head);
		if (sl_relax() || (first < end && !may_read(space) && sl_wait(pool, true)))
			return -EINTR;
	}
	return 0;
}

/* A reference that could not fault, because it follows one to the same page. */
void sl_repeat(struct sl_space *space, u32 page)
{
	struct sl_frame *frame = sl_lookup(space, page);

	if (frame)
		sl_touch(frame);
}
