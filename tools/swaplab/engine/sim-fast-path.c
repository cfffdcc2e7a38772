// SPDX-License-Identifier: GPL-2.0
/*
 * With no mechanism, no pins and no waiting, most of the core's work for a miss
 * cancels out: the victim passes through three lists only to hand its frame on.
 * Here the new page takes that frame in place, and the window is a comparison. The
 * policy gets the same calls, and a selftest holds every counter against the core's.
 */
#include "engine/sim-fast-path.h"

#include <core/internal.h>

#include "trace/trace.h"
#include "util/util.h"

#define AHEAD 6
#define CACHED_PAGES 4096

bool settings_are_plain(const struct sl_settings *settings)
{
	return !settings->buffer && !sl_prefetches(settings) && settings->cluster == 1 &&
	       settings->batch == 1 && !settings->resident_max && !settings->store_max &&
	       settings->tracking.word < SL_TRACK_WINDOW;
}

void fast_path_begin(struct fast_path *fast_path, struct sim_space *space)
{
	struct sl_pool *pool = space->core.pool;

	*fast_path = (struct fast_path){ space, pool->window_size, U32_MAX };
	sl_set_tracking(pool, 0, 0);
	advise_huge_pages(space->map, space->pages * sizeof(*space->map));
	advise_huge_pages(space->frames,
			  min(space->pages, 2 * pool->capacity) * sizeof(*space->frames));
}

static int write_back(struct sl_pool *pool, struct sl_frame *frame)
{
	if (frame->slot == SL_NO_SLOT) {
		if (sl_ids_take(&pool->slots, 1, pool->store_size, &frame->slot) < 0)
			return -ENOMEM;
		frame->space->stored++;
	}
	pool->stats.writebacks++;
	pool->stats.store_writes++;
	pool->stats.write_waits++;
	return 0;
}

/* The frames behind a victim in its queue are likely to follow it. The next is here by now. */
static inline void fetch_next_victim(const struct sl_policy *policy, const struct sl_frame *victim)
{
	const struct sl_frame *frame;

	if (victim->queue == policy->queues)
		return;
	frame = list_entry(victim->link.next->next, struct sl_frame, link);
	__builtin_prefetch(frame);
	__builtin_prefetch(&frame->link);
	__builtin_prefetch(&frame->queue);
}

/* A miss in a full pool. Returns the page's frame, or NULL if memory ran out. */
static inline struct sl_frame *replace(struct sl_pool *pool, struct sim_space *space, u32 page)
{
	struct sl_policy *policy = pool->policy;
	u64 key = sl_policy_key(&space->core, page);
	void *entry = space->map[page];
	struct sl_frame *frame;

	if (policy->ops->miss)
		policy->ops->miss(&policy->view, key);
	frame = sl_choose(pool, policy);
	fetch_next_victim(policy, frame);
	sl_policy_remove(policy, frame, true);
	if (unlikely(pool->nr_to_clean))
		sl_cancel_cleaning(frame);
	if (frame->pte & PTE_DIRTY && write_back(pool, frame)) {
		sl_policy_load(policy, frame);
		return NULL;
	}
	pool->victim = sl_page(frame);
	space->map[sl_page(frame)] = sl_entry(frame->slot, frame->epoch);

	space->map[page] = frame;
	frame->view.key = key;
	frame->key = sl_key(&space->core, page);
	frame->view.loaded = ++pool->loads;
	frame->slot = sl_entry_slot(entry);
	frame->flags = SL_YOUNG;
	frame->pte = 0;
	sl_policy_load(policy, frame);
	if (unlikely(pool->nr_to_clean))
		sl_start_writes(pool);

	pool->pages += !entry;
	pool->stats.faults++;
	pool->stats.misses++;
	pool->stats.compulsory += !entry;
	pool->stats.evictions++;
	pool->stats.store_reads += frame->slot != SL_NO_SLOT;
	return frame;
}

/* A large pool misses the CPU's cache. Asking for what is no address would cost a page walk. */
static inline void fetch_ahead(const struct sim_space *space, const u32 *refs)
{
	const void *entry = space->map[ref_id(refs[AHEAD])];

	__builtin_prefetch(&space->map[ref_id(refs[2 * AHEAD])]);
	__builtin_prefetch(sl_entry_is_frame(entry) ? entry : space);
}

int fast_path_run(struct fast_path *fast_path, const u32 *refs, const u32 *next_uses, u32 count)
{
	struct sim_space *space = fast_path->space;
	struct sl_pool *pool = space->core.pool;
	struct sl_policy *policy = pool->policy;
	bool touches = policy->needs != SWAPLAB_NEEDS_BITS;
	bool ticks = sl_wants_ticks(pool);
	u32 previous = fast_path->previous;
	u32 fetching = space->pages > CACHED_PAGES && count > 2 * AHEAD ? count - 2 * AHEAD : 0;
	u64 changes = 0;
	int err = 0;

	for (u32 i = 0; i < count && !err; previous = ref_id(refs[i++])) {
		u32 page = ref_id(refs[i]);
		struct sl_frame *frame = space->map[page];
		unsigned long bits = PTE_PRESENT | PTE_YOUNG | ref_writes(refs[i]) * PTE_DIRTY;
		enum swaplab_access_kind kind = SWAPLAB_ACCESS_READ + ref_writes(refs[i]);

		if (i < fetching)
			fetch_ahead(space, refs + i);
		if (next_uses)
			sim_set_next_use(space, page, next_uses[i]);
		if (sl_entry_is_frame(frame)) {
			changes += page != previous;
			/* A repeat is reported after its access, and a fault comes before. */
			frame->pte |= page == previous ? bits : 0;
			if (touches) {
				policy->view.access.kind = page == previous ?
								   SWAPLAB_ACCESS_UNKNOWN :
								   kind;
				sl_policy_touch(policy, frame);
			}
		} else if (likely(pool->count[SL_RESIDENT] == pool->capacity)) {
			policy->view.access.kind = kind;
			frame = replace(pool, space, page);
			if (!frame)
				return -ENOMEM;
		} else {
			err = sim_access_slow(space, page, ref_writes(refs[i]));
			continue;
		}
		frame->pte |= bits;
		if (ticks)
			sim_list_young(space, page);
	}
	fast_path->previous = previous;
	policy->view.access.kind = SWAPLAB_ACCESS_UNKNOWN;
	if (fast_path->exact) {
		pool->stats.faults += changes;
		pool->stats.tracking_faults += changes;
	}
	return err;
}
