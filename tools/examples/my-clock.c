// SPDX-License-Identifier: GPL-2.0
/* Clock, for the simulator, as a module and as BPF. The front of the queue is the hand. */
#include <swaplab/policy.h>

static struct swaplab_frame *choose(struct swaplab_policy *policy)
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

static const struct swaplab_policy_ops ops = {
	.name = "my-clock",
	.help = "clock, from outside",
	.load = swaplab_enqueue,
	.choose = choose,
	.hand = swaplab_front,
};

SWAPLAB_POLICY(my_clock, ops);
