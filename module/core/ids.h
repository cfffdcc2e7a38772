/* SPDX-License-Identifier: GPL-2.0 */
/* Hands out numbers, singly or in adjoining runs. All zero is an empty set. */
#ifndef _SWAPLAB_CORE_IDS_H
#define _SWAPLAB_CORE_IDS_H

#include <swaplab/port.h>

#define SL_NO_ID U32_MAX

struct sl_ids {
	unsigned long *map;
	u32 size;
	u32 used;
	u32 cursor;
};

/*
 * Takes a run of at most @want numbers below @limit, and sets *@first. Returns
 * its length, or -ENOSPC or -ENOMEM.
 */
int sl_ids_take(struct sl_ids *ids, u32 want, u32 limit, u32 *first);
void sl_ids_put(struct sl_ids *ids, u32 id);
/* Frees the memory, and leaves an empty set. */
void sl_ids_clear(struct sl_ids *ids);

#endif /* _SWAPLAB_CORE_IDS_H */
