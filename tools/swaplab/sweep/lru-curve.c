// SPDX-License-Identifier: GPL-2.0
/*
 * With c frames, lru holds the top c pages of one stack (Mattson and others). So
 * a reference at depth d misses in the sizes below d, and since its last one the
 * page was evicted in just those. A write makes a page dirty in all sizes, and an
 * eviction cleans it in the smallest first. So two bounds for each page say where
 * it is dirty and where it is in the store.
 *
 * A page's depth is the number of pages with a later time. Times are bits, and a
 * Fenwick tree counts them by words. When they run out, they are renumbered.
 */
#include "sweep/lru-curve.h"
#include "trace/walk.h"
#include "util/util.h"

#define WORD 64

struct page {
	u32 time; /* 0 before its first reference */
	u16 dirty_from, saved_below; /* positions in the list of sizes */
};

/* Each is the change from the size before, until the end. */
struct changes {
	s64 misses, writebacks, store_reads, stored;
};

struct curve {
	const struct sizes *sizes;
	struct changes *change;
	struct page *page;
	u32 pages; /* seen so far */
	u64 faults; /* references that are no immediate repeat */

	u64 *times;
	u32 *tree;
	u32 words, now;
};

_Static_assert(SIZES_MAX < 1 << 16, "a position among the sizes is a u16");

static void flip_time(struct curve *curve, u32 time, int change)
{
	curve->times[time / WORD] ^= BIT_ULL(time % WORD);
	for (u32 node = time / WORD + 1; node <= curve->words; node += node & -node)
		curve->tree[node] += change;
}

static u32 times_before(const struct curve *curve, u32 time)
{
	u32 count = __builtin_popcountll(curve->times[time / WORD] & (BIT_ULL(time % WORD) - 1));

	for (u32 node = time / WORD; node; node &= node - 1)
		count += curve->tree[node];
	return count;
}

/* Ids are given in the order of first references, so the pages seen are the first ones. */
static void renumber(struct curve *curve)
{
	for (u32 id = 0; id < curve->pages; id++)
		curve->page[id].time = times_before(curve, curve->page[id].time) + 1;
	memset(curve->times, 0, curve->words * sizeof(*curve->times));
	memset(curve->tree, 0, (curve->words + 1) * sizeof(*curve->tree));
	for (curve->now = 0; curve->now < curve->pages;)
		flip_time(curve, ++curve->now, 1);
}

/* Books the page's evictions since its last reference. Returns in how many sizes it had one. */
static u32 evict(struct curve *curve, struct page *page)
{
	u32 depth = curve->pages - times_before(curve, page->time), gone = 0;

	for (u32 end = curve->sizes->count; gone < end;) {
		u32 middle = (gone + end) / 2;

		if (curve->sizes->frames[middle] < depth)
			gone = middle + 1;
		else
			end = middle;
	}
	if (page->dirty_from < gone) {
		curve->change[page->dirty_from].writebacks++;
		curve->change[gone].writebacks--;
		page->dirty_from = gone;
		page->saved_below = max(page->saved_below, gone);
	}
	return gone;
}

static void move_to_top(struct curve *curve, struct page *page)
{
	u32 missed = curve->sizes->count;

	if (curve->now + 1 == curve->words * WORD)
		renumber(curve);
	if (page->time) {
		missed = evict(curve, page);
		flip_time(curve, page->time, -1);
	} else {
		page->dirty_from = missed;
		curve->pages++;
	}
	page->time = ++curve->now;
	flip_time(curve, page->time, 1);

	curve->faults++;
	curve->change[0].misses++;
	curve->change[missed].misses--;
	curve->change[0].store_reads++;
	curve->change[min(page->saved_below, missed)].store_reads--;
}

static int visit(void *context, u64 position, u32 ref)
{
	struct curve *curve = context;
	struct page *page = &curve->page[ref_id(ref)];

	if (!page->time || page->time != curve->now)
		move_to_top(curve, page);
	if (ref_writes(ref))
		page->dirty_from = 0;
	return 0;
}

static int walk(struct curve *curve, const struct trace *trace, struct sl_error *why)
{
	int err = trace_walk(trace, visit, curve, why);

	if (err)
		return err;
	for (u32 id = 0; id < curve->pages; id++) {
		evict(curve, &curve->page[id]);
		curve->change[0].stored++;
		curve->change[curve->page[id].saved_below].stored--;
	}
	return 0;
}

static void sum_up(const struct curve *curve, struct swaplab_counters *counters)
{
	struct changes sum = {};

	for (size_t i = 0; i < curve->sizes->count; i++) {
		u64 resident = min(curve->sizes->frames[i], curve->pages);

		sum.misses += curve->change[i].misses;
		sum.writebacks += curve->change[i].writebacks;
		sum.store_reads += curve->change[i].store_reads;
		sum.stored += curve->change[i].stored;
		counters[i] = (struct swaplab_counters){
			.faults = curve->faults,
			.misses = sum.misses,
			.compulsory = curve->pages,
			.writebacks = sum.writebacks,
			.store_reads = sum.store_reads,
			.scanned = sum.misses - resident,
			.resident = resident,
			.stored = sum.stored,
		};
	}
}

int lru_curve(const struct trace *trace, const struct sizes *sizes,
	      struct swaplab_counters *counters, struct sl_error *why)
{
	u32 words = 4 * (trace->pages / WORD + 1);
	struct curve curve = {
		.sizes = sizes,
		.change = must_alloc(sizes->count + 1, sizeof(*curve.change)),
		.page = calloc(trace->pages, sizeof(*curve.page)),
		.times = calloc(words, sizeof(*curve.times)),
		.tree = calloc(words + 1, sizeof(*curve.tree)),
		.words = words,
	};
	int err;

	if (curve.page && curve.times && curve.tree)
		err = walk(&curve, trace, why);
	else
		err = sl_fail(why, -ENOMEM, "out of memory for %u pages", trace->pages);
	if (!err)
		sum_up(&curve, counters);
	free(curve.change);
	free(curve.page);
	free(curve.times);
	free(curve.tree);
	return err;
}
