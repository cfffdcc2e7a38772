// SPDX-License-Identifier: GPL-2.0
/*
 * Zhou, Philbin and Li's multi-queue, made for a cache that lies behind another one.
 * There the short gaps between uses have been filtered out, so frequency says more than
 * recency. A page with 2^n references is on lru list n, and victims come from the
 * lowest list. Unlike in lfu, a page sinks by one list for each lifetime that it goes
 * unused, and its ghost keeps its count.
 */
#include <swaplab/policy.h>

#define LEVELS 8 /* queues */

enum { LIFETIME, HISTORY }; /* parameters */
enum { GHOSTS }; /* histories */
enum { MISSED }; /* the policy's data: the count in this miss's ghost, or 0 */
enum { COUNT, DEADLINE }; /* a frame's data */

static void place(struct swaplab_policy *policy, struct swaplab_frame *frame, u32 level, u64 now)
{
	frame->data[DEADLINE] = now + policy->param[LIFETIME];
	swaplab_push(policy, level, frame);
}

static void mq_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	u64 count = ++frame->data[COUNT], next = policy->now + 1;
	u32 level = 0;

	while (level < LEVELS - 1 && count >> (level + 1))
		level++;
	place(policy, frame, level, policy->now);

	for (level = 1; level < LEVELS; level++) {
		struct swaplab_frame *oldest = swaplab_oldest(policy, level);

		if (oldest && oldest->data[DEADLINE] < next)
			place(policy, oldest, level - 1, next);
	}
}

static void mq_miss(struct swaplab_policy *policy, u64 key)
{
	u64 count = swaplab_ghost_value(policy, GHOSTS, key);

	policy->data[MISSED] = swaplab_ghost_take(policy, GHOSTS, key) ? count : 0;
}

static void mq_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[COUNT] = policy->data[MISSED];
	mq_touch(policy, frame);
}

static struct swaplab_frame *mq_choose(struct swaplab_policy *policy)
{
	u32 level = 0;

	while (level < LEVELS - 1 && !swaplab_length(policy, level))
		level++;
	return swaplab_oldest(policy, level);
}

static int mq_trim(struct swaplab_policy *policy)
{
	swaplab_ghost_trim(policy, GHOSTS, policy->param[HISTORY] * policy->frames);
	return 0;
}

static void mq_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, frame->data[COUNT]);
		mq_trim(policy);
	}
}

static void mq_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			  size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[COUNT]);
}

static const struct swaplab_policy_ops mq_ops = {
	.name = "mq",
	.help = "eight lru lists by number of references; an unused page sinks through them",
	.group = "recency",
	.params = {
		[LIFETIME] = { "lifetime", "the references after which an unused page sinks",
			       10000, 0, U32_MAX },
		[HISTORY] = { "history", "the most ghosts for each frame", 4, 0, U32_MAX },
	},
	.queues = { "Q0", "Q1", "Q2", "Q3", "Q4", "Q5", "Q6", "Q7" },
	.histories = { [GHOSTS] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.resize = mq_trim,
	.miss = mq_miss,
	.load = mq_load,
	.touch = mq_touch,
	.choose = mq_choose,
	.remove = mq_remove,
	.show_frame = mq_show_frame,
};

SWAPLAB_POLICY(mq, mq_ops);
