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
#include <swaplab/history.h>
#include <swaplab/queue.h>

enum { SEEN }; /* a frame's data: it has been found used before */

struct two_list {
	struct swaplab_queue inactive, active;
	struct swaplab_history ghosts;
	u64 departures; /* from the inactive list: evictions and activations */
	bool back_soon; /* the page of this miss */
};

static int two_list_init(struct swaplab_policy *policy)
{
	struct two_list *lists = policy->state;

	swaplab_queue_init(&lists->inactive, "inactive");
	swaplab_queue_init(&lists->active, "active");
	swaplab_history_init(&lists->ghosts);
	return 0;
}

static void two_list_exit(struct swaplab_policy *policy)
{
	struct two_list *lists = policy->state;

	swaplab_history_free(&lists->ghosts);
}

static void two_list_miss(struct swaplab_policy *policy, u64 key)
{
	struct two_list *lists = policy->state;
	u64 evicted;

	lists->back_soon = swaplab_history_take(&lists->ghosts, key, &evicted) &&
			   lists->departures - evicted <= lists->active.count;
}

static void activate(struct two_list *lists, struct swaplab_frame *frame)
{
	frame->data[SEEN] = true;
	swaplab_queue_push(&lists->active, frame);
	lists->departures++;
}

static void two_list_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct two_list *lists = policy->state;

	if (lists->back_soon)
		activate(lists, frame);
	else
		swaplab_queue_push(&lists->inactive, frame);
}

/* The oldest inactive frame, once that list is no shorter than the active one. */
static struct swaplab_frame *balance(struct swaplab_policy *policy)
{
	struct two_list *lists = policy->state;

	while (lists->inactive.count < lists->active.count) {
		struct swaplab_frame *frame = swaplab_queue_oldest(&lists->active);

		/* Only a use while it is inactive brings it back. */
		swaplab_test_and_clear_young(frame);
		swaplab_queue_push(&lists->inactive, frame);
		policy->passed++;
	}
	return swaplab_queue_oldest(&lists->inactive);
}

static struct swaplab_frame *two_list_choose(struct swaplab_policy *policy)
{
	struct two_list *lists = policy->state;
	struct swaplab_frame *frame = balance(policy);

	for (u32 left = policy->count; left && swaplab_test_and_clear_young(frame); left--) {
		if (frame->data[SEEN])
			activate(lists, frame);
		else
			swaplab_queue_push(&lists->inactive, frame);
		frame->data[SEEN] = true;
		policy->passed++;
		frame = balance(policy);
	}
	return frame;
}

static void two_list_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			    bool evicted)
{
	struct two_list *lists = policy->state;

	swaplab_queue_del(frame);
	if (!evicted)
		return;
	swaplab_history_add(&lists->ghosts, frame->key, lists->departures++);
	/* An older ghost is too far away for any active list. */
	swaplab_history_trim(&lists->ghosts, policy->frames);
}

static struct swaplab_frame *two_list_hand(struct swaplab_policy *policy)
{
	struct two_list *lists = policy->state;

	return swaplab_queue_oldest(&lists->inactive);
}

static void two_list_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	struct two_list *lists = policy->state;

	scnprintf(buf, size, "inactive=%u active=%u ghosts=%llu", lists->inactive.count,
		  lists->active.count, lists->ghosts.count);
}

static const struct swaplab_policy_ops two_list_ops = {
	.name = "two-list",
	.help = "active and inactive lists with refault distance, after Linux's own reclaim",
	.state_size = sizeof(struct two_list),
	.init = two_list_init,
	.exit = two_list_exit,
	.miss = two_list_miss,
	.load = two_list_load,
	.choose = two_list_choose,
	.remove = two_list_remove,
	.hand = two_list_hand,
	.show_frame = swaplab_queue_show_frame,
	.show = two_list_show,
};

SWAPLAB_POLICY(two_list, two_list_ops);
