// SPDX-License-Identifier: GPL-2.0
/*
 * Clock that prefers a clean victim, which costs no write. The hand clears R up
 * to the first unused frame. If that is dirty, the rest of the round is searched
 * for one that is unused and clean, with no more bits cleared.
 *
 * With every page dirty, that search would cover the whole ring at each miss. So
 * it visits only the candidates: frames that may be (R,M) = (0,0). A frame found
 * otherwise stays so until the hand clears its R or it is cleaned, and is no
 * candidate until then. Candidates wait in a heap, in the order that the hand
 * will reach them: by lap, then by place in the ring.
 */
#include <swaplab/heap.h>

enum { PLACE }; /* a frame's data: rises along the queue, from 1 */

struct enhanced {
	struct swaplab_heap candidates;
	struct list_head *hand; /* a frame's link, or the queue's head at the end of a lap */
	u64 lap;
	u64 places; /* given out so far */
	u64 vacant; /* the last victim's place, just behind the hand, or 0 */
};

static int enhanced_init(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	clock->hand = &policy->queue;
	return 0;
}

static struct swaplab_frame *enhanced_hand(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	if (clock->hand == &policy->queue)
		return swaplab_front(policy);
	return list_entry(clock->hand, struct swaplab_frame, link);
}

/* The frame at the hand, after starting a new lap if the last one is over. */
static struct swaplab_frame *wrap(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	if (clock->hand == &policy->queue) {
		clock->hand = clock->hand->next;
		clock->lap++;
	}
	return enhanced_hand(policy);
}

static void nominate(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct enhanced *clock = policy->state;
	bool behind = clock->hand == &policy->queue ||
		      frame->data[PLACE] < enhanced_hand(policy)->data[PLACE];

	swaplab_heap_set(&clock->candidates, frame, clock->lap + behind, frame->data[PLACE]);
}

static void enhanced_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct enhanced *clock = policy->state;

	frame->data[PLACE] = clock->vacant ?: ++clock->places;
	list_add_tail(&frame->link, clock->vacant ? clock->hand : &policy->queue);
	clock->vacant = 0;
	nominate(policy, frame);
}

/* Clear R up to the first unused frame. Returns false if a whole round met none. */
static bool sweep(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	for (u32 left = policy->count; left; left--) {
		struct swaplab_frame *frame = wrap(policy);

		if (!swaplab_test_and_clear_young(frame))
			return true;
		clock->hand = clock->hand->next;
		nominate(policy, frame);
		policy->passed++;
	}
	return false;
}

/* Move the hand to the first unused, clean frame before @place of @lap, if there is one. */
static void seek_clean(struct swaplab_policy *policy, u64 lap, u64 place)
{
	struct enhanced *clock = policy->state;

	while (clock->candidates.count) {
		struct swaplab_heap_entry next = clock->candidates.entry[0];

		if (next.rank > lap || (next.rank == lap && next.tie >= place))
			return;
		if (!swaplab_dirty(next.frame) && !swaplab_young(next.frame)) {
			clock->hand = &next.frame->link;
			clock->lap = next.rank;
			return;
		}
		swaplab_heap_del(&clock->candidates, next.frame);
		policy->passed++;
	}
}

static struct swaplab_frame *enhanced_choose(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;
	u64 start = wrap(policy)->data[PLACE];
	u64 last_lap = clock->lap + 1;

	if (!sweep(policy))
		last_lap++;
	wrap(policy);
	seek_clean(policy, last_lap, start);
	return enhanced_hand(policy);
}

static void enhanced_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			    bool evicted)
{
	struct enhanced *clock = policy->state;

	if (clock->hand == &frame->link)
		clock->hand = clock->hand->next;
	if (evicted)
		clock->vacant = frame->data[PLACE];
	list_del(&frame->link);
	swaplab_heap_del(&clock->candidates, frame);
}

static const struct swaplab_policy_ops enhanced_ops = {
	.name = "enhanced-clock",
	.help = "clock that looks one round ahead for a victim that is clean",
	.state_size = sizeof(struct enhanced),
	.init = enhanced_init,
	.exit = swaplab_heap_exit,
	.resize = swaplab_heap_resize,
	.load = enhanced_load,
	.choose = enhanced_choose,
	.remove = enhanced_remove,
	.cleaned = nominate,
	.hand = enhanced_hand,
};

SWAPLAB_POLICY(enhanced_clock, enhanced_ops);
