// SPDX-License-Identifier: GPL-2.0
/* lru by ranks: a policy that needs references, which replay must learn from the kernel. */
#include <swaplab/policy.h>

static void use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, ++policy->data[0], 0);
}

static const struct swaplab_policy_ops ops = {
	.name = "recent",
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.ranks = true,
	.load = use,
	.touch = use,
	.choose = swaplab_lowest,
};

SWAPLAB_POLICY(recent, ops);
