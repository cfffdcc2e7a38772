// SPDX-License-Identifier: GPL-2.0
/*
 * A next-fit bitmap. It grows to stay half empty while its limit allows, so a
 * search is short and long runs are easy to find.
 */
#include "ids.h"

#define MIN_SIZE 1024U
#define MAX_TRIES 32

static int grow_ids(struct sl_ids *ids, u32 limit)
{
	u32 size = min((u64)limit, (u64)max(ids->size, MIN_SIZE / 2) * 2);
	unsigned long *map = swaplab_alloc(BITS_TO_LONGS(size), sizeof(*map));
	u32 *sharers = ids->sharers ? swaplab_alloc(size, sizeof(*sharers)) : NULL;

	if (!map || (ids->sharers && !sharers)) {
		swaplab_free(map);
		swaplab_free(sharers);
		return -ENOMEM;
	}
	if (sharers)
		memcpy(sharers, ids->sharers, ids->size * sizeof(*sharers));
	if (ids->map)
		memcpy(map, ids->map, BITS_TO_LONGS(ids->size) * sizeof(*map));
	swaplab_free(ids->map);
	swaplab_free(ids->sharers);
	ids->map = map;
	ids->sharers = sharers;
	ids->size = size;
	return 0;
}

/* The longest of the next few free runs below @end, cut to @want. */
static u32 find_run(const struct sl_ids *ids, u32 want, u32 end, u32 *first)
{
	u32 at = ids->cursor, best = 0;

	for (int tries = 0; tries < MAX_TRIES && best < want; tries++) {
		u32 start = find_next_zero_bit(ids->map, end, at);

		if (start == end)
			start = find_next_zero_bit(ids->map, end, 0);
		if (start == end)
			break;
		at = find_next_bit(ids->map, min(end, start + want), start);
		if (at - start > best) {
			best = at - start;
			*first = start;
		}
	}
	return best;
}

int sl_ids_take(struct sl_ids *ids, u32 want, u32 limit, u32 *first)
{
	int err = 0;
	u32 count;

	if (ids->used >= limit)
		return -ENOSPC;
	want = min(want, limit - ids->used);
	if (ids->size < limit && ids->used + want > ids->size / 2)
		err = grow_ids(ids, limit);

	count = find_run(ids, want, min(ids->size, limit), first);
	if (!count)
		return err ?: -ENOSPC;
	for (u32 i = 0; i < count; i++)
		__set_bit(*first + i, ids->map);
	ids->used += count;
	ids->cursor = *first + count;
	return (int)count;
}

int sl_ids_share(struct sl_ids *ids, u32 id)
{
	if (!ids->sharers)
		ids->sharers = swaplab_alloc(ids->size, sizeof(*ids->sharers));
	if (!ids->sharers)
		return -ENOMEM;
	ids->sharers[id]++;
	return 0;
}

bool sl_ids_put(struct sl_ids *ids, u32 id)
{
	if (sl_ids_is_shared(ids, id)) {
		ids->sharers[id]--;
		return false;
	}
	__clear_bit(id, ids->map);
	ids->used--;
	return true;
}

void sl_ids_clear(struct sl_ids *ids)
{
	swaplab_free(ids->map);
	swaplab_free(ids->sharers);
	memset(ids, 0, sizeof(*ids));
}
