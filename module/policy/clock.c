// SPDX-License-Identifier: GPL-2.0
/*
 * A hand goes round the frames clearing R, and takes the first page unused since
 * it last came by: nearly lru, at no cost on a hit. The queue's front is the hand.
 *
 * The MMU sets R on the loading reference too, so load_bit=0 keeps its own bit.
 */
#include <swaplab/policy.h>

enum { LOAD_BIT }; /* parameters */
enum { USED }; /* a frame's data */

static int clock_init(struct swaplab_policy *policy)
{
	if (!policy->param[LOAD_BIT])
		policy->needs = SWAPLAB_NEEDS_REFERENCES;
	return 0;
}

static void clock_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[USED] = true;
}

static struct swaplab_frame *clock_choose(struct swaplab_policy *policy)
{
	/* One round clears every bit. Any that is set again by then does not count. */
	swaplab_repeat(policy->count) {
		struct swaplab_frame *frame = swaplab_front(policy);

		if (!frame)
			break;
		if (policy->param[LOAD_BIT] ? !swaplab_test_and_clear_young(frame) :
					      !frame->data[USED])
			break;
		frame->data[USED] = false;
		swaplab_enqueue(policy, frame);
		policy->passed++;
	}
	return swaplab_front(policy);
}

static void clock_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			     size_t size)
{
	scnprintf(buf, size, "%s", frame->data[USED] ? "used" : "");
}

static const struct swaplab_policy_ops clock_ops = {
	.name = "clock",
	.help = "a hand clears R as it goes round, and evicts the first page found clear",
	.group = "clock",
	.params = { [LOAD_BIT] = { "load_bit", "whether the loading reference sets R", 1, 0, 1 } },
	.sampled = true,
	.init = clock_init,
	.load = swaplab_enqueue,
	.touch = clock_touch,
	.choose = clock_choose,
	.hand = swaplab_front,
	.show_frame = clock_show_frame,
};

SWAPLAB_POLICY(clock, clock_ops);
