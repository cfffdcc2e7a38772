// SPDX-License-Identifier: GPL-2.0
/*
 * Most frequently used. It bets that a page with a low count has just arrived and
 * has its uses ahead of it. That holds only if every page is used about equally
 * often and then dropped; elsewhere it evicts the hottest pages first.
 */
#include <swaplab/policy.h>

enum { USES }; /* the policy's data: a tie goes to the page used longest ago */
enum { REFERENCES }; /* a frame's data */

static void mfu_use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, U64_MAX - ++frame->data[REFERENCES], policy->data[USES]++);
}

static void mfu_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[REFERENCES]);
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
	.show_frame = mfu_show_frame,
};

SWAPLAB_POLICY(mfu, mfu_ops);
