// SPDX-License-Identifier: GPL-2.0
/*
 * Most frequently used. It bets that a page with a low count has just arrived and
 * has its uses ahead of it. That holds only if every page is used about equally
 * often and then dropped; elsewhere it evicts the hottest pages first.
 */
#include "lib/frequency.h"

static void mfu_use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	sl_frequency_count(policy, frame, true);
}

static const struct swaplab_policy_ops mfu_ops = {
	.name = "mfu",
	.help = "evicts the page with the most references since its load",
	.state_size = sizeof(struct sl_frequency),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.exit = swaplab_heap_exit,
	.resize = swaplab_heap_resize,
	.load = mfu_use,
	.touch = mfu_use,
	.choose = swaplab_heap_choose,
	.remove = swaplab_heap_remove,
	.show_frame = sl_frequency_show_frame,
};

SWAPLAB_POLICY(mfu, mfu_ops);
