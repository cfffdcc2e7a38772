/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The prefetcher API. A prefetcher is what textbooks call a fetch policy: it says
 * which pages to load beside a miss. So its file is a policy's, whose table has
 * fetch() in place of choose(), and it runs beside any replacement policy.
 *
 * Each space has an instance of its own, which starts afresh when the pool's size
 * changes. It gets init(), resize(), exit(), fetch(), used() and wasted(). It holds
 * no frames, so its state is policy->data, the arrays and the histories.
 *
 * Pages are named by their keys, and the page after @key is @key + 1.
 */
#ifndef _SWAPLAB_PREFETCH_H
#define _SWAPLAB_PREFETCH_H

#include <swaplab/policy.h>

#define SWAPLAB_PREFETCH_MAX 255 /* pages for one miss */
#define SWAPLAB_REACH_DEFAULT 64
#define SWAPLAB_REACH_MAX 16384

/*
 * In fetch(): ask for a page. When the hook has returned, the core loads the pages in
 * that order, as far as the pool has frames, and passes over any that has a frame.
 *
 * Returns false, and does nothing, if the page lies outside the mapping of the miss, if
 * it is new and out of reach, or if %SWAPLAB_PREFETCH_MAX pages were asked for already.
 */
SWAPLAB_HELPER bool swaplab_prefetch(struct swaplab_policy *policy, u64 key);

/*
 * In init(): how far from a miss a new page may lie, one that has never been referenced.
 * With 0 only old pages are loaded, as in Linux, which reads ahead only from swap.
 */
SWAPLAB_HELPER void swaplab_set_reach(struct swaplab_policy *policy, u32 pages);

/* In fetch() and used(): a number that names the page's mapping. A trace has only one. */
SWAPLAB_HELPER u32 swaplab_mapping(struct swaplab_policy *policy);

#endif /* _SWAPLAB_PREFETCH_H */
