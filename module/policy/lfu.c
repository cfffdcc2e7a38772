// SPDX-License-Identifier: GPL-2.0
/*
 * Least frequently used. If each page has a fixed chance of being next, counts
 * find the likeliest pages, and keeping those is the best that can be done. Counts
 * never fade, so after a change of phase the old favourites hold the frames.
 */
#include <swaplab/policy.h>

enum { USES }; /* the policy's data: a tie goes to the page used longest ago */
enum { REFERENCES }; /* a frame's data */

static void lfu_use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, ++frame->data[REFERENCES], policy->data[USES]++);
}

static void lfu_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[REFERENCES]);
}

static const struct swaplab_policy_ops lfu_ops = {
	.name = "lfu",
	.help = "evicts the page with the fewest references since its load",
	.group = "recency",
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.ranks = true,
	.load = lfu_use,
	.touch = lfu_use,
	.choose = swaplab_lowest,
	.show_frame = lfu_show_frame,
};

SWAPLAB_POLICY(lfu, lfu_ops);
