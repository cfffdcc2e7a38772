// SPDX-License-Identifier: GPL-2.0
/* A space joins its pool, gives up pages, and leaves. */
#include "internal.h"

/* @space is all zero. No other space of the pool has had @id lately. */
int sl_space_init(struct sl_space *space, struct sl_pool *pool, u32 id)
{
	int err = 0;

	space->pool = pool;
	space->id = id;
	space->stream.depth = SL_MAX_IO;
	space->demand.epoch = 1;
	space->policy = pool->policy;
	if (pool->space_limit != U32_MAX)
		space->policy = sl_policy_clone(pool->policy, pool->space_limit, &err);
	if (!err)
		list_add_tail(&space->link, &pool->spaces);
	return err;
}

/* Free the frames and slots of a range. Nothing is written. */
void sl_discard(struct sl_space *space, u32 first, u32 end)
{
	for (;;) {
		void *entry = sl_map_next(space, &first, end, false);
		struct sl_frame *frame = entry;

		if (!entry)
			break;
		if (!sl_entry_is_frame(entry)) {
			sl_free_slot(space, sl_entry_slot(entry));
			sl_map_set(space, first++, NULL);
		} else if (frame->flags & SL_BUSY) {
			sl_wait(space->pool, false);
		} else {
			/* This leaves an entry with its slot, for the next round. */
			sl_frame_destroy(frame);
		}
		sl_relax();
	}
}

void sl_space_exit(struct sl_space *space)
{
	sl_discard(space, 0, SL_SPACE_PAGES);
	list_del(&space->link);
	if (space->policy != space->pool->policy)
		sl_policy_destroy(space->policy);
}
