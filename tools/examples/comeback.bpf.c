// SPDX-License-Identifier: GPL-2.0
/*
 * A policy with a ghost history, which needs only the young bit. A new page is on
 * trial in a short fifo, and leaves a ghost. If it comes back while its ghost lasts,
 * it joins a clock that has the other frames, and that no scan can disturb.
 */
#include <swaplab/policy.h>

enum { TRIAL, MAIN }; /* queues */
enum { GHOSTS }; /* histories */
enum { SHARE }; /* parameters */
enum { CAME_BACK }; /* the policy's data: the page of this miss had a ghost */

/* Before room is made, since the victim's ghost may push this one out. */
static void miss(struct swaplab_policy *policy, u64 key)
{
	policy->data[CAME_BACK] = swaplab_ghost_take(policy, GHOSTS, key);
}

static void load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, policy->data[CAME_BACK] ? MAIN : TRIAL, frame);
}

static struct swaplab_frame *choose(struct swaplab_policy *policy)
{
	u32 in_main = swaplab_length(policy, MAIN);

	if (!in_main ||
	    100ULL * swaplab_length(policy, TRIAL) > policy->param[SHARE] * policy->frames)
		return swaplab_oldest(policy, TRIAL);

	swaplab_repeat(in_main) {
		struct swaplab_frame *frame = swaplab_oldest(policy, MAIN);

		if (!frame || !swaplab_test_and_clear_young(frame))
			return frame;
		swaplab_push(policy, MAIN, frame);
		policy->passed++;
	}
	return swaplab_oldest(policy, MAIN);
}

static void leave(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted && swaplab_queue_of(frame) == TRIAL) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, 0);
		swaplab_ghost_trim(policy, GHOSTS, policy->frames);
	}
}

static const struct swaplab_policy_ops ops = {
	.name = "comeback",
	.help = "new pages pass through a fifo; those that come back after it enter a clock",
	.params = { [SHARE] = { "trial", "the fifo's share of the frames, in percent", 10, 0,
				100 } },
	.miss = miss,
	.load = load,
	.choose = choose,
	.remove = leave,
};

SWAPLAB_POLICY(comeback, ops);
