// SPDX-License-Identifier: GPL-2.0
/*
 * Frames enter and leave the policy here. The policy's word is final: a victim
 * that cannot go yet is parked rather than offered to it again, so no policy has
 * to know of pins. Parked frames still take room, and go first when they can.
 */
#include "internal.h"

/* How many pinned frames a miss looks at again. Each has its turn in the end. */
#define PARKED_TRIES 4

/* Take a frame from its policy, which has @chosen it or not, and park it. */
void sl_dismiss(struct sl_frame *frame, bool chosen)
{
	sl_policy_remove(frame->space->policy, frame, chosen);
	sl_cancel_cleaning(frame);
	sl_move(frame, SL_PARKED);
}

/* Whatever the page's slot lacks is lost. Only a frame whose read has failed may be busy. */
void sl_frame_destroy(struct sl_frame *frame)
{
	struct sl_space *space = frame->space;

	if (frame->place == SL_RESIDENT)
		sl_dismiss(frame, false);
	sl_move(frame, SL_NOWHERE);
	sl_window_remove(frame);
	if (frame->flags & SL_PREFETCHED)
		sl_prefetch_wasted(frame);
	if (frame->number != SL_NO_ID) {
		sl_memory_free(frame);
		sl_ids_put(&space->pool->numbers, frame->number);
	}
	sl_map_set(space, sl_page(frame), sl_entry(frame->slot, frame->epoch));
	sl_frame_free(frame);
}

static bool move_to_buffer(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;
	bool dirty;

	if (frame->flags & SL_READING || !sl_mmu_unmap(frame))
		return false;
	sl_window_remove(frame);
	frame->flags &= ~SL_YOUNG;
	dirty = swaplab_dirty(&frame->view);
	sl_move(frame, dirty ? SL_DIRTY : SL_CLEAN);

	pool->victim = sl_page(frame);
	pool->stats.evictions++;
	trace_swaplab_evict(pool->id, frame->space->id, sl_page(frame), dirty);
	return true;
}

/* A frame that could not go waits at the end of its line. */
static void park_again(struct sl_frame *frame)
{
	sl_move(frame, sl_mmu_locked(frame) ? SL_LOCKED : SL_PARKED);
}

static bool evict_parked(struct sl_pool *pool, enum sl_place place, struct sl_space *only,
			 u32 tries)
{
	for (tries = min(tries, pool->count[place]); tries; tries--) {
		struct sl_frame *frame = sl_first_frame(&pool->list[place]);

		if ((!only || frame->space == only) && move_to_buffer(frame))
			return true;
		park_again(frame);
	}
	return false;
}

/* Where spaces have policies of their own, the largest gives way. */
static struct sl_policy *fullest_policy(struct sl_pool *pool)
{
	struct sl_policy *fullest = pool->policy;
	struct sl_space *space;

	if (pool->space_limit == U32_MAX)
		return fullest;
	list_for_each_entry(space, &pool->spaces, link)
		if (space->policy->view.count > fullest->view.count)
			fullest = space->policy;
	return fullest;
}

/* NULL if the policy has no frame left. */
static struct sl_frame *park_victim(struct sl_pool *pool, struct sl_space *only)
{
	struct sl_policy *policy = only ? only->policy : fullest_policy(pool);
	struct sl_frame *victim;

	if (!policy->view.count)
		return NULL;
	victim = sl_choose(pool, policy);
	if (pool->sample_size)
		sl_sample_note_victim(victim);
	else if (pool->settings.batch == 1)
		sl_look_ahead(policy, victim);
	sl_dismiss(victim, true);
	return victim;
}

static bool evict_victim(struct sl_frame *victim)
{
	struct sl_space *space = victim->space;

	if (move_to_buffer(victim))
		return true;
	if (!(victim->flags & SL_READING))
		sl_note_mistake(space->pool, space->policy, SL_PINNED_VICTIM);
	if (sl_mmu_locked(victim))
		sl_move(victim, SL_LOCKED);
	return false;
}

/* Evict one page, of @only if that is given. False means that the policy has none left. */
static bool evict(struct sl_pool *pool, struct sl_space *only, u32 parked_tries)
{
	struct sl_frame *victim;

	if (evict_parked(pool, SL_PARKED, only, parked_tries) ||
	    evict_parked(pool, SL_LOCKED, only, parked_tries))
		return true;
	do {
		victim = park_victim(pool, only);
	} while (victim && !evict_victim(victim));
	return victim;
}

static bool has_parked(const struct sl_pool *pool)
{
	return pool->count[SL_PARKED] || pool->count[SL_LOCKED];
}

