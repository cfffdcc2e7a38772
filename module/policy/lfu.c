// SPDX-License-Identifier: GPL-2.0
/*
 * Least frequently used. If each page has a fixed chance of being next, counts
 * find the likeliest pages, and keeping those is the best that can be done. Counts
 * never fade, so after a change of phase the old favourites hold the frames.
 */
#include "lib/frequency.h"

static void lfu_use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	sl_frequency_count(policy, frame, false);
}

static const struct swaplab_policy_ops lfu_ops = {
	.name = "lfu",
	.help = "evicts the page with the fewest references since its load",
	.state_size = sizeof(struct sl_frequency),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.exit = swaplab_heap_exit,
	.resize = swaplab_heap_resize,
	.load = lfu_use,
	.touch = lfu_use,
	.choose = swaplab_heap_choose,
	.remove = swaplab_heap_remove,
	.show_frame = sl_frequency_show_frame,
};

SWAPLAB_POLICY(lfu, lfu_ops);
