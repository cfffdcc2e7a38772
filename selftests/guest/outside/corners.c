// SPDX-License-Identifier: GPL-2.0
/*
 * For vm/version-1.sh, which builds it with the headers of version 1. Its victims depend on the
 * last queue, history and parameter of that version, and on what lies behind those.
 */
#include <swaplab/policy.h>

enum { QUEUE = 3, HISTORY = 1, BONUS = 3 };

static u64 *uses(struct swaplab_policy *policy)
{
#ifdef __bpf__
	return &policy->data[7];
#else
	return policy->state;
#endif
}

static void touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, ++*uses(policy) + frame->data[1] + policy->ticks % 3, 0);
}

static void load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (swaplab_ghost_take(policy, HISTORY, frame->key))
		frame->data[1] = policy->param[BONUS];
	swaplab_push(policy, SWAPLAB_NO_QUEUE, frame); /* which does nothing */
	if (swaplab_queue_of(frame) == SWAPLAB_NO_QUEUE && frame->key % 2)
		swaplab_push(policy, QUEUE, frame);
	touch(policy, frame);
}

static struct swaplab_frame *choose(struct swaplab_policy *policy)
{
	policy->passed += swaplab_length(policy, QUEUE) + swaplab_length(policy, SWAPLAB_NO_QUEUE);
	return swaplab_lowest(policy);
}

static void leave(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	swaplab_ghost_add(policy, HISTORY, frame->key, 0);
	swaplab_ghost_trim(policy, HISTORY, policy->frames);
}

static const struct swaplab_policy_ops ops = {
	.name = "corners",
	.params = { { .key = "a" },
		    { .key = "b" },
		    { .key = "c" },
		    [BONUS] = { "bonus", "for a ghost", 5, 0, 99 } },
#ifndef __bpf__
	.state_size = sizeof(u64),
#endif
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.ranks = true,
	.choose = choose,
	.remove = leave,
	.load = load,
	.touch = touch,
};

SWAPLAB_POLICY(corners, ops);
