// SPDX-License-Identifier: GPL-2.0
/*
 * Most recently used. In a loop, the page just used is the one needed last, so
 * there this is opt. Wherever recent use predicts more use, it is the worst choice.
 */
#include <swaplab/policy.h>

static struct swaplab_frame *mru_choose(struct swaplab_policy *policy)
{
	return swaplab_newest(policy, 0);
}

static const struct swaplab_policy_ops mru_ops = {
	.name = "mru",
	.help = "evicts the page referenced most recently",
	.group = "recency",
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.load = swaplab_enqueue,
	.touch = swaplab_enqueue,
	.choose = mru_choose,
};

SWAPLAB_POLICY(mru, mru_ops);
