// SPDX-License-Identifier: GPL-2.0
/* A prefetcher that asks for nonsense and for far too much, and from every hook. */
#include <swaplab/prefetch.h>
#include <swaplab/random.h>

#define REQUESTS 1000

enum { RANDOM }; /* the policy's data */

static u64 draw(struct swaplab_policy *policy)
{
	return swaplab_random(&policy->data[RANDOM]);
}

static void ask(struct swaplab_policy *policy, u64 key)
{
	struct swaplab_frame *frame = swaplab_oldest(policy, draw(policy) % 20);

	if (frame)
		swaplab_test_and_clear_young(frame);
	swaplab_set_reach(policy, draw(policy));
	swaplab_prefetch(policy, key);
	swaplab_prefetch(policy, draw(policy));
	swaplab_prefetch(policy, U64_MAX);
	swaplab_prefetch(policy, key + (1ULL << 32)); /* in the next space */
	swaplab_prefetch(policy, key | U32_MAX);
	swaplab_prefetch(policy, key - 40 + draw(policy) % 80 + swaplab_mapping(policy) % 2);
}

static int greedy_init(struct swaplab_policy *policy)
{
	ask(policy, 0);
	swaplab_set_reach(policy, U32_MAX);
	policy->needs = SWAPLAB_NEEDS_FUTURE;
	return 0;
}

/* One miss in sixteen asks for more pages than any may. */
static void greedy_fetch(struct swaplab_policy *policy, u64 key, bool first)
{
	swaplab_repeat(draw(policy) % 8)
		ask(policy, key);
	swaplab_repeat(draw(policy) % 16 ? 0 : REQUESTS)
		swaplab_prefetch(policy, ++key);
}

static const struct swaplab_policy_ops ops = {
	.name = "greedy",
	.init = greedy_init,
	.fetch = greedy_fetch,
	.used = ask,
	.wasted = ask,
};

SWAPLAB_POLICY(greedy, ops);
