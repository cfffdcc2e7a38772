// SPDX-License-Identifier: GPL-2.0
/*
 * Zhang and others' SIEVE. It is clock, except that a new page joins the end of
 * the queue and not the place just behind the hand. Survivors gather at the old
 * end while the hand works among the new pages, so a page that is used only once
 * goes soon. As in car, the bit must be clear after the loading reference.
 */
#include <swaplab/policy.h>

enum { HAND }; /* cursors. At NULL, the hand is at whichever frame is oldest. */
enum { USED }; /* a frame's data */

static struct swaplab_frame *sieve_hand(struct swaplab_policy *policy)
{
	return swaplab_cursor(policy, HAND) ?: swaplab_front(policy);
}

static void sieve_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[USED] = true;
}

static struct swaplab_frame *sieve_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame;

	while ((frame = sieve_hand(policy)) && frame->data[USED] && SWAPLAB_MAY_LOOP) {
		frame->data[USED] = false;
		swaplab_cursor_after(policy, HAND, frame);
		policy->passed++;
	}
	return frame;
}

static void sieve_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			     size_t size)
{
	scnprintf(buf, size, "%s", frame->data[USED] ? "used" : "");
}

static const struct swaplab_policy_ops sieve_ops = {
	.name = "sieve",
	.help = "a hand goes from old pages to new, evicting unused ones; survivors stay in place",
	.group = "scan-resistant",
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.load = swaplab_enqueue,
	.touch = sieve_touch,
	.choose = sieve_choose,
	.hand = sieve_hand,
	.show_frame = sieve_show_frame,
};

SWAPLAB_POLICY(sieve, sieve_ops);
