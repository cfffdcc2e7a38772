// SPDX-License-Identifier: GPL-2.0
/* The change from one policy to another, under running programs. */
#include "internal.h"

/* All or none of the spaces get a successor. */
static int name_successors(struct sl_pool *pool, struct sl_policy *policy)
{
	struct sl_space *space;
	int err = 0;

	list_for_each_entry(space, &pool->spaces, link) {
		space->successor = policy;
		if (!err && pool->space_limit != U32_MAX)
			space->successor = sl_policy_clone(policy, pool->space_limit, &err);
	}
	list_for_each_entry(space, &pool->spaces, link)
		if (err && space->successor != policy)
			sl_policy_destroy(space->successor);
	return err;
}

/* Ends the old instances, and leaves their frames nowhere but in @frames. */
static void hand_over(struct sl_pool *pool, struct sl_policy *policy, struct sl_frame **frames)
{
	struct sl_space *space;
	struct sl_frame *frame;
	u32 page;

	list_for_each_entry(space, &pool->spaces, link) {
		sl_for_each_frame(frame, space, page) {
			if (frame->place == SL_RESIDENT) {
				sl_move(frame, SL_NOWHERE);
				*frames++ = frame;
			}
			sl_relax();
		}
		if (space->policy != pool->policy)
			sl_policy_destroy(space->policy);
		space->policy = space->successor;
	}
	sl_policy_destroy(pool->policy);
	pool->policy = policy;
	pool->nr_to_clean = 0;
}

static int by_load_order(const void *a, const void *b)
{
	const struct sl_frame *const *x = a, *const *y = b;

	return ((*x)->view.loaded > (*y)->view.loaded) - ((*x)->view.loaded < (*y)->view.loaded);
}

/*
 * Make @policy the pool's, within its new limits. It sees the resident pages
 * arrive in the order that they were loaded. An error changes nothing.
 */
int sl_policy_switch(struct sl_pool *pool, struct sl_policy *policy)
{
	u32 count = pool->count[SL_RESIDENT];
	struct sl_frame **frames = swaplab_alloc(count + 1, sizeof(void *));
	int err = frames ? name_successors(pool, policy) : -ENOMEM;

	if (!err) {
		hand_over(pool, policy, frames);
		sort(frames, count, sizeof(void *), by_load_order, NULL);
		for (u32 i = 0; i < count; i++) {
			sl_admit(frames[i]);
			sl_relax();
		}
	}
	swaplab_free(frames);
	return err;
}
