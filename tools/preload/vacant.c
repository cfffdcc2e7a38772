// SPDX-License-Identifier: GPL-2.0
/* A sorted array of ranges, no two of which touch. One that finds no room is never used again. */
#include <string.h>

#include "internal.h"

#define MAX_RANGES 65536 /* each is a VMA, and by default a process may have fewer */

static struct range vacant[MAX_RANGES];
static size_t count;

/* The first range that ends after @address. */
static size_t search(const char *address)
{
	size_t low = 0, high = count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (vacant[middle].end > address)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static void insert(size_t at, struct range range)
{
	if (range.start >= range.end || count == MAX_RANGES)
		return;
	memmove(vacant + at + 1, vacant + at, (count++ - at) * sizeof(*vacant));
	vacant[at] = range;
}

/* Takes out all that overlap @range, and returns the span of them and it. */
static struct range extract(size_t at, struct range range)
{
	size_t end = at;

	while (end < count && vacant[end].start < range.end)
		end++;
	if (end > at && vacant[at].start < range.start)
		range.start = vacant[at].start;
	if (end > at && vacant[end - 1].end > range.end)
		range.end = vacant[end - 1].end;
	memmove(vacant + at, vacant + end, (count - end) * sizeof(*vacant));
	count -= end - at;
	return range;
}

char *vacant_find(size_t size)
{
	for (size_t i = 0; i < count; i++)
		if (range_size(vacant[i]) >= size)
			return vacant[i].start;
	return NULL;
}

bool vacant_contains(struct range range)
{
	size_t at = search(range.start);

	return at < count && range_within(range, vacant[at]);
}

bool vacant_overlaps(struct range range)
{
	size_t at = search(range.start);

	return at < count && ranges_overlap(range, vacant[at]);
}

void vacant_remove(struct range range)
{
	size_t at = search(range.start);
	struct range span = extract(at, range);

	insert(at, (struct range){ range.end, span.end });
	insert(at, (struct range){ span.start, range.start });
}

struct range vacant_add(struct range range)
{
	size_t at = search(range.start - 1);

	if (at < count && vacant[at].start < range.start)
		range.start = vacant[at].start;
	if (vacant_overlaps(range_at(range.end, 1)))
		range.end = vacant[search(range.end)].end;
	insert(at, extract(at, range));
	return range;
}
