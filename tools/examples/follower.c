// SPDX-License-Identifier: GPL-2.0
/*
 * A prefetcher that learns. It remembers which page faulted after which, and when a page
 * misses again, it loads those that followed the last time. That suits a program that goes
 * over its pages again and again in one order, however scattered, as in a linked list.
 *
 *	swaplab sim --prefetch none,./follower.c --frames 64 --workload stride:step=101
 *	swaplab policy check follower.c
 *	sudo swaplab policy load follower.c	(as a module; with --bpf, as BPF)
 *
 * <swaplab/prefetch.h> has the rules, and <swaplab/helpers.h> has more that it may call.
 */
#include <swaplab/prefetch.h>

#define MEMORY 65536 /* pages whose successor it remembers */

enum { PAGES }; /* in policy->param[] */
enum { LAST }; /* in policy->data[]: the key of the last fault plus one, or 0 */
enum { SUCCESSOR }; /* a history, which serves as a map from key to key */

/* Also called when a prefetched page is used, since that would have been a miss. */
static void learn(struct swaplab_policy *policy, u64 key)
{
	if (policy->data[LAST]) {
		swaplab_ghost_take(policy, SUCCESSOR, policy->data[LAST] - 1);
		swaplab_ghost_add(policy, SUCCESSOR, policy->data[LAST] - 1, key);
		swaplab_ghost_trim(policy, SUCCESSOR, MEMORY);
	}
	policy->data[LAST] = key + 1;
}

/* The page @key has missed. Ask for the pages to load beside it. */
static void fetch(struct swaplab_policy *policy, u64 key, bool first)
{
	learn(policy, key);
	swaplab_repeat(policy->param[PAGES]) {
		key = swaplab_ghost_value(policy, SUCCESSOR, key);
		if (key == SWAPLAB_NEVER)
			break;
		swaplab_prefetch(policy, key);
	}
}

static const struct swaplab_policy_ops ops = {
	.name = "follower",
	.help = "loads the pages that followed this one the last time",
	/* The key, what it means, the default, the least and the most. */
	.params = { [PAGES] = { "pages", "the most to load for one miss", 4, 1, 64 } },
	.fetch = fetch,
	.used = learn,
};

SWAPLAB_POLICY(follower, ops);
