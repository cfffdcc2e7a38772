// SPDX-License-Identifier: GPL-2.0
/*
 * Most frequently used. It bets that a page with a low count has just arrived and
 * has its uses ahead of it. That holds only if every page is used about equally
 * often and then dropped; elsewhere it evicts the hottest pages first.
 */
#include "frequency.h"

static void mfu_use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frequency_count(policy, frame, true);
}

static const struct swaplab_policy_ops mfu_ops = {
	.name = "mfu",
	.help = "evicts the page with the most references since its load",
	.group = "recency",
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.ranks = true,
	.load = mfu_use,
	.touch = mfu_use,
	.choose = swaplab_lowest,
	.show_frame = frequency_show_frame,
};

SWAPLAB_POLICY(mfu, mfu_ops);
