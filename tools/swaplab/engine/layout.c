// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the place in a space of each page of a trace. There are three cases:
 *
 * - If all page numbers are small, each is its own place, so that tracepoints show
 *   the numbers that the user wrote.
 * - If nothing depends on which pages are neighbours, a page's id is its place. That
 *   is the fastest. With no prefetch or clustering, it holds for every built-in policy
 *   that looks up no frames: those only ever compare two keys for equality.
 * - Otherwise the pages keep their order, and gaps that no prefetch can cross are
 *   shortened. Any other policy may compute with its keys, as may a prefetcher, so
 *   those also get a table that turns each place back into the trace's page number.
 */
#include "engine/layout.h"

#include <core/pool.h>
#include <core/registry.h>

#include "engine/prefetcher.h"

#define SMALL_PAGES 65536

/* At this distance, prefetches from two pages do not meet, and no write joins them. */
static u32 widest_gap(const struct sl_settings *settings, u32 reach)
{
	return reach || settings->cluster > 1 ? 2 * reach + 2 : 1;
}

static bool is_small(const struct trace *trace)
{
	for (u32 id = 0; id < trace->pages; id++)
		if (trace->page[id] >= SMALL_PAGES)
			return false;
	return true;
}

static bool needs_true_keys(const char *policy)
{
	const struct swaplab_policy_ops *builtin = sl_builtin(policy, strcspn(policy, ":"));

	return !builtin || builtin->lookup;
}

static int by_page(const void *a, const void *b)
{
	const struct landmark *x = a, *y = b;

	return (x->page > y->page) - (x->page < y->page);
}

static int spread(struct layout *layout, u64 max_gap, u32 reach, struct sl_error *why)
{
	const struct trace *trace = layout->trace;
	u64 place = 0, previous = 0;

	for (u32 id = 0; id < trace->pages; id++)
		layout->landmarks[id] = (struct landmark){ .page = trace->page[id], .id = id };
	qsort(layout->landmarks, trace->pages, sizeof(*layout->landmarks), by_page);

	for (u32 i = 0; i < trace->pages; i++) {
		struct landmark *mark = &layout->landmarks[i];

		place += min(mark->page - previous, max_gap);
		previous = mark->page;
		/* The last page of a space is kept free: see replay.c. */
		if (place + reach + 1 >= SL_SPACE_PAGES)
			return sl_fail(why, -EFBIG,
				       "the pages of %s lie too far apart to prefetch among them in 1 TiB; prefetch fewer",
				       trace->name);
		mark->place = place;
		layout->place[mark->id] = place;
	}
	layout->clipped = reach > U64_MAX - previous;
	layout->size = place + (layout->clipped ? U64_MAX - previous : reach) + 1;
	return 0;
}

static int fill_keys(struct layout *layout, struct sl_error *why)
{
	layout->keys = calloc(layout->size, sizeof(*layout->keys));
	if (!layout->keys)
		return sl_fail(why, -ENOMEM, "out of memory for %u pages", layout->size);
	for (u32 place = 0; place < layout->size; place++)
		layout->keys[place] = layout_page(layout, place);
	return 0;
}

int layout_init(struct layout *layout, const struct job *job, struct sl_error *why)
{
	const struct trace *trace = job->trace;
	const struct sl_settings *settings = &job->settings;
	bool small = is_small(trace), true_keys;
	struct prefetch_needs prefetch;
	int err = prefetcher_ask(settings, prefetcher_is_here(settings), &prefetch, why);
	u32 reach = prefetch.reach;

	if (err)
		return err;
	true_keys = prefetch.true_keys || needs_true_keys(settings->policy);
	*layout = (struct layout){ .trace = trace, .size = trace->pages };
	if (!small && !true_keys && !reach && settings->cluster == 1)
		return 0;

	layout->place = calloc(trace->pages, sizeof(*layout->place));
	layout->landmarks = calloc(trace->pages, sizeof(*layout->landmarks));
	if (layout->place && layout->landmarks)
		err = spread(layout, small ? U64_MAX : widest_gap(settings, reach), reach, why);
	else
		err = sl_fail(why, -ENOMEM, "out of memory for %u pages", trace->pages);
	if (!err && !small && true_keys)
		err = fill_keys(layout, why);
	if (err)
		layout_exit(layout);
	return err;
}

void layout_exit(struct layout *layout)
{
	free(layout->place);
	free(layout->landmarks);
	free(layout->keys);
}

u64 layout_page(const struct layout *layout, u32 place)
{
	const struct landmark *low = layout->landmarks, *high;

	if (!low)
		return layout->trace->page[place];

	for (high = low + layout->trace->pages - 1; high - low > 1;) {
		const struct landmark *middle = low + (high - low) / 2;

		if (middle->place <= place)
			low = middle;
		else
			high = middle;
	}
	/* A page in a shortened gap was prefetched from the nearer side. */
	if (2ULL * place > (u64)low->place + high->place)
		low = high;
	return low->page + place - low->place;
}
