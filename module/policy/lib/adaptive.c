// SPDX-License-Identifier: GPL-2.0
#include "adaptive.h"

/* The papers' invariants: T1 and B1 hold at most c pages, and all four lists 2c. */
static void trim(struct swaplab_policy *policy)
{
	struct sl_adaptive *lists = policy->state;
	u64 room = 2ULL * policy->frames - lists->t1.count - lists->t2.count;

	swaplab_history_trim(&lists->b1, policy->frames - lists->t1.count);
	swaplab_history_trim(&lists->b2, room - lists->b1.count);
}

static u32 step(u32 other, u32 own)
{
	return other > own ? other / own : 1;
}

enum sl_ghost_hit sl_adaptive_learn(struct swaplab_policy *policy, u64 key)
{
	struct sl_adaptive *lists = policy->state;
	u32 b1 = lists->b1.count, b2 = lists->b2.count;

	if (b1 && swaplab_history_take(&lists->b1, key, NULL)) {
		lists->target = min(lists->target + step(b2, b1), policy->frames);
		return SL_IN_B1;
	}
	if (b2 && swaplab_history_take(&lists->b2, key, NULL)) {
		lists->target -= min(lists->target, step(b1, b2));
		return SL_IN_B2;
	}
	return SL_IN_NEITHER;
}

void sl_adaptive_admit(struct swaplab_policy *policy, struct swaplab_frame *frame,
		       enum sl_ghost_hit hit)
{
	struct sl_adaptive *lists = policy->state;

	swaplab_queue_push(hit == SL_IN_NEITHER ? &lists->t1 : &lists->t2, frame);
	trim(policy);
}

int sl_adaptive_init(struct swaplab_policy *policy)
{
	struct sl_adaptive *lists = policy->state;

	swaplab_queue_init(&lists->t1, "T1");
	swaplab_queue_init(&lists->t2, "T2");
	swaplab_history_init(&lists->b1);
	swaplab_history_init(&lists->b2);
	return 0;
}

void sl_adaptive_exit(struct swaplab_policy *policy)
{
	struct sl_adaptive *lists = policy->state;

	swaplab_history_free(&lists->b1);
	swaplab_history_free(&lists->b2);
}

int sl_adaptive_resize(struct swaplab_policy *policy)
{
	struct sl_adaptive *lists = policy->state;

	lists->target = min(lists->target, policy->frames);
	trim(policy);
	return 0;
}

void sl_adaptive_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	struct sl_adaptive *lists = policy->state;
	bool once = swaplab_queue_of(frame) == &lists->t1;

	swaplab_queue_del(frame);
	if (evicted)
		swaplab_history_add(once ? &lists->b1 : &lists->b2, frame->key, 0);
}

void sl_adaptive_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	struct sl_adaptive *lists = policy->state;

	scnprintf(buf, size, "p=%u T1=%u T2=%u B1=%llu B2=%llu", lists->target, lists->t1.count,
		  lists->t2.count, lists->b1.count, lists->b2.count);
}
