/* SPDX-License-Identifier: GPL-2.0 */
/* TLB flushes for cleared young bits. All of it needs the pool's lock. */
#ifndef _SWAPLAB_TLB_H
#define _SWAPLAB_TLB_H

#include <linux/mm_types.h>

#define SL_MAX_STALE 64

struct sl_kspace;

/* An mm that needs a flush, and a range of a space that it maps. */
struct sl_stale {
	struct mm_struct *mm;
	struct sl_kspace *kspace;
	u32 first, end;
};

struct sl_tlb {
	unsigned int count;
	struct sl_stale stale[SL_MAX_STALE];
};

/* A young bit was cleared in @vma. False if there is no room to remember that. */
bool sl_tlb_note_stale(struct sl_kspace *kspace, struct vm_area_struct *vma);
void sl_tlb_flush(struct sl_tlb *tlb);

/* Remove every PTE of a range, and flush the stale mms that map its first page. */
void sl_unmap(struct sl_kspace *kspace, u32 first, u32 count);
/* The same for one page, whose frame is busy. It may drop the lock meanwhile. */
void sl_unmap_unlocked(struct sl_kspace *kspace, u32 page);

#endif /* _SWAPLAB_TLB_H */
