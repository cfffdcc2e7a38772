// SPDX-License-Identifier: GPL-2.0
/*
 * Clock that prefers a clean victim, which costs no write. The hand clears R up
 * to the first unused frame. If that is dirty, the rest of the round is searched
 * for one that is unused and clean, with no more bits cleared.
 *
 * With every page dirty, that search would cover the whole ring at each miss. So
 * it visits only the candidates: frames that may be (R,M) = (0,0). A frame found
 * otherwise stays so until the hand clears its R or it is cleaned, and is no
 * candidate until then. Candidates are ranked in the order that the hand
 * will reach them: by lap, then by place in the ring.
 */
#include <swaplab/policy.h>

enum { RING }; /* queues */
enum { PLACE }; /* a frame's data: rises along the ring, from 1 */

struct enhanced {
	struct swaplab_frame *hand; /* NULL at the end of a lap */
	u64 lap;
	u64 places; /* given out so far */
	u64 vacant; /* the last victim's place, just behind the hand, or 0 */
};

static struct swaplab_frame *enhanced_hand(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	return clock->hand ?: swaplab_oldest(policy, RING);
}

/* The frame at the hand, after starting a new lap if the last one is over. */
static struct swaplab_frame *wrap(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	clock->lap += !clock->hand;
	clock->hand = enhanced_hand(policy);
	return clock->hand;
}

static void nominate(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct enhanced *clock = policy->state;
	bool behind = !clock->hand || frame->data[PLACE] < clock->hand->data[PLACE];

	swaplab_rank(policy, frame, clock->lap + behind, frame->data[PLACE]);
}

static void enhanced_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct enhanced *clock = policy->state;

	frame->data[PLACE] = clock->vacant ?: ++clock->places;
	if (clock->vacant && clock->hand)
		swaplab_push_before(policy, clock->hand, frame);
	else
		swaplab_push(policy, RING, frame);
	clock->vacant = 0;
	nominate(policy, frame);
}

/* Clear R up to the first unused frame. Returns false if a whole round met none. */
static bool sweep(struct swaplab_policy *policy)
{
	struct enhanced *clock = policy->state;

	swaplab_repeat(policy->count) {
		struct swaplab_frame *frame = wrap(policy);

		if (!swaplab_test_and_clear_young(frame))
			return true;
		clock->hand = swaplab_newer(policy, frame);
		nominate(policy, frame);
		policy->passed++;
	}
	return false;
}

/* Move the hand to the first unused, clean frame before @place of @lap, if there is one. */
static void seek_clean(struct swaplab_policy *policy, u64 lap, u64 place)
{
	struct enhanced *clock = policy->state;

	for (struct swaplab_frame *next; (next = swaplab_lowest(policy)); policy->passed++) {
		u64 its_lap = swaplab_rank_of(policy, next);

		if (its_lap > lap || (its_lap == lap && next->data[PLACE] >= place))
			return;
		if (!swaplab_dirty(next) && !swaplab_young(next)) {
			clock->hand = next;
			clock->lap = its_lap;
			return;
		}
		swaplab_unrank(policy, next);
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
	return clock->hand;
}

static void enhanced_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			    bool evicted)
{
	struct enhanced *clock = policy->state;

	if (clock->hand == frame)
		clock->hand = swaplab_newer(policy, frame);
	if (evicted)
		clock->vacant = frame->data[PLACE];
}

static const struct swaplab_policy_ops enhanced_ops = {
	.name = "enhanced-clock",
	.help = "clock that looks one round ahead for a victim that is clean",
	.group = "clock",
	.state_size = sizeof(struct enhanced),
	.ranks = true,
	.load = enhanced_load,
	.choose = enhanced_choose,
	.remove = enhanced_remove,
	.cleaned = nominate,
	.hand = enhanced_hand,
};

SWAPLAB_POLICY(enhanced_clock, enhanced_ops);
