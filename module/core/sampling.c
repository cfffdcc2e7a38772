// SPDX-License-Identifier: GPL-2.0
/*
 * Sampled tracking: touch() from young bits, with no tracking fault. Every page
 * stays mapped and in the pool's window, which here is a line that goes round.
 * A round of sampling clears the young bits of three kinds of frames:
 *
 * - Those that have faulted since the last round. They are fresh, and stand at the
 *   head of the line. Their bit is the fault's, which the policy has seen.
 * - The next sample_size frames of the line for each miss.
 * - The likely victims, so that none goes for want of being looked at. Asking
 *   choose() for them would not do: a policy may count on remove() coming next.
 *
 * Any but a fresh frame gets a touch() if it was young. Cleared bits need a TLB
 * flush, which costs more than all the looking. So a large pool has one round for
 * several misses, and the round comes just before a victim's unmap, which flushes.
 */
#include "internal.h"

#define FRAMES_PER_MISS 128 /* a round may wait for one miss for each so many frames */
#define MAX_MISSES 16U

/* Returns how many of the frames have been used since the last look. */
static u32 look_at(const struct sl_group *group)
{
	u32 nr_used = 0;

	sl_collect_young(group);
	for (u32 i = 0; i < group->count; i++) {
		struct sl_frame *frame = group->frame[i];
		bool used = (frame->flags & (SL_UNTOLD | SL_FRESH)) == SL_UNTOLD;

		frame->flags &= ~(SL_UNTOLD | SL_FRESH);
		if (used)
			sl_touch(frame);
		nr_used += used;
	}
	sl_relax();
	return nr_used;
}

static void look_in_turn(struct sl_pool *pool, u64 count)
{
	struct sl_group group;

	for (u32 left = pool->in_window; left && count; look_at(&group)) {
		for (group.count = 0; left && count && group.count < SL_GROUP_FRAMES; left--) {
			struct sl_frame *frame = list_first_entry(&pool->window, struct sl_frame,
								  window);

			count -= !(frame->flags & SL_FRESH);
			list_move_tail(&frame->window, &pool->window);
			group.frame[group.count++] = frame;
		}
	}
}

/* From @frame along its queue, until @count were unused. Threads may keep all of them young. */
static void look_along(struct swaplab_policy *policy, struct swaplab_frame *frame, u32 count)
{
	struct sl_group group;

	for (u32 left = policy->count, size; frame && left && count; left -= size) {
		size = min(left, count);
		size = min(size, SL_GROUP_FRAMES);
		frame = sl_group_along(&group, policy, frame, size);
		count -= size - look_at(&group);
	}
}

/* The same among the lowest ranks. A touch() may put another frame in the place. */
static void look_at_lowest(struct swaplab_policy *policy, u32 count)
{
	struct sl_group group;

	for (u32 left = policy->count, number = 0; left && number < count; left--) {
		struct swaplab_frame *frame = swaplab_ranked(policy, number);

		if (!frame)
			break;
		sl_group_along(&group, policy, frame, 1);
		number += !look_at(&group);
	}
}

static void look_at_victims(struct sl_pool *pool, struct sl_policy *policy, u32 count)
{
	struct swaplab_policy *view = &policy->view;
	struct sl_frame *hand;

	for (u32 queue = 0; queue < SWAPLAB_QUEUES; queue++)
		look_along(view, swaplab_oldest(view, queue), count);
	look_at_lowest(view, count);

	hand = policy->ops->hand ? sl_held_frame(pool, policy, policy->ops->hand(view)) : NULL;
	if (hand && &hand->view != swaplab_oldest(view, hand->queue))
		look_along(view, &hand->view, count);
}

/*
 * A page can show that it is used only from its second round on. So the rounds do not
 * wait while the policy evicts pages that are younger than that.
 */
void sl_sample_note_victim(struct sl_frame *victim)
{
	struct sl_pool *pool = victim->space->pool;

	pool->hasty = pool->loads - victim->view.loaded < 2ULL * MAX_MISSES;
}

/* A page is about to enter the policy of @space. */
void sl_sample(struct sl_space *space)
{
	struct sl_pool *pool = space->pool;
	u32 period = clamp(space->policy->view.count / FRAMES_PER_MISS, 1U, MAX_MISSES);
	struct swaplab_access miss = space->policy->view.access;

	if (pool->hasty)
		period = 1;
	if (++pool->unsampled < period)
		return;
	/* These references are not the one that has missed. */
	space->policy->view.access = (struct swaplab_access){};
	look_in_turn(pool, (u64)pool->unsampled * pool->sample_size);
	pool->unsampled = 0;
	if (sl_admitted(pool->count) + period > pool->capacity ||
	    sl_admitted(space->count) + period > pool->space_limit)
		look_at_victims(pool, space->policy, period + pool->settings.batch - 1);
	space->policy->view.access = miss;
}
