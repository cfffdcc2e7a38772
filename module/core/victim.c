// SPDX-License-Identifier: GPL-2.0
/* A policy names a victim, and the core checks it. A wrong answer costs a good choice, no more. */
#include "internal.h"

void sl_note_mistake(struct sl_pool *pool, struct sl_policy *policy, enum sl_mistake mistake)
{
	static const char *const what[] = {
		[SL_NO_VICTIM] = "named no victim, so the core chose one; see stats/fallbacks",
		[SL_NOT_RESIDENT] =
			"named a victim that it does not hold, so the core chose one; see stats/fallbacks",
		[SL_PINNED_VICTIM] =
			"named a pinned victim, so another goes first; see stats/pinned_victims",
		[SL_LOST_GHOST] =
			"has no memory to remember a page, so its choices may differ; see stats/fallbacks",
		[SL_NO_INSTANCE] =
			"could not start for a space, so a miss had no prefetch; see stats/fallbacks",
	};

	if (mistake == SL_PINNED_VICTIM)
		pool->stats.pinned_victims++;
	else
		pool->stats.fallbacks++;
	if (!(policy->mistakes & BIT(mistake)))
		sl_log(pool, policy->ops->name, what[mistake]);
	policy->mistakes |= BIT(mistake);
}

/* @space has one. Going round in page order takes constant time on average. */
static struct sl_frame *next_resident(struct sl_space *space)
{
	for (;;) {
		struct sl_frame *frame = sl_next_frame(space, space->hand);

		space->hand = frame ? sl_page(frame) + 1 : 0;
		if (frame && frame->place == SL_RESIDENT)
			return frame;
	}
}

static struct sl_frame *fall_back(struct sl_pool *pool, struct sl_policy *policy)
{
	struct sl_space *space, *largest = list_first_entry(&pool->spaces, struct sl_space, link);

	list_for_each_entry(space, &pool->spaces, link)
		if (space->policy == policy &&
		    (largest->policy != policy ||
		     space->count[SL_RESIDENT] > largest->count[SL_RESIDENT]))
			largest = space;
	return next_resident(largest);
}

/* The frame that a hook has named, or NULL unless @policy holds it. */
struct sl_frame *sl_held_frame(struct sl_pool *pool, struct sl_policy *policy,
			       struct swaplab_frame *answer)
{
	struct sl_frame *frame = answer ? sl_frame_of(answer) : NULL;

	/* Only an external policy's answer can be a wild pointer, and that is dear to rule out. */
	if (likely(frame && (!policy->external || sl_frame_exists(pool, frame)) &&
		   frame->place == SL_RESIDENT && frame->space->policy == policy))
		return frame;
	return NULL;
}

/* One of the frames that @policy holds, which are not none. */
struct sl_frame *sl_choose(struct sl_pool *pool, struct sl_policy *policy)
{
	struct swaplab_frame *answer = policy->ops->choose(&policy->view);
	struct sl_frame *victim = sl_held_frame(pool, policy, answer);

	pool->stats.scanned += policy->view.passed + 1;
	policy->view.passed = 0;
	if (unlikely(policy->lost_ghost)) {
		policy->lost_ghost = false;
		sl_note_mistake(pool, policy, SL_LOST_GHOST);
	}
	if (likely(victim))
		return victim;
	sl_note_mistake(pool, policy, answer ? SL_NOT_RESIDENT : SL_NO_VICTIM);
	return fall_back(pool, policy);
}
