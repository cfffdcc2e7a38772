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
#include <swaplab/history.h>
#include <swaplab/queue.h>

enum { HISTORY }; /* parameters */
enum { TIME }; /* a frame's data */

struct lirs {
	struct swaplab_queue lir, hir;
	struct swaplab_history ghosts; /* the stack's non-resident entries */
	u64 now; /* the time of the latest reference */
	u64 missed; /* that of this miss's ghost, or 0 */
};

static int lirs_init(struct swaplab_policy *policy)
{
	struct lirs *lirs = policy->state;

	swaplab_queue_init(&lirs->lir, "LIR");
	swaplab_queue_init(&lirs->hir, "HIR");
	swaplab_history_init(&lirs->ghosts);
	return 0;
}

static void lirs_exit(struct swaplab_policy *policy)
{
	struct lirs *lirs = policy->state;

	swaplab_history_free(&lirs->ghosts);
}

static u32 lir_share(struct swaplab_policy *policy)
{
	u32 hir = max(2U, policy->frames / 100);

	return policy->frames > hir ? policy->frames - hir : 0;
}

/* Pages referenced after this time are on the stack. */
static u64 stack_bottom(struct lirs *lirs)
{
	struct swaplab_frame *oldest = swaplab_queue_oldest(&lirs->lir);

	return oldest ? oldest->data[TIME] : U64_MAX;
}

/* Bring the LIR set and the ghosts back within their bounds. */
static int lirs_prune(struct swaplab_policy *policy)
{
	struct lirs *lirs = policy->state;

	while (lirs->lir.count > lir_share(policy))
		swaplab_queue_push(&lirs->hir, swaplab_queue_oldest(&lirs->lir));
	swaplab_history_expire(&lirs->ghosts, stack_bottom(lirs));
	if (policy->param[HISTORY])
		swaplab_history_trim(&lirs->ghosts, policy->param[HISTORY] * policy->frames);
	return 0;
}

/* A reference to @frame, whose page had its last one at the time @before. */
static void refer(struct swaplab_policy *policy, struct swaplab_frame *frame, u64 before)
{
	struct lirs *lirs = policy->state;
	bool low = before >= stack_bottom(lirs) || lirs->lir.count < lir_share(policy);

	frame->data[TIME] = ++lirs->now;
	swaplab_queue_push(low ? &lirs->lir : &lirs->hir, frame);
	lirs_prune(policy);
}

static void lirs_miss(struct swaplab_policy *policy, u64 key)
{
	struct lirs *lirs = policy->state;

	if (!swaplab_history_take(&lirs->ghosts, key, &lirs->missed))
		lirs->missed = 0;
}

static void lirs_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct lirs *lirs = policy->state;

	refer(policy, frame, lirs->missed);
}

static void lirs_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct lirs *lirs = policy->state;

	if (frame->data[TIME] != lirs->now)
		refer(policy, frame, frame->data[TIME]);
}

static struct swaplab_frame *lirs_choose(struct swaplab_policy *policy)
{
	struct lirs *lirs = policy->state;

	return swaplab_queue_oldest(lirs->hir.count ? &lirs->hir : &lirs->lir);
}

static void lirs_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	struct lirs *lirs = policy->state;

	swaplab_queue_del(frame);
	if (evicted && frame->data[TIME] > stack_bottom(lirs))
		swaplab_history_add(&lirs->ghosts, frame->key, frame->data[TIME]);
	lirs_prune(policy);
}

static void lirs_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	struct lirs *lirs = policy->state;

	scnprintf(buf, size, "LIR=%u HIR=%u ghosts=%llu", lirs->lir.count, lirs->hir.count,
		  lirs->ghosts.count);
}

static const struct swaplab_policy_ops lirs_ops = {
	.name = "lirs",
	.help = "keeps the pages with the shortest gap between their last two references",
	.params = { [HISTORY] = { "history", "the most ghosts for each frame; 0 is no bound", 2, 0,
				  U32_MAX } },
	.state_size = sizeof(struct lirs),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.init = lirs_init,
	.exit = lirs_exit,
	.resize = lirs_prune,
	.miss = lirs_miss,
	.load = lirs_load,
	.touch = lirs_touch,
	.choose = lirs_choose,
	.remove = lirs_remove,
	.show_frame = swaplab_queue_show_frame,
	.show = lirs_show,
};

SWAPLAB_POLICY(lirs, lirs_ops);
