// SPDX-License-Identifier: GPL-2.0
/*
 * Not recently used. R and M sort the pages into four classes, 2R + M, and the
 * victim comes from the lowest: a page unused in this tick is unlikely to be
 * needed soon, and a clean one costs no write.
 *
 * A frame's rank is the class that it was last seen in. Frames seen with R
 * set are on a queue too, so that a tick visits only those.
 */
#include <swaplab/policy.h>

enum { YOUNG }; /* queues */
enum { DIRTY }; /* a frame's data: M, when last seen */

static u64 nru_class(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	bool young = swaplab_young(frame);

	if (young)
		swaplab_push(policy, YOUNG, frame);
	if (!frame->data[DIRTY])
		frame->data[DIRTY] = swaplab_dirty(frame);
	return 2ULL * young + frame->data[DIRTY];
}

static void assume_unused(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_unqueue(policy, frame);
	swaplab_rank(policy, frame, frame->data[DIRTY], frame->loaded);
}

static struct swaplab_frame *nru_choose(struct swaplab_policy *policy)
{
	return swaplab_settle(policy, nru_class);
}

static void nru_tick(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame;

	while ((frame = swaplab_oldest(policy, YOUNG)) && SWAPLAB_MAY_LOOP)
		assume_unused(policy, frame);
}

static void nru_cleaned(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[DIRTY] = false;
	assume_unused(policy, frame);
}

static const struct swaplab_policy_ops nru_ops = {
	.name = "nru",
	.help = "evicts from the lowest class 2R+M; each tick clears every R",
	.group = "clock",
	.ranks = true,
	.load = assume_unused,
	.choose = nru_choose,
	.tick = nru_tick,
	.cleaned = nru_cleaned,
};

SWAPLAB_POLICY(nru, nru_ops);
