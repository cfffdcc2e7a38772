// SPDX-License-Identifier: GPL-2.0
/*
 * Follows a stride, which is two equal steps in a row. A step is a miss or the first
 * use of a prefetched page, so the stride holds while prefetching hides its misses.
 * Each page that leaves memory unused halves the depth, and each that is used adds one.
 */
#include <swaplab/prefetch.h>

#define MAX_STRIDE 64
#define MAX_DEPTH 256ULL

enum { PAGES }; /* parameters */
enum { STARTED, LAST, STRIDE, DEPTH }; /* the policy's data */

static int stride_init(struct swaplab_policy *policy)
{
	swaplab_set_reach(policy, policy->param[PAGES] * MAX_STRIDE);
	policy->data[DEPTH] = MAX_DEPTH;
	return 0;
}

/* Returns whether the step to @key is the same as the one before. The first is from page 0. */
static bool step(struct swaplab_policy *policy, u64 key)
{
	u64 last = policy->data[STARTED] ? policy->data[LAST] : (u64)policy->access.space << 32;
	s64 stride = (s64)(key - last);
	bool same = (u64)stride == policy->data[STRIDE];

	policy->data[STARTED] = true;
	policy->data[LAST] = key;
	policy->data[STRIDE] = stride;
	return same && stride && stride >= -MAX_STRIDE && stride <= MAX_STRIDE;
}

static void stride_fetch(struct swaplab_policy *policy, u64 key, bool first)
{
	if (!step(policy, key))
		return;
	/* After backing off fully, the stride has to hold once more. */
	if (!policy->data[DEPTH]) {
		policy->data[DEPTH] = 1;
		return;
	}
	policy->data[DEPTH] = min(policy->data[DEPTH], policy->param[PAGES]);
	swaplab_repeat(policy->data[DEPTH]) {
		key += policy->data[STRIDE];
		swaplab_prefetch(policy, key);
	}
}

static void stride_used(struct swaplab_policy *policy, u64 key)
{
	step(policy, key);
	policy->data[DEPTH] = min(policy->data[DEPTH] + 1, MAX_DEPTH);
}

static void stride_wasted(struct swaplab_policy *policy, u64 key)
{
	policy->data[DEPTH] /= 2;
}

static const struct swaplab_policy_ops stride_ops = {
	.name = "stride",
	.help = "once two steps between misses are equal, loads more pages at that step",
	.params = { [PAGES] = { "pages", "the most for one miss", 4, 1, SWAPLAB_PREFETCH_MAX } },
	.init = stride_init,
	.fetch = stride_fetch,
	.used = stride_used,
	.wasted = stride_wasted,
};

SWAPLAB_POLICY(stride, stride_ops);
