/* SPDX-License-Identifier: GPL-2.0 */
/* Hands out numbers, singly or in adjoining runs. All zero is an empty set. */
#ifndef _SWAPLAB_CORE_IDS_H
#define _SWAPLAB_CORE_IDS_H

#include <swaplab/port.h>

#define SL_NO_ID U32_MAX

struct sl_ids {
	unsigned long *map;
	u32 *sharers; /* by number, its holders beyond the first; NULL until one has any */
	u32 size;
	u32 used;
	u32 cursor;
};

/*
 * Takes a run of at most @want numbers below @limit, and sets *@first. Returns
 * its length, or -ENOSPC or -ENOMEM.
 */
int sl_ids_take(struct sl_ids *ids, u32 want, u32 limit, u32 *first);
/* One more holder for a number that is taken. Returns 0 or -ENOMEM. */
int sl_ids_share(struct sl_ids *ids, u32 id);
/* Returns whether that was its last holder. */
bool sl_ids_put(struct sl_ids *ids, u32 id);
/* Frees the memory, and leaves an empty set. */
void sl_ids_clear(struct sl_ids *ids);

static inline bool sl_ids_is_shared(const struct sl_ids *ids, u32 id)
{
	return ids->sharers && id != SL_NO_ID && ids->sharers[id];
}

#endif /* _SWAPLAB_CORE_IDS_H */
