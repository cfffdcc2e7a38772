// SPDX-License-Identifier: GPL-2.0
/*
 * Linux's reclaim of mapped file pages, from before the multi-generational LRU.
 *
 *	load --> inactive --unused--> evicted, with a ghost
 *	          |    ^                        |
 *	 used twice    inactive is shorter      back soon
 *	          v    |                        |
 *	          active <----------------------'
 *
 * The loading reference sets R, so a page must be found used twice to become
 * active, and a scan never does. That alone would lock out a new working set
 * too large for the inactive list. So a clock counts the pages that leave that
 * list, and a ghost keeps the time of its eviction. The difference at its return,
 * the refault distance, is how many more inactive frames would have kept it. If
 * the active list has that many, the page goes there to compete for them.
 */
#include <swaplab/policy.h>

enum { INACTIVE, ACTIVE }; /* queues */
enum { GHOSTS }; /* histories */
enum { DEPARTURES, BACK_SOON }; /* the policy's data: the clock, and the verdict on this miss */
enum { SEEN }; /* a frame's data: it has been found used before */

static void two_list_miss(struct swaplab_policy *policy, u64 key)
{
	u64 distance = policy->data[DEPARTURES] - swaplab_ghost_value(policy, GHOSTS, key);

	policy->data[BACK_SOON] = swaplab_ghost_take(policy, GHOSTS, key) &&
				  distance <= swaplab_length(policy, ACTIVE);
}

static void activate(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[SEEN] = true;
	swaplab_push(policy, ACTIVE, frame);
	policy->data[DEPARTURES]++;
}

static void two_list_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (policy->data[BACK_SOON])
		activate(policy, frame);
	else
		swaplab_push(policy, INACTIVE, frame);
}

/* The oldest inactive frame, once that list is no shorter than the active one. */
static struct swaplab_frame *balance(struct swaplab_policy *policy)
{
	while (swaplab_length(policy, INACTIVE) < swaplab_length(policy, ACTIVE) &&
	       SWAPLAB_MAY_LOOP) {
		struct swaplab_frame *frame = swaplab_oldest(policy, ACTIVE);

		if (!frame)
			break;
		/* Only a use while it is inactive brings it back. */
		swaplab_test_and_clear_young(frame);
		swaplab_push(policy, INACTIVE, frame);
		policy->passed++;
	}
	return swaplab_oldest(policy, INACTIVE);
}

static struct swaplab_frame *two_list_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame = balance(policy);

	swaplab_repeat(policy->count) {
		if (!frame || !swaplab_test_and_clear_young(frame))
			break;
		if (frame->data[SEEN])
			activate(policy, frame);
		else
			swaplab_push(policy, INACTIVE, frame);
		frame->data[SEEN] = true;
		policy->passed++;
		frame = balance(policy);
	}
	return frame;
}

static void two_list_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			    bool evicted)
{
	if (!evicted)
		return;
	swaplab_ghost_add(policy, GHOSTS, frame->key, policy->data[DEPARTURES]++);
	/* An older ghost is too far away for any active list. */
	swaplab_ghost_trim(policy, GHOSTS, policy->frames);
}

static const struct swaplab_policy_ops two_list_ops = {
	.name = "two-list",
	.help = "active and inactive lists with refault distance, after Linux's own reclaim",
	.group = "linux",
	.queues = { [INACTIVE] = "inactive", [ACTIVE] = "active" },
	.histories = { [GHOSTS] = "ghosts" },
	.miss = two_list_miss,
	.load = two_list_load,
	.choose = two_list_choose,
	.remove = two_list_remove,
	.hand = swaplab_front,
};

SWAPLAB_POLICY(two_list, two_list_ops);
