// SPDX-License-Identifier: GPL-2.0
/*
 * Karedla, Love and Wherry's segmented lru. A page that has been used twice is far
 * likelier to be used again than one that has been used once. So a hit moves a page
 * to a protected lru list, and new pages can push out only those on probation. A page
 * that falls off the protected list gets a last chance there.
 */
#include <swaplab/policy.h>

enum { PROBATION, PROTECTED }; /* queues */

static int slru_balance(struct swaplab_policy *policy)
{
	u32 share = 4ULL * policy->frames / 5;

	swaplab_repeat(policy->count) {
		struct swaplab_frame *oldest = swaplab_oldest(policy, PROTECTED);

		if (!oldest || swaplab_length(policy, PROTECTED) <= share)
			break;
		swaplab_push(policy, PROBATION, oldest);
	}
	return 0;
}

static void slru_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, PROBATION, frame);
}

static void slru_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, PROTECTED, frame);
	slru_balance(policy);
}

static struct swaplab_frame *slru_choose(struct swaplab_policy *policy)
{
	return swaplab_oldest(policy, PROBATION) ?: swaplab_oldest(policy, PROTECTED);
}

static const struct swaplab_policy_ops slru_ops = {
	.name = "slru",
	.help = "two lru lists: a hit moves a page from probation to the protected one",
	.group = "recency",
	.queues = { [PROBATION] = "probation", [PROTECTED] = "protected" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = slru_balance,
	.load = slru_load,
	.touch = slru_touch,
	.choose = slru_choose,
};

SWAPLAB_POLICY(slru, slru_ops);
