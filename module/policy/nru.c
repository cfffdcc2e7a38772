// SPDX-License-Identifier: GPL-2.0
/*
 * Not recently used. R and M sort the pages into four classes, 2R + M, and the
 * victim comes from the lowest: a page unused in this tick is unlikely to be
 * needed soon, and a clean one costs no write.
 *
 * The heap holds the class that each frame was last seen in. Frames seen with R
 * set are on a queue too, so that a tick visits only those.
 */
#include <swaplab/heap.h>
#include <swaplab/queue.h>

enum { DIRTY }; /* a frame's data: M, when last seen */

struct nru {
	struct swaplab_heap heap;
	struct swaplab_queue young;
};

static int nru_init(struct swaplab_policy *policy)
{
	struct nru *nru = policy->state;

	swaplab_queue_init(&nru->young, "young");
	return 0;
}

static u64 nru_class(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct nru *nru = policy->state;
	bool young = swaplab_young(frame);

	if (young)
		swaplab_queue_push(&nru->young, frame);
	if (!frame->data[DIRTY])
		frame->data[DIRTY] = swaplab_dirty(frame);
	return 2ULL * young + frame->data[DIRTY];
}

static void assume_unused(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct nru *nru = policy->state;

	swaplab_queue_del(frame);
	swaplab_heap_set(&nru->heap, frame, frame->data[DIRTY], frame->loaded);
}

static struct swaplab_frame *nru_choose(struct swaplab_policy *policy)
{
	struct nru *nru = policy->state;

	return swaplab_heap_settle(&nru->heap, policy, nru_class);
}

static void nru_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	struct nru *nru = policy->state;

	swaplab_queue_del(frame);
	swaplab_heap_del(&nru->heap, frame);
}

static void nru_tick(struct swaplab_policy *policy)
{
	struct nru *nru = policy->state;

	while (nru->young.count)
		assume_unused(policy, swaplab_queue_oldest(&nru->young));
}

static void nru_cleaned(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[DIRTY] = false;
	assume_unused(policy, frame);
}

static const struct swaplab_policy_ops nru_ops = {
	.name = "nru",
	.help = "evicts from the lowest class 2R+M; each tick clears every R",
	.state_size = sizeof(struct nru),
	.init = nru_init,
	.exit = swaplab_heap_exit,
	.resize = swaplab_heap_resize,
	.load = assume_unused,
	.choose = nru_choose,
	.remove = nru_remove,
	.tick = nru_tick,
	.cleaned = nru_cleaned,
};

SWAPLAB_POLICY(nru, nru_ops);
