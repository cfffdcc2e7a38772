// SPDX-License-Identifier: GPL-2.0
/*
 * O'Neil, O'Neil and Weikum's LRU-K, with K = 2. The time of a page's last reference
 * cannot tell a popular page from one that a scan has just passed. The time of the
 * one before can, since it spans a whole gap between two uses. A page with no such
 * time goes first, so a ghost keeps the time of its last reference: otherwise a page
 * whose gaps are longer than its first stay could never get in.
 */
#include <swaplab/policy.h>

enum { HISTORY, FORGET }; /* parameters */
enum { ONCE }; /* queues: the pages with one known reference. The others have ranks. */
enum { GHOSTS }; /* histories */
enum { MISSED }; /* the policy's data: the time in this miss's ghost, or SWAPLAB_NEVER */
enum { LAST }; /* a frame's data */

static int lru_2_trim(struct swaplab_policy *policy)
{
	if (policy->param[HISTORY])
		swaplab_ghost_trim(policy, GHOSTS, policy->param[HISTORY] * policy->frames);
	return 0;
}

static void lru_2_miss(struct swaplab_policy *policy, u64 key)
{
	policy->data[MISSED] = swaplab_ghost_value(policy, GHOSTS, key);
	swaplab_ghost_take(policy, GHOSTS, key);
}

static void lru_2_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (policy->data[MISSED] == SWAPLAB_NEVER)
		swaplab_push(policy, ONCE, frame);
	else
		swaplab_rank(policy, frame, policy->data[MISSED], 0);
	frame->data[LAST] = policy->now;
}

static void lru_2_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_unqueue(policy, frame);
	swaplab_rank(policy, frame, frame->data[LAST], 0);
	frame->data[LAST] = policy->now;
}

static struct swaplab_frame *lru_2_choose(struct swaplab_policy *policy)
{
	return swaplab_oldest(policy, ONCE) ?: swaplab_lowest(policy);
}

static void lru_2_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted && !policy->param[FORGET]) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, frame->data[LAST]);
		lru_2_trim(policy);
	}
}

static const struct swaplab_policy_ops lru_2_ops = {
	.name = "lru-2",
	.help = "evicts the page whose last reference but one is the oldest",
	.group = "recency",
	.params = {
		[HISTORY] = { "history", "the most ghosts for each frame; 0 is no bound",
			      4, 0, U32_MAX },
		[FORGET] = { "forget", "whether to keep no ghosts at all", 0, 0, 1 },
	},
	.queues = { [ONCE] = "once" },
	.histories = { [GHOSTS] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.ranks = true,
	.sampled = true,
	.resize = lru_2_trim,
	.miss = lru_2_miss,
	.load = lru_2_load,
	.touch = lru_2_touch,
	.choose = lru_2_choose,
	.remove = lru_2_remove,
};

SWAPLAB_POLICY(lru_2, lru_2_ops);
