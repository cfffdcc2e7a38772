// SPDX-License-Identifier: GPL-2.0
/*
 * Jiang and Zhang's low inter-reference recency set. It judges a page by the gap
 * between its last two references, not by the time since the last. Pages with
 * short gaps (LIR) get nearly all the frames, and the rest (HIR) pass through the
 * few that are left. A HIR page that is referenced twice while the oldest LIR
 * page is not referenced at all has the shorter gap, and the two change places.
 * In a loop no page does, so a fixed part of the loop stays resident.
 *
 * The paper's stack holds whatever was referenced since the oldest LIR page was.
 * Here each page has the time of its last reference, and "on the stack" is a
 * comparison. HIR pages on the stack are evicted in the order of those times, so
 * pruning drops the oldest ghosts.
 */
#include <swaplab/policy.h>

enum { HISTORY }; /* parameters */
enum { LIR, HIR }; /* queues */
enum { STACK }; /* histories: the stack's non-resident entries */
enum { NOW, MISSED }; /* the policy's data: the latest time, and that of this miss's ghost or 0 */
enum { TIME }; /* a frame's data */

static u32 lir_share(struct swaplab_policy *policy)
{
	u32 hir = max(2U, policy->frames / 100);

	return policy->frames > hir ? policy->frames - hir : 0;
}

/* Pages referenced after this time are on the stack. */
static u64 stack_bottom(struct swaplab_policy *policy)
{
	struct swaplab_frame *oldest = swaplab_oldest(policy, LIR);

	return oldest ? oldest->data[TIME] : U64_MAX;
}

/* Bring the LIR set and the ghosts back within their bounds. */
static int lirs_prune(struct swaplab_policy *policy)
{
	while (swaplab_length(policy, LIR) > lir_share(policy) && SWAPLAB_MAY_LOOP) {
		struct swaplab_frame *oldest = swaplab_oldest(policy, LIR);

		if (oldest)
			swaplab_push(policy, HIR, oldest);
	}
	swaplab_ghost_expire(policy, STACK, stack_bottom(policy));
	if (policy->param[HISTORY])
		swaplab_ghost_trim(policy, STACK, policy->param[HISTORY] * policy->frames);
	return 0;
}

/* A reference to @frame, whose page had its last one at the time @before. */
static void refer(struct swaplab_policy *policy, struct swaplab_frame *frame, u64 before)
{
	bool low = before >= stack_bottom(policy) ||
		   swaplab_length(policy, LIR) < lir_share(policy);

	frame->data[TIME] = ++policy->data[NOW];
	swaplab_push(policy, low ? LIR : HIR, frame);
	lirs_prune(policy);
}

static void lirs_miss(struct swaplab_policy *policy, u64 key)
{
	u64 time = swaplab_ghost_value(policy, STACK, key);

	policy->data[MISSED] = swaplab_ghost_take(policy, STACK, key) ? time : 0;
}

static void lirs_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	refer(policy, frame, policy->data[MISSED]);
}

static void lirs_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame->data[TIME] != policy->data[NOW])
		refer(policy, frame, frame->data[TIME]);
}

static struct swaplab_frame *lirs_choose(struct swaplab_policy *policy)
{
	return swaplab_oldest(policy, HIR) ?: swaplab_oldest(policy, LIR);
}

static void lirs_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	swaplab_unqueue(policy, frame);
	if (evicted && frame->data[TIME] > stack_bottom(policy))
		swaplab_ghost_add(policy, STACK, frame->key, frame->data[TIME]);
	lirs_prune(policy);
}

static const struct swaplab_policy_ops lirs_ops = {
	.name = "lirs",
	.help = "keeps the pages with the shortest gap between their last two references",
	.group = "scan-resistant",
	.params = { [HISTORY] = { "history", "the most ghosts for each frame; 0 is no bound", 2, 0,
				  U32_MAX } },
	.queues = { [LIR] = "LIR", [HIR] = "HIR" },
	.histories = { [STACK] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = lirs_prune,
	.miss = lirs_miss,
	.load = lirs_load,
	.touch = lirs_touch,
	.choose = lirs_choose,
	.remove = lirs_remove,
};

SWAPLAB_POLICY(lirs, lirs_ops);
