// SPDX-License-Identifier: GPL-2.0
/*
 * Each page has a register of its last few R bits, the latest on top. As a
 * number it orders pages by their last use, to within a tick, and then by the
 * uses before that: lru for the recent past, at the cost of sampling.
 *
 * A register of zero stays zero until its page is used, so a tick visits only
 * the warm frames: those with a bit set, in the register or seen in R.
 */
#include <swaplab/policy.h>

enum { WIDTH }; /* parameters */
enum { WARM }; /* queues */
enum { REGISTER }; /* a frame's data. From sample() to tick(), R is just above its top bit. */

static u64 aging_rank(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (!swaplab_young(frame))
		return frame->data[REGISTER];
	swaplab_push(policy, WARM, frame);
	return frame->data[REGISTER] | BIT_ULL(policy->param[WIDTH]);
}

static void assume_unused(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, frame->data[REGISTER], frame->loaded);
}

static struct swaplab_frame *aging_choose(struct swaplab_policy *policy)
{
	return swaplab_settle(policy, aging_rank);
}

static void aging_sample(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[REGISTER] |= BIT_ULL(policy->param[WIDTH]);
	swaplab_push(policy, WARM, frame);
}

static void aging_tick(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame, *next;

	for (frame = swaplab_oldest(policy, WARM); frame && SWAPLAB_MAY_LOOP; frame = next) {
		next = swaplab_newer(policy, frame);
		frame->data[REGISTER] >>= 1;
		assume_unused(policy, frame);
		if (!frame->data[REGISTER])
			swaplab_unqueue(policy, frame);
	}
}

/* In binary, as textbooks print it, or in hexadecimal if that does not fit. */
static void aging_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			     size_t size)
{
	u32 bits = policy->param[WIDTH];

	if (bits >= size) {
		scnprintf(buf, size, "%llx", frame->data[REGISTER]);
		return;
	}
	while (bits--)
		*buf++ = frame->data[REGISTER] & BIT_ULL(bits) ? '1' : '0';
	*buf = '\0';
}

static const struct swaplab_policy_ops aging_ops = {
	.name = "aging",
	.help = "each tick shifts R into a register; evicts the page with the lowest",
	.group = "clock",
	.params = { [WIDTH] = { "bits", "the width of the register", 8, 1, 63 } },
	.ranks = true,
	.load = assume_unused,
	.choose = aging_choose,
	.sample = aging_sample,
	.tick = aging_tick,
	.show_frame = aging_show_frame,
};

SWAPLAB_POLICY(aging, aging_ops);
