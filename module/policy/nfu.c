// SPDX-License-Identifier: GPL-2.0
/*
 * Not frequently used. Counting the ticks in which a page was used estimates its
 * popularity from R alone. It never forgets, so a page that was hot long ago
 * outstays one that is hot now; aging mends that.
 */
#include <swaplab/policy.h>

enum { COUNTER }; /* a frame's data */

static u64 nfu_rank(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	return frame->data[COUNTER] + swaplab_young(frame);
}

static void nfu_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, 0, frame->loaded);
}

static void nfu_sample(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, ++frame->data[COUNTER], frame->loaded);
}

static struct swaplab_frame *nfu_choose(struct swaplab_policy *policy)
{
	return swaplab_settle(policy, nfu_rank);
}

static void nfu_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[COUNTER]);
}

static const struct swaplab_policy_ops nfu_ops = {
	.name = "nfu",
	.help = "evicts the page that was used in the fewest ticks",
	.group = "clock",
	.ranks = true,
	.load = nfu_load,
	.choose = nfu_choose,
	.sample = nfu_sample,
	.show_frame = nfu_show_frame,
};

SWAPLAB_POLICY(nfu, nfu_ops);
