// SPDX-License-Identifier: GPL-2.0
/*
 * A CPU sets the young bit only when it loads a PTE into its TLB. Once the bit
 * is cleared, a hot page looks idle until that entry goes. The kernel's reclaim
 * accepts this; exact counts cannot.
 *
 * No function that flushes an mm is exported, but unmapping is. It ends in
 * tlb_finish_mmu(), which flushes the whole mm if another flush of it is pending.
 * So we declare one pending, and unmap. Most often the victim has to be unmapped
 * anyway, and the flush rides on that. This is behaviour and no promise, so a
 * selftest guards it on each kernel.
 */
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/sched/mm.h>

#include "internal.h"

#define SPARE_TRIES 128U

static struct sl_tlb *tlb_of(struct sl_kspace *kspace)
{
	sl_assert_locked(kspace->space.pool);
	return &sl_kpool_of(kspace->space.pool)->tlb;
}

/* A young bit was cleared in @vma. False if there is no room to remember that. */
static bool note_stale(struct vm_area_struct *vma)
{
	struct sl_kspace *kspace = vma->vm_private_data;
	struct sl_tlb *tlb = tlb_of(kspace);
	/* A process maps every page of its own space, so any victim there will do. */
	bool whole = kspace->anchor != SL_NO_ANCHOR;

	kspace->flushed_at = kspace->space.pool->stats.scanned;
	for (unsigned int i = 0; i < tlb->count; i++)
		if (tlb->stale[i].mm == vma->vm_mm)
			return true;
	if (tlb->count == SL_MAX_STALE)
		return false;

	mmgrab(vma->vm_mm);
	tlb->stale[tlb->count++] = (struct sl_stale){
		.mm = vma->vm_mm,
		.kspace = kspace,
		.first = whole ? 0 : vma->vm_pgoff,
		.end = whole ? SL_SPACE_PAGES : sl_vma_end(vma),
	};
	return true;
}

/* Moves the stale mms that an unmap will flush to the end, and returns how many they are. */
static unsigned int prepare_unmap(struct sl_kspace *kspace, u32 first, u32 count)
{
	struct sl_tlb *tlb = tlb_of(kspace);
	unsigned int left = tlb->count;
	struct sl_kspace *housemate;

	list_for_each_entry(housemate, &kspace->housemates, housemates) {
		sl_keep_young(housemate, first, first + count);
		sl_relax();
	}

	for (unsigned int i = left; i--;) {
		struct sl_stale *stale = &tlb->stale[i];

		if (stale->kspace == kspace && first >= stale->first && first < stale->end) {
			left--;
			swap(*stale, tlb->stale[left]);
		}
	}
	return tlb->count - left;
}

static void unmap_and_flush(struct sl_kspace *kspace, u32 first, u32 count,
			    const struct sl_stale *stale, unsigned int nr_stale)
{
	for (unsigned int i = 0; i < nr_stale; i++)
		inc_tlb_flush_pending(stale[i].mm);

	unmap_mapping_range(kspace->mapping, (loff_t)first << PAGE_SHIFT,
			    (loff_t)count << PAGE_SHIFT, 1);

	for (unsigned int i = 0; i < nr_stale; i++) {
		dec_tlb_flush_pending(stale[i].mm);
		mmdrop(stale[i].mm);
	}
}

void sl_unmap(struct sl_kspace *kspace, u32 first, u32 count)
{
	unsigned int nr_stale = prepare_unmap(kspace, first, count);
	struct sl_tlb *tlb = tlb_of(kspace);

	tlb->count -= nr_stale;
	unmap_and_flush(kspace, first, count, tlb->stale + tlb->count, nr_stale);
}

void sl_unmap_frame(struct sl_frame *frame)
{
	const struct sl_walk walk = sl_walk_of(frame, NULL);
	struct sl_kspace *mapper;

	sl_for_each_mapper(mapper, &walk) {
		if (!folio_mapped(frame->folio))
			break;
		if (!walk.borrowed || sl_has_pte(mapper, frame))
			sl_unmap(mapper, walk.first, 1);
	}
}

/* The threads of one program need only one entry. Any others are flushed with the unlock. */
struct sl_stale sl_take_stale(struct sl_kspace *kspace, u32 page)
{
	struct sl_tlb *tlb = tlb_of(kspace);

	return prepare_unmap(kspace, page, 1) ? tlb->stale[--tlb->count] : (struct sl_stale){};
}

void sl_unmap_unlocked(struct sl_kspace *kspace, u32 first, u32 count, const struct sl_stale *stale)
{
	unmap_and_flush(kspace, first, count, stale, !!stale->mm);
}

/* With flush=sweep, a space gets one flush for each round of the policy through the pool. */
static bool needs_flush(const struct sl_kspace *kspace, const struct sl_walk *walk)
{
	const struct sl_pool *pool = kspace->space.pool;

	return pool->settings.flush.word == SL_FLUSH_EXACT || pool->on_trace || walk->by_timer ||
	       pool->stats.scanned - kspace->flushed_at >= pool->capacity;
}

static void clear_young_in(struct sl_kspace *kspace, const struct sl_walk *walk)
{
	bool flush = needs_flush(kspace, walk), noted = true;
	struct vm_area_struct *vma;
	u32 bit;

	if (tlb_of(kspace)->count == SL_MAX_STALE)
		sl_tlb_flush(tlb_of(kspace));
	i_mmap_lock_read(kspace->mapping);
	sl_for_each_vma(vma, kspace, walk->first, walk->first + walk->count) {
		/* A flush may have to unmap a page, and a locked one must not fault. */
		if (vma->vm_flags & VM_LOCKED)
			sl_scan_vma(vma, walk, SL_READ_YOUNG);
		else if (sl_scan_vma(vma, walk, SL_CLEAR_YOUNG) && flush)
			noted &= note_stale(vma);
	}
	i_mmap_unlock_read(kspace->mapping);

	/* With too many processes to remember, the pages pay with a fault each. */
	if (!noted)
		for_each_set_bit(bit, walk->found, walk->count)
			sl_unmap(kspace, walk->first + bit, 1);
}

void sl_clear_young(const struct sl_walk *walk)
{
	struct sl_kspace *mapper;

	sl_for_each_mapper(mapper, walk)
		clear_young_in(mapper, walk);
}

static bool is_spare(struct sl_space *space, u32 page)
{
	struct sl_frame *frame = sl_lookup(space, page);

	if (sl_lender(sl_kspace_of(space), page))
		return false;
	/* A locked folio is on its way into a PTE. */
	return !frame || frame->flags & SL_READING ||
	       (!folio_test_locked(frame->folio) && !folio_mapped(frame->folio));
}

/* A page to unmap: one that is not mapped if there is one near, else it costs a minor fault. */
static u32 pick_page(const struct sl_stale *stale)
{
	struct sl_space *space = &stale->kspace->space;
	u32 tries = min(stale->end - stale->first, SPARE_TRIES), last = stale->end - 1;

	if (stale->kspace->anchor != SL_NO_ANCHOR)
		return stale->kspace->anchor;
	for (u32 i = 0; i < tries; i++) {
		if (is_spare(space, last - i))
			return last - i;
		if (is_spare(space, stale->first + i))
			return stale->first + i;
	}
	sl_keep_young(stale->kspace, last, last + 1);
	return last;
}

void sl_tlb_flush(struct sl_tlb *tlb)
{
	while (tlb->count)
		sl_unmap(tlb->stale[0].kspace, pick_page(&tlb->stale[0]), 1);
}
