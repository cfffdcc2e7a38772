// SPDX-License-Identifier: GPL-2.0
/*
 * Bansal and Modha's clock with adaptive replacement: arc with a clock in place
 * of each lru list, so that a hit only sets a bit. The hand of T1 moves used pages
 * to T2. That bit must be clear after the loading reference, or every page would
 * move, so it is the policy's own and not the MMU's.
 */
#include "lib/adaptive.h"

enum { USED }; /* a frame's data */

static void car_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	sl_adaptive_admit(policy, frame, sl_adaptive_learn(policy, frame->key));
}

static void car_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[USED] = true;
}

static struct swaplab_frame *car_hand(struct swaplab_policy *policy)
{
	struct sl_adaptive *lists = policy->state;
	bool over = lists->t1.count >= max(1U, lists->target);

	return swaplab_queue_oldest(over || !lists->t2.count ? &lists->t1 : &lists->t2);
}

static struct swaplab_frame *car_choose(struct swaplab_policy *policy)
{
	struct sl_adaptive *lists = policy->state;
	struct swaplab_frame *frame;

	for (frame = car_hand(policy); frame->data[USED]; frame = car_hand(policy)) {
		frame->data[USED] = false;
		swaplab_queue_push(&lists->t2, frame);
		policy->passed++;
	}
	return frame;
}

static void car_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size)
{
	scnprintf(buf, size, "%s%s", swaplab_queue_of(frame)->name,
		  frame->data[USED] ? ",used" : "");
}

static const struct swaplab_policy_ops car_ops = {
	.name = "car",
	.help = "arc with two clocks in place of its lru lists",
	.state_size = sizeof(struct sl_adaptive),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.init = sl_adaptive_init,
	.exit = sl_adaptive_exit,
	.resize = sl_adaptive_resize,
	.load = car_load,
	.touch = car_touch,
	.choose = car_choose,
	.remove = sl_adaptive_remove,
	.hand = car_hand,
	.show_frame = car_show_frame,
	.show = sl_adaptive_show,
};

SWAPLAB_POLICY(car, car_ops);
