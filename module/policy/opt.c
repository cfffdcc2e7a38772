// SPDX-License-Identifier: GPL-2.0
/*
 * Belady's optimum: evict the page whose next use is farthest away. Any other
 * choice can be exchanged for this one without adding a miss, so no policy that
 * loads on demand misses less. It needs the future, which only a trace has.
 *
 * Pages that are never used again rank lowest: 0 if clean, 1 if dirty.
 */
#include <swaplab/policy.h>

enum { NEXT_USE }; /* a frame's data */

static u64 rank_if_clean(struct swaplab_frame *frame)
{
	return SWAPLAB_NEVER - frame->data[NEXT_USE];
}

static u64 opt_rank(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	return rank_if_clean(frame) ?: swaplab_dirty(frame);
}

static void assume_clean(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, rank_if_clean(frame), U64_MAX - frame->loaded);
}

static void opt_use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[NEXT_USE] = swaplab_next_use(frame);
	assume_clean(policy, frame);
}

static struct swaplab_frame *opt_choose(struct swaplab_policy *policy)
{
	return swaplab_settle(policy, opt_rank);
}

static void opt_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size)
{
	/* People count references from 1. */
	if (frame->data[NEXT_USE] == SWAPLAB_NEVER)
		scnprintf(buf, size, "never");
	else
		scnprintf(buf, size, "next=%llu", frame->data[NEXT_USE] + 1);
}

static const struct swaplab_policy_ops opt_ops = {
	.name = "opt",
	.help = "evicts the page whose next use is farthest: the fewest misses possible",
	.group = "baseline",
	.needs = SWAPLAB_NEEDS_FUTURE,
	.ranks = true,
	.load = opt_use,
	.touch = opt_use,
	.choose = opt_choose,
	.cleaned = assume_clean,
	.show_frame = opt_show_frame,
};

SWAPLAB_POLICY(opt, opt_ops);
