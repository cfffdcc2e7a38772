// SPDX-License-Identifier: GPL-2.0
/*
 * Megiddo and Modha's adaptive replacement cache. Pages used once and pages used
 * again have an lru list each, so a scan displaces only the former. Ghosts tell
 * which list would have hit with more frames, and the split moves that way: there
 * is nothing to tune. lib/adaptive.h has the lists.
 */
#include "lib/adaptive.h"

struct arc {
	struct sl_adaptive lists;
	enum sl_ghost_hit hit; /* of this miss */
};

static void arc_miss(struct swaplab_policy *policy, u64 key)
{
	struct arc *arc = policy->state;

	arc->hit = sl_adaptive_learn(policy, key);
}

static void arc_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct arc *arc = policy->state;

	sl_adaptive_admit(policy, frame, arc->hit);
	arc->hit = SL_IN_NEITHER;
}

static void arc_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct arc *arc = policy->state;

	swaplab_queue_push(&arc->lists.t2, frame);
}

static struct swaplab_frame *arc_choose(struct swaplab_policy *policy)
{
	struct arc *arc = policy->state;
	struct sl_adaptive *lists = &arc->lists;
	u32 t1 = lists->t1.count;
	bool over = t1 > lists->target || (t1 && t1 == lists->target && arc->hit == SL_IN_B2);

	return swaplab_queue_oldest(over || !lists->t2.count ? &lists->t1 : &lists->t2);
}

static const struct swaplab_policy_ops arc_ops = {
	.name = "arc",
	.help = "balances pages used once against pages used again, learning from ghosts",
	.state_size = sizeof(struct arc),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.init = sl_adaptive_init,
	.exit = sl_adaptive_exit,
	.resize = sl_adaptive_resize,
	.miss = arc_miss,
	.load = arc_load,
	.touch = arc_touch,
	.choose = arc_choose,
	.remove = sl_adaptive_remove,
	.show_frame = swaplab_queue_show_frame,
	.show = sl_adaptive_show,
};

SWAPLAB_POLICY(arc, arc_ops);
