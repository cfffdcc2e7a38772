// SPDX-License-Identifier: GPL-2.0
/* A space joins its pool, gives up or renames pages, and leaves. */
#include "internal.h"

/* @space is all zero. No other space of the pool has had @id lately. */
int sl_space_init(struct sl_space *space, struct sl_pool *pool, u32 id)
{
	int err = 0;

	space->pool = pool;
	space->id = id;
	space->demand.epoch = 1;
	space->policy = pool->policy;
	if (pool->space_limit != U32_MAX)
		space->policy = sl_policy_clone(pool->policy, pool->space_limit, &err);
	if (!err)
		list_add_tail(&space->link, &pool->spaces);
	return err;
}

static void forget_page(struct sl_space *space, u32 page, void *entry)
{
	struct sl_pool *pool = space->pool;

	pool->stats.peak_pages = max(pool->stats.peak_pages, pool->pages);
	pool->pages -= sl_entry_epoch(entry) != 0;
	sl_free_slot(space, sl_entry_slot(entry));
	sl_map_set(space, page, NULL);
}

/* A pipe or a device may still have the memory, and must find in it what it was given. */
static void wipe_frame(struct sl_frame *frame)
{
	sl_free_slot(frame->space, frame->slot);
	frame->slot = SL_NO_SLOT;
	if (sl_mmu_young(frame, false))
		sl_found_young(frame);
	if (frame->place > SL_PARKED || sl_mmu_unmap(frame))
		sl_memory_fill(frame);
	else
		sl_reload(frame);
}

/* The page reads as zeros from now on, and stays where it is. */
static void wipe_page(struct sl_space *space, u32 page, void *entry)
{
	if (sl_entry_is_frame(entry)) {
		wipe_frame(entry);
	} else {
		sl_free_slot(space, sl_entry_slot(entry));
		sl_map_set(space, page, sl_entry(SL_NO_SLOT, sl_entry_epoch(entry)));
	}
}

static void clear_range(struct sl_space *space, u32 first, u32 end, bool keep_frames)
{
	for (void *entry; (entry = sl_map_next(space, &first, end, false)); sl_relax()) {
		struct sl_frame *frame = sl_entry_is_frame(entry) ? entry : NULL;

		if (frame && frame->flags & SL_BUSY)
			sl_wait(space->pool, false);
		else if (keep_frames)
			wipe_page(space, first++, entry);
		else if (frame)
			sl_frame_destroy(frame); /* which leaves an entry, for the next round */
		else
			forget_page(space, first++, entry);
	}
}

/* Free the frames and slots of a range. Nothing is written. */
void sl_discard(struct sl_space *space, u32 first, u32 end)
{
	clear_range(space, first, end, false);
}

/* The same for the program, but the pages keep their frames. */
void sl_wipe(struct sl_space *space, u32 first, u32 end)
{
	clear_range(space, first, end, true);
}

/* Until the page has no frame that is busy. */
void sl_wait_for_page(struct sl_space *space, u32 page)
{
	struct sl_frame *frame;

	while ((frame = sl_lookup(space, page)) && frame->flags & SL_BUSY)
		sl_wait(space->pool, false);
}

/* A policy may have filed the frame under its key, so it sees one page go and another come. */
static void rename_frame(struct sl_frame *frame, struct sl_space *to, u32 page)
{
	enum sl_place place = frame->place;

	if (sl_mmu_young(frame, false))
		sl_found_young(frame);
	if (place == SL_RESIDENT)
		sl_dismiss(frame, false);
	sl_move(frame, SL_NOWHERE);
	sl_window_remove(frame);
	sl_memory_rename(frame, to, page);
	sl_map_set(frame->space, sl_page(frame), SL_EMPTY_ENTRY);

	frame->space = to;
	frame->key = sl_key(to, page);
	frame->view.key = sl_policy_key(to, page);
	sl_map_set(to, page, frame);
	if (place == SL_RESIDENT)
		sl_admit(frame);
	else
		sl_move(frame, place);
}

/*
 * A page that is not busy becomes another, with its frame and its slot, and leaves
 * SL_EMPTY_ENTRY behind. This cannot fail if @to_page has that entry.
 */
int sl_rename(struct sl_space *from, u32 page, struct sl_space *to, u32 to_page)
{
	void *entry = sl_map_get(from, page), *old = sl_map_get(to, to_page);
	struct sl_frame *frame = sl_entry_is_frame(entry) ? entry : NULL;
	int err;

	if (old && old != SL_EMPTY_ENTRY)
		return -EEXIST;
	if (!entry)
		return 0;
	err = sl_map_set(to, to_page, frame ? SL_EMPTY_ENTRY : entry);
	if (err)
		return err;

	if ((frame ? frame->slot : sl_entry_slot(entry)) != SL_NO_SLOT) {
		from->stored--;
		to->stored++;
	}
	if (frame)
		rename_frame(frame, to, to_page);
	else
		sl_map_set(from, page, SL_EMPTY_ENTRY);
	return 0;
}

void sl_space_exit(struct sl_space *space)
{
	clear_range(space, 0, SL_SPACE_PAGES, false);
	list_del(&space->link);
	sl_policy_destroy(space->prefetcher);
	if (space->policy != space->pool->policy)
		sl_policy_destroy(space->policy);
}
