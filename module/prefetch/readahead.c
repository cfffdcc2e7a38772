// SPDX-License-Identifier: GPL-2.0
/*
 * Linux's swap readahead by virtual address, as in 6.12's swap_vma_ra_win(). A miss
 * reads a window of pages, whose size follows the hits on the last window. With no
 * hits it shrinks to nothing, until two misses are neighbours again. So it costs a
 * random program little. Only pages that come from swap count, or are read.
 */
#include <swaplab/prefetch.h>

#define FIRST_HITS 4
#define MAX_HITS 63
#define TABLE_PAGES 512 /* a window stays inside one page table */
#define MAX_MAPPINGS 1024

enum { PAGES }; /* parameters */
enum { LAST, WINDOW, HITS, NR_HISTORIES }; /* histories: those values for each mapping */

static u64 get(struct swaplab_policy *policy, u32 what)
{
	return swaplab_ghost_value(policy, what, swaplab_mapping(policy));
}

static void set(struct swaplab_policy *policy, u32 what, u64 value)
{
	swaplab_ghost_set(policy, what, swaplab_mapping(policy), value);
}

/* A mapping that has no state yet gets it here. */
static void meet_mapping(struct swaplab_policy *policy)
{
	if (get(policy, HITS) != SWAPLAB_NEVER)
		return;
	for (u32 what = 0; what < NR_HISTORIES; what++) {
		swaplab_ghost_add(policy, what, swaplab_mapping(policy),
				  what == HITS ? FIRST_HITS : 0);
		swaplab_ghost_trim(policy, what, MAX_MAPPINGS);
	}
}

static u64 next_window(struct swaplab_policy *policy, bool adjacent)
{
	u64 hits = get(policy, HITS), most = policy->param[PAGES], window = adjacent ? 2 : 1;

	if (hits)
		for (window = 4; window < hits + 2 && window < most && SWAPLAB_MAY_LOOP;)
			window *= 2;
	window = max(window, get(policy, WINDOW) / 2);
	return min(window, most);
}

static void readahead_fetch(struct swaplab_policy *policy, u64 key, bool first)
{
	u64 last, window, page;

	if (first)
		return;
	meet_mapping(policy);
	last = get(policy, LAST);
	window = next_window(policy, key == last + 1 || key == last - 1);
	set(policy, LAST, key);
	set(policy, WINDOW, window);
	set(policy, HITS, 0);

	if (key == last + 1)
		page = key;
	else if (key == last - 1)
		page = key - (window - 1);
	else
		page = key - (window - 1) / 2;
	swaplab_repeat(window) {
		if (page / TABLE_PAGES == key / TABLE_PAGES)
			swaplab_prefetch(policy, page);
		page++;
	}
}

static void readahead_used(struct swaplab_policy *policy, u64 key)
{
	u64 hits;

	meet_mapping(policy);
	hits = get(policy, HITS);
	set(policy, LAST, key);
	set(policy, HITS, hits + (hits < MAX_HITS));
}

static int readahead_init(struct swaplab_policy *policy)
{
	swaplab_set_reach(policy, 0);
	return 0;
}

static const struct swaplab_policy_ops readahead_ops = {
	.name = "readahead",
	.help = "Linux's swap readahead: a window around the miss, which grows with its hits",
	.params = { [PAGES] = { "pages", "the largest window, 2 to the power of vm.page-cluster", 8,
				1, 32 } },
	.init = readahead_init,
	.fetch = readahead_fetch,
	.used = readahead_used,
};

SWAPLAB_POLICY(readahead, readahead_ops);
