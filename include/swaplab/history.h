/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Ghosts: the keys of pages that have left, in the order that they left, each
 * with a value of the policy's. Memory follows their number, and an operation
 * takes amortised constant time for each ghost that it adds or drops.
 */
#ifndef _SWAPLAB_HISTORY_H
#define _SWAPLAB_HISTORY_H

#include <swaplab/port.h>

struct swaplab_ghost;

/* Only @count is for the policy to read. */
struct swaplab_history {
	u64 count;
	struct list_head ghosts;
	struct swaplab_ghost **bucket;
	size_t buckets;
};

void swaplab_history_init(struct swaplab_history *history);
void swaplab_history_free(struct swaplab_history *history);

/* Remember @key as the newest ghost. If memory is short, it is forgotten at once. */
void swaplab_history_add(struct swaplab_history *history, u64 key, u64 value);
/* Whether @key was remembered. If so it no longer is, and *@value, if given, is set. */
bool swaplab_history_take(struct swaplab_history *history, u64 key, u64 *value);

/* Forget the oldest ghosts until at most @count are left. */
void swaplab_history_trim(struct swaplab_history *history, u64 count);
/* Forget the oldest ghosts while their values, times for example, are below @value. */
void swaplab_history_expire(struct swaplab_history *history, u64 value);

#endif /* _SWAPLAB_HISTORY_H */
