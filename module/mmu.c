// SPDX-License-Identifier: GPL-2.0
/*
 * One frame's bits and mappings: see core/machine.h. Whatever removes a dirty
 * PTE, be it eviction, munmap() or exit, sets the folio's dirty flag. So does
 * whoever writes through a pin. M is therefore that flag or any PTE's bit.
 */
#include <linux/pagemap.h>
#include <linux/rmap.h>

#include "swaplab.h"

static bool any_pte(struct sl_frame *frame, enum sl_scan scan)
{
	unsigned long found = 0;

	if (folio_mapped(frame->folio))
		sl_scan_ptes(sl_file_of(frame->space), sl_page(frame), 1, scan, &found);
	return found;
}

bool sl_mmu_young(struct sl_frame *frame, bool clear)
{
	return any_pte(frame, clear ? SL_CLEAR_YOUNG : SL_READ_YOUNG);
}

bool sl_mmu_dirty(struct sl_frame *frame)
{
	return folio_test_dirty(frame->folio) || any_pte(frame, SL_READ_DIRTY);
}

/* The flag goes first: a dirty PTE that is removed in between then sets it again. */
void sl_mmu_clean(struct sl_frame *frame)
{
	folio_lock(frame->folio);
	folio_clear_dirty(frame->folio);
	folio_mkclean(frame->folio);
	folio_unlock(frame->folio);
}

static void unmap(struct sl_frame *frame)
{
	if (folio_mapped(frame->folio))
		sl_unmap(sl_file_of(frame->space), sl_page(frame), 1);
}

bool sl_mmu_hide(struct sl_frame *frame)
{
	if (sl_progress_holds(frame))
		return false;
	folio_lock(frame->folio);
	/* mlock() promises that there are no faults, so such a page goes untracked. */
	if (!folio_test_mlocked(frame->folio))
		unmap(frame);
	folio_unlock(frame->folio);
	return true;
}

/* The pool has one reference, and each PTE has one. */
static bool is_pinned(struct folio *folio)
{
	return folio_test_mlocked(folio) || folio_ref_count(folio) > 1 + folio_mapcount(folio);
}

bool sl_mmu_unmap(struct sl_frame *frame)
{
	struct folio *folio = frame->folio;
	bool ours;

	if (sl_progress_holds(frame))
		return false;
	folio_lock(folio);
	if (!is_pinned(folio))
		unmap(frame);
	/* Only now is the answer final: with no PTE left, nobody can take a new pin. */
	ours = folio_ref_count(folio) == 1;
	/* The last user set the dirty flag before its folio_put(), and the caller reads it next. */
	smp_rmb();
	folio_unlock(folio);
	return ours;
}
