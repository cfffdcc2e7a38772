// SPDX-License-Identifier: GPL-2.0
/*
 * A next-fit bitmap. It grows to stay half empty while its limit allows, so a
 * search is short and long runs are easy to find.
 */
#include "ids.h"

#define MIN_SIZE 1024U
#define MAX_TRIES 32

static int grow(struct sl_ids *ids, u32 limit)
{
	u32 size = min((u64)limit, (u64)max(ids->size, MIN_SIZE / 2) * 2);
	unsigned long *map = swaplab_alloc(BITS_TO_LONGS(size), sizeof(*map));

	if (!map)
		return -ENOMEM;
	if (ids->map)
		memcpy(map, ids->map, BITS_TO_LONGS(ids->size) * sizeof(*map));
	swaplab_free(ids->map);
	ids->map = map;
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
		err = grow(ids, limit);

	count = find_run(ids, want, min(ids->size, limit), first);
	if (!count)
		return err ?: -ENOSPC;
	for (u32 i = 0; i < count; i++)
		__set_bit(*first + i, ids->map);
	ids->used += count;
	ids->cursor = *first + count;
	return (int)count;
}

void sl_ids_put(struct sl_ids *ids, u32 id)
{
	__clear_bit(id, ids->map);
	ids->used--;
}

void sl_ids_clear(struct sl_ids *ids)
{
	swaplab_free(ids->map);
	memset(ids, 0, sizeof(*ids));
}
