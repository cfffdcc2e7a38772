// SPDX-License-Identifier: GPL-2.0
/*
 * One frame's bits and mappings: see core/machine.h. Whatever removes a PTE, be
 * it eviction, munmap() or exit, moves its dirty and young bits to the folio's dirty
 * and referenced flags. M and R are therefore the flag or any PTE's bit. A pin for
 * writing sets the dirty flag too, and the flag stays for as long as the pin does.
 */
#include <linux/pagemap.h>
#include <linux/rmap.h>

#include "internal.h"
#include "store/store.h"

static bool clear_young_ptes(struct sl_frame *frame)
{
	unsigned long found = 0;
	const struct sl_walk walk = sl_walk_of(frame, &found);

	if (folio_mapped(frame->folio))
		sl_clear_young(&walk);
	return found;
}

/* For both bits the PTEs come first, since one may be on its way from there to the flag. */
bool sl_mmu_young(struct sl_frame *frame, bool clear)
{
	bool young = clear ? clear_young_ptes(frame) : sl_any_pte(frame, SL_READ_YOUNG);

	return (clear ? sl_take_referenced(frame) : folio_test_referenced(frame->folio)) || young;
}

/* One walk serves the first of the frames in *@left, and all others of them that lie near it. */
static u32 clear_young_nearby(const struct sl_group *group, unsigned long *left)
{
	struct sl_frame *leader = group->frame[__ffs(*left)];
	u64 base = round_down(leader->key, SL_SCAN_PAGES);
	DECLARE_BITMAP(wanted, SL_SCAN_PAGES) = {};
	DECLARE_BITMAP(found, SL_SCAN_PAGES) = {};
	struct sl_walk walk = { sl_kspace_of(leader->space), base, SL_SCAN_PAGES, wanted, found };
	unsigned long near = 0, i;
	u32 young = 0;

	for_each_set_bit(i, left, SL_GROUP_FRAMES) {
		if (group->frame[i]->key - base < SL_SCAN_PAGES) {
			__set_bit(group->frame[i]->key - base, wanted);
			walk.borrowed |= !!(group->frame[i]->flags & SL_BORROWED);
			near |= BIT(i);
		}
	}
	*left &= ~near;
	if (is_power_of_2(near))
		return sl_mmu_young(leader, true) ? near : 0;

	sl_clear_young(&walk);
	for_each_set_bit(i, &near, SL_GROUP_FRAMES)
		if (sl_take_referenced(group->frame[i]) ||
		    test_bit(group->frame[i]->key - base, found))
			young |= BIT(i);
	return young;
}

u32 sl_mmu_clear_young(const struct sl_group *group)
{
	unsigned long left = BIT(group->count) - 1;
	u32 young = 0;

	while (left)
		young |= clear_young_nearby(group, &left);
	return young;
}

bool sl_mmu_flush_is_due(struct sl_pool *pool)
{
	return sl_kpool_of(pool)->tlb.count;
}

static void dirty_if_pinned(struct folio *folio)
{
	if (folio_maybe_dma_pinned(folio))
		folio_set_dirty(folio);
}

bool sl_mmu_dirty(struct sl_frame *frame)
{
	dirty_if_pinned(frame->folio);
	return sl_any_pte(frame, SL_READ_DIRTY) || folio_test_dirty(frame->folio);
}

void sl_mmu_clean(struct sl_frame *frame)
{
	struct folio *folio = frame->folio;

	/* A victim, as a rule: with no reference but ours, nothing can dirty it. */
	if (frame->place > SL_PARKED) {
		folio_clear_dirty(folio);
		return;
	}
	folio_lock(folio);
	/* folio_mkclean() would not find the VMAs of private memory. */
	if (sl_kspace_of(frame->space)->mapping != folio->mapping) {
		if (sl_any_pte(frame, SL_READ_YOUNG))
			sl_found_young(frame);
		sl_unmap_frame(frame);
	}
	/* The flag goes first: a dirty PTE that is removed in between then sets it again. */
	folio_clear_dirty(folio);
	folio_mkclean(folio);
	dirty_if_pinned(folio);
	folio_unlock(folio);
}

