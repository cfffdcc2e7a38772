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
enum { HAND }; /* cursors. It is at NULL at the end of a lap. */
enum { PLACE }; /* a frame's data: rises along the ring, from 1 */

/* The policy's data */
enum {
	LAP,
	PLACES, /* given out so far */
	VACANT, /* the last victim's place, just behind the hand, or 0 */
};

static struct swaplab_frame *enhanced_hand(struct swaplab_policy *policy)
{
	return swaplab_cursor(policy, HAND) ?: swaplab_oldest(policy, RING);
}

/* The frame at the hand, after starting a new lap if the last one is over. */
static struct swaplab_frame *wrap(struct swaplab_policy *policy)
{
	struct swaplab_frame *hand = swaplab_cursor(policy, HAND);

	if (hand)
		return hand;
	policy->data[LAP]++;
	hand = swaplab_oldest(policy, RING);
	if (hand)
		swaplab_cursor_set(policy, HAND, hand);
	return hand;
}

static void nominate(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct swaplab_frame *hand = swaplab_cursor(policy, HAND);
	bool behind = !hand || frame->data[PLACE] < hand->data[PLACE];

	swaplab_rank(policy, frame, policy->data[LAP] + behind, frame->data[PLACE]);
}

static void enhanced_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct swaplab_frame *hand = swaplab_cursor(policy, HAND);

	frame->data[PLACE] = policy->data[VACANT] ?: ++policy->data[PLACES];
	if (policy->data[VACANT] && hand)
		swaplab_push_before(policy, hand, frame);
	else
		swaplab_push(policy, RING, frame);
	policy->data[VACANT] = 0;
	nominate(policy, frame);
}

/* Clear R up to the first unused frame. Returns false if a whole round met none. */
static bool sweep(struct swaplab_policy *policy)
{
	swaplab_repeat(policy->count) {
		struct swaplab_frame *frame = wrap(policy);

		if (!frame || !swaplab_test_and_clear_young(frame))
			return true;
		swaplab_cursor_after(policy, HAND, frame);
		nominate(policy, frame);
		policy->passed++;
	}
	return false;
}

/* Move the hand to the first unused, clean frame before @place of @lap, if there is one. */
static void seek_clean(struct swaplab_policy *policy, u64 lap, u64 place)
{
	struct swaplab_frame *next;

	for (; (next = swaplab_lowest(policy)) && SWAPLAB_MAY_LOOP; policy->passed++) {
		u64 its_lap = swaplab_rank_of(policy, next);

		if (its_lap > lap || (its_lap == lap && next->data[PLACE] >= place))
			return;
		if (!swaplab_dirty(next) && !swaplab_young(next)) {
			swaplab_cursor_set(policy, HAND, next);
			policy->data[LAP] = its_lap;
			return;
		}
		swaplab_unrank(policy, next);
	}
}

static struct swaplab_frame *enhanced_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *first = wrap(policy);
	u64 last_lap = policy->data[LAP] + 1;

	if (!first)
		return NULL;
	if (!sweep(policy))
		last_lap++;
	wrap(policy);
	seek_clean(policy, last_lap, first->data[PLACE]);
	return swaplab_cursor(policy, HAND);
}

static void enhanced_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			    bool evicted)
{
	if (evicted)
		policy->data[VACANT] = frame->data[PLACE];
}

static const struct swaplab_policy_ops enhanced_ops = {
	.name = "enhanced-clock",
	.help = "clock that looks one round ahead for a victim that is clean",
	.group = "clock",
	.ranks = true,
	.load = enhanced_load,
	.choose = enhanced_choose,
	.remove = enhanced_remove,
	.cleaned = nominate,
	.hand = enhanced_hand,
};

SWAPLAB_POLICY(enhanced_clock, enhanced_ops);
