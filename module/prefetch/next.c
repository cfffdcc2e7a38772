// SPDX-License-Identifier: GPL-2.0
/*
 * Loads the pages that follow a miss, always. A program that goes through its
 * memory in order then misses once in each stretch. Any other pays for every guess.
 */
#include <swaplab/prefetch.h>

enum { PAGES }; /* parameters */

static int next_init(struct swaplab_policy *policy)
{
	swaplab_set_reach(policy, policy->param[PAGES]);
	return 0;
}

static void next_fetch(struct swaplab_policy *policy, u64 key, bool first)
{
	swaplab_repeat(policy->param[PAGES])
		swaplab_prefetch(policy, ++key);
}

static const struct swaplab_policy_ops next_ops = {
	.name = "next",
	.help = "loads the pages that follow each miss",
	.params = { [PAGES] = { "pages", "how many", 4, 1, SWAPLAB_PREFETCH_MAX } },
	.init = next_init,
	.fetch = next_fetch,
};

SWAPLAB_POLICY(next, next_ops);
