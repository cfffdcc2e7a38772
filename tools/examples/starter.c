// SPDX-License-Identifier: GPL-2.0
/*
 * A clock with a memory. A page gains a credit when the hand finds it used, and
 * loses one when it does not. The first to lose its last is the victim.
 *
 *	swaplab sim --policy ./starter.c,clock,opt --frames 20 --workload zipf
 *	swaplab policy check starter.c
 *	sudo swaplab policy load starter.c	(as a module; with --bpf, as BPF)
 *
 * <swaplab/policy.h> has the other hooks, and <swaplab/helpers.h> all that they may call.
 */
#include <swaplab/policy.h>

enum { MAX_CREDIT }; /* in policy->param[] */
enum { CREDIT }; /* in frame->data[], which is zero at load() */

/* A page has come in. It goes to the back of queue 0, and the core takes it off when it leaves. */
static void load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, 0, frame);
}

/* Name the victim. A running program may set R again at any time, so the loop has a bound. */
static struct swaplab_frame *choose(struct swaplab_policy *policy)
{
	u64 most = policy->param[MAX_CREDIT], steps = (most + 1) * policy->count;

	swaplab_repeat(steps) {
		struct swaplab_frame *frame = swaplab_oldest(policy, 0);

		if (!frame) /* never, but BPF's verifier cannot know that */
			break;
		if (swaplab_test_and_clear_young(frame))
			frame->data[CREDIT] = min(frame->data[CREDIT] + 1, most);
		else if (frame->data[CREDIT] > 1)
			frame->data[CREDIT]--;
		else
			return frame;
		swaplab_push(policy, 0, frame);
		policy->passed++;
	}
	return swaplab_oldest(policy, 0);
}

static const struct swaplab_policy_ops ops = {
	.name = "starter",
	.help = "a clock in which pages that are used again and again earn more rounds",
	/* The key, what it means, the default, the least and the most. */
	.params = { [MAX_CREDIT] = { "credit", "the most rounds that a page can earn", 3, 1, 16 } },
	.load = load,
	.choose = choose,
};

SWAPLAB_POLICY(starter, ops);
