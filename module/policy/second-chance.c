// SPDX-License-Identifier: GPL-2.0
/*
 * Clock, with every R cleared at each tick too. When misses are rare, clock's
 * hand finds every bit set and falls back to fifo. Here R always means "used
 * in this tick", however slowly the hand moves.
 */
#include <swaplab/policy.h>

static struct swaplab_frame *second_chance_choose(struct swaplab_policy *policy)
{
	swaplab_repeat(policy->count) {
		struct swaplab_frame *frame = swaplab_front(policy);

		if (!frame || !swaplab_test_and_clear_young(frame))
			return frame;
		swaplab_enqueue(policy, frame);
		policy->passed++;
	}
	return swaplab_front(policy);
}

/* Having this hook is what makes a tick clear R. */
static void second_chance_tick(struct swaplab_policy *policy)
{
}

static const struct swaplab_policy_ops second_chance_ops = {
	.name = "second-chance",
	.help = "clock, and each tick clears every R",
	.group = "clock",
	.load = swaplab_enqueue,
	.choose = second_chance_choose,
	.tick = second_chance_tick,
	.hand = swaplab_front,
};

SWAPLAB_POLICY(second_chance, second_chance_ops);
