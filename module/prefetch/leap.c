// SPDX-License-Identifier: GPL-2.0
/*
 * Al Maruf and Chowdhury's Leap, by the rules of their kernel, with pages in place of
 * swap slots. It follows the step that has a majority among the latest faults. So a few
 * faults elsewhere do not break a trend, as they break a stride. With no trend it reads
 * the block around the miss. Only pages that come from swap count, or are read.
 */
#include <swaplab/prefetch.h>

#define FIRST_HITS 4
#define LEAST_WINDOW 4

enum { PAGES, HISTORY }; /* parameters */
enum { STEPS }; /* arrays: a ring */
enum { FAULTS, LAST, WINDOW, HITS, TREND, VOTES }; /* the policy's data */

static int leap_init(struct swaplab_policy *policy)
{
	swaplab_set_reach(policy, 0);
	policy->data[HITS] = FIRST_HITS;
	return swaplab_array_resize(policy, STEPS, policy->param[HISTORY]);
}

static void note_fault(struct swaplab_policy *policy, u64 key)
{
	u64 step = policy->data[FAULTS] ? key - policy->data[LAST] : 0;

	swaplab_array_set(policy, STEPS, policy->data[FAULTS]++ % policy->param[HISTORY], step);
	policy->data[LAST] = key;
}

static u64 step_of(struct swaplab_policy *policy, u64 fault)
{
	return swaplab_array_get(policy, STEPS, fault % policy->param[HISTORY]);
}

/*
 * Boyer and Moore's vote among the @count newest steps. It leaves the winner in TREND.
 * The BPF verifier would follow a local tally through every value, so that is data too.
 */
static bool has_majority(struct swaplab_policy *policy, u64 count)
{
	u64 *trend = &policy->data[TREND], *votes = &policy->data[VOTES];
	u64 fault = policy->data[FAULTS] + policy->param[HISTORY];

	*votes = 0;
	swaplab_repeat(count) {
		u64 step = step_of(policy, --fault);

		if (!*votes)
			*trend = step;
		*votes += step == *trend ? 1 : -1;
	}
	*votes = 0;
	swaplab_repeat(count) {
		if (step_of(policy, fault++) == *trend)
			++*votes;
	}
	return *votes > count / 2;
}

static u64 next_window(struct swaplab_policy *policy)
{
	u64 window = LEAST_WINDOW, most = policy->param[PAGES];

	while (window < policy->data[HITS] + 2 && window < most && SWAPLAB_MAY_LOOP)
		window *= 2;
	window = min(window, most);
	policy->data[WINDOW] = max(window, policy->data[WINDOW] / 2);
	policy->data[HITS] = 0;
	return policy->data[WINDOW];
}

static void leap_fetch(struct swaplab_policy *policy, u64 key, bool first)
{
	u64 quarter = policy->param[HISTORY] / 4, window, step = 1;

	if (first)
		return;
	note_fault(policy, key);
	window = next_window(policy);
	if (has_majority(policy, quarter) || has_majority(policy, 2 * quarter) ||
	    has_majority(policy, 4 * quarter))
		step = policy->data[TREND];
	else
		key -= key % window;
	swaplab_repeat(window) {
		swaplab_prefetch(policy, key);
		key += step;
	}
}

static void leap_used(struct swaplab_policy *policy, u64 key)
{
	note_fault(policy, key);
	policy->data[HITS]++;
}

static const struct swaplab_policy_ops leap_ops = {
	.name = "leap",
	.help = "follows the step that most of the latest faults took",
	.params = {
		[PAGES] = { "pages", "the largest window, the missed page included", 8, 1, 128 },
		[HISTORY] = { "history", "the steps that it remembers", 32, 4, 1024 },
	},
	.init = leap_init,
	.fetch = leap_fetch,
	.used = leap_used,
};

SWAPLAB_POLICY(leap, leap_ops);