/* The folio's own flag will not do: it goes with the first munlock(), and with any unmap. */
bool sl_mmu_locked(struct sl_frame *frame)
{
	return !(frame->flags & SL_PREFETCHED) && sl_page_is_locked(frame);
}

bool sl_mmu_hide(struct sl_frame *frame)
{
	if (sl_livelock_holds(frame))
		return false;
	folio_lock(frame->folio);
	sl_unmap_frame(frame);
	folio_unlock(frame->folio);
	return true;
}

/* The frame has one reference, and so has a slot that it aliases. */
static int own_references(struct folio *folio)
{
	return 1 + sl_is_aliased(folio);
}

int sl_outside_references(struct folio *folio)
{
	return folio_ref_count(folio) - own_references(folio) - sl_mapcount(folio);
}

static bool is_pinned(struct folio *folio)
{
	return sl_outside_references(folio) > 0;
}

static bool must_stay(struct sl_frame *frame)
{
	return is_pinned(frame->folio) || sl_livelock_holds(frame) || sl_mmu_locked(frame);
}

bool sl_mmu_unmap(struct sl_frame *frame)
{
	struct folio *folio = frame->folio;
	bool ours;

	if (sl_livelock_holds(frame) || (folio_mapped(folio) && sl_mmu_locked(frame)))
		return false;
	folio_lock(folio);
	dirty_if_pinned(folio);
	if (!is_pinned(folio))
		sl_unmap_frame(frame);
	/*
	 * Only now is the answer final. With no PTE left, nobody can take a new pin,
	 * and an mlock() that has not marked its VMA yet will fault the page in.
	 */
	ours = folio_ref_count(folio) == own_references(folio) && !sl_mmu_locked(frame);
	/* The last user set the dirty flag before its folio_put(), and the caller reads it next. */
	smp_rmb();
	if (ours)
		folio_clear_referenced(folio);
	folio_unlock(folio);
	return ours;
}

bool sl_mmu_would_unmap(struct sl_frame *frame)
{
	/* The unmap takes a housemate's page too, which looks pinned until the flush has ended. */
	if (!list_empty(&sl_kspace_of(frame->space)->housemates) || frame->flags & SL_BORROWED)
		return false;
	return folio_mapped(frame->folio) && !must_stay(frame);
}

/* No fault maps a leaving frame, and sl_mmu_unmap() catches one that was under way. */
void sl_mmu_unmap_unlocked(struct sl_frame *victims)
{
	struct sl_stale stale = sl_take_stale(sl_kspace_of(victims->space), sl_page(victims));
	struct sl_pool *pool = victims->space->pool;

	sl_unlock(pool);
	while (victims) {
		struct sl_frame *first = victims;
		u32 count = 0;

		for (; victims && victims->key == first->key + count; victims = victims->next)
			count++;
		sl_unmap_unlocked(sl_kspace_of(first->space), sl_page(first), count, &stale);
		stale.mm = NULL;
		cond_resched();
	}
	sl_lock(pool);
}

/* The kernel unmaps only ranges, and one that took in other pages would cost each a fault. */
void sl_mmu_unmap_ahead(struct list_head *list)
{
	struct sl_frame *frame, *first = NULL;
	u32 count = 0;

	list_for_each_entry(frame, list, link) {
		bool ready = !(frame->flags & SL_READING) && !must_stay(frame);

		if (!ready || !count || frame->key != first->key + count) {
			if (count > 1)
				sl_unmap(sl_kspace_of(first->space), sl_page(first), count);
			first = frame;
			count = 0;
		}
		count += ready;
	}
	if (count > 1)
		sl_unmap(sl_kspace_of(first->space), sl_page(first), count);
}
