// SPDX-License-Identifier: GPL-2.0
/*
 * Bansal and Modha's clock with adaptive replacement: arc with a clock in place
 * of each lru list, so that a hit only sets a bit. The hand of T1 moves used pages
 * to T2. That bit must be clear after the loading reference, or every page would
 * move, so it is the policy's own and not the MMU's.
 */
#include <swaplab/adaptive.h>

enum { USED }; /* a frame's data */

static void car_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	adaptive_learn(policy, frame->key);
	adaptive_admit(policy, frame);
}

static void car_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[USED] = true;
}

static struct swaplab_frame *car_hand(struct swaplab_policy *policy)
{
	bool over = swaplab_length(policy, T1) >= max(1ULL, policy->data[TARGET]);

	return swaplab_oldest(policy, over || !swaplab_length(policy, T2) ? T1 : T2);
}

static struct swaplab_frame *car_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame;

	while ((frame = car_hand(policy)) && frame->data[USED] && SWAPLAB_MAY_LOOP) {
		frame->data[USED] = false;
		swaplab_push(policy, T2, frame);
		policy->passed++;
	}
	return frame;
}

static void car_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size)
{
	scnprintf(buf, size, "%s", frame->data[USED] ? "used" : "");
}

static const struct swaplab_policy_ops car_ops = {
	.name = "car",
	.help = "arc with two clocks in place of its lru lists",
	.group = "scan-resistant",
	.queues = { [T1] = "T1", [T2] = "T2" },
	.histories = { [B1] = "B1", [B2] = "B2" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = adaptive_resize,
	.load = car_load,
	.touch = car_touch,
	.choose = car_choose,
	.remove = adaptive_remove,
	.hand = car_hand,
	.show_frame = car_show_frame,
	.show = adaptive_show,
};

SWAPLAB_POLICY(car, car_ops);