/* All victims are chosen before any is unmapped, so that one TLB flush serves them all. */
static void evict_batch(struct sl_pool *pool)
{
	struct sl_frame *victim, *next;
	u32 left = pool->settings.batch;

	if (has_parked(pool) || sl_admitted(pool->count) < pool->capacity)
		return;
	while (left && park_victim(pool, NULL))
		left--;
	sl_mmu_unmap_ahead(&pool->list[SL_PARKED]);
	list_for_each_entry_safe(victim, next, &pool->list[SL_PARKED], link)
		evict_victim(victim);
}

bool sl_evict(struct sl_pool *pool)
{
	return evict(pool, NULL, pool->reading + PARKED_TRIES);
}

static void announce(struct sl_frame *frame)
{
	struct sl_policy *policy = frame->space->policy;

	if (frame->space->pool->sample_size)
		sl_sample(frame->space);
	if (policy->ops->miss)
		policy->ops->miss(&policy->view, frame->view.key);
}

static void enter(struct sl_frame *frame)
{
	struct sl_space *space = frame->space;
	struct sl_pool *pool = space->pool;

	while (sl_admitted(space->count) >= pool->space_limit &&
	       evict(pool, space, pool->reading + PARKED_TRIES))
		sl_relax();
	if (pool->settings.batch > 1)
		evict_batch(pool);
	while (sl_admitted(pool->count) >= pool->capacity && sl_evict(pool))
		sl_relax();

	sl_move(frame, SL_RESIDENT);
	frame->view.loaded = ++pool->loads;
	sl_policy_load(space->policy, frame);
}

/* Make a frame resident. If too much is pinned to make room, the pool runs over. */
void sl_admit(struct sl_frame *frame)
{
	announce(frame);
	enter(frame);
}

/* Any other eviction by this miss would pass a late one, and change their order in the buffer. */
static bool needs_one_batch(const struct sl_pool *pool)
{
	return sl_admitted(pool->count) == pool->capacity && !has_parked(pool) &&
	       pool->space_limit == U32_MAX && !pool->prefetcher;
}

/* Appends @victim to a chain at @tail, and returns the new tail. */
static struct sl_frame **begin_eviction(struct sl_frame **tail, struct sl_frame *victim)
{
	victim->flags |= SL_LEAVING;
	victim->space->leaving++;
	victim->space->pool->leaving++;
	sl_move(victim, SL_CLEAN);
	victim->next = NULL;
	*tail = victim;
	return &victim->next;
}

/*
 * An unmap waits for every CPU that runs the program, and those would in turn wait
 * for the lock. So this is sl_admit() with the same calls to the policy, but it may
 * return a chain of victims that are still mapped, for sl_end_eviction().
 *
 * A miss that needs one of their frames sleeps, and an idle CPU is not interrupted.
 * So a batch costs a CPU with such misses one wake-up, in place of a flush for each victim.
 */
struct sl_frame *sl_admit_early(struct sl_frame *frame)
{
	struct sl_frame *victims = NULL, **tail = &victims, *victim;
	struct sl_pool *pool = frame->space->pool;
	u32 left;

	announce(frame);
	left = needs_one_batch(pool) ? pool->settings.batch : 0;
	for (; left && (victim = park_victim(pool, NULL)); left--) {
		if (!(victim->flags & SL_BUSY) && sl_mmu_would_unmap(victim))
			tail = begin_eviction(tail, victim);
		else
			evict_victim(victim);
	}
	enter(frame);
	return victims;
}

/* One that got pinned meanwhile is parked, and sl_give_memory() finds another. */
void sl_end_eviction(struct sl_frame *victims)
{
	struct sl_pool *pool = victims->space->pool;
	struct sl_frame *victim;

	sl_mmu_unmap_unlocked(victims);
	sl_for_each_in_batch(victim, victims) {
		if (!move_to_buffer(victim))
			park_again(victim);
		victim->flags &= ~SL_LEAVING;
		victim->space->leaving--;
		pool->leaving--;
	}
	sl_wake(pool);
}

/* Each parked frame gets one try. Another for every eviction would take quadratic time. */
static void evict_down_to(struct sl_pool *pool, struct sl_space *only, u32 limit)
{
	const u32 *count = only ? only->count : pool->count;

	for (enum sl_place place = SL_PARKED; place >= SL_LOCKED; place--) {
		for (u32 left = pool->count[place]; left && sl_admitted(count) > limit; left--) {
			evict_parked(pool, place, only, 1);
			sl_relax();
		}
	}
	while (sl_admitted(count) > limit && evict(pool, only, 0))
		sl_relax();
}

void sl_evict_excess(struct sl_pool *pool)
{
	struct sl_space *space;

	list_for_each_entry(space, &pool->spaces, link)
		evict_down_to(pool, space, pool->space_limit);
	evict_down_to(pool, NULL, pool->capacity);
}
