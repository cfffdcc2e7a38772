/* SPDX-License-Identifier: GPL-2.0 */
/* Working sets and admission control. Times are in nanoseconds, on any one clock. */
#ifndef _SWAPLAB_CORE_THRASHING_H
#define _SWAPLAB_CORE_THRASHING_H

#include <swaplab/port.h>

/* How often the machine collects the young bits and calls sl_review(), at the most. */
#define SL_REVIEW_MS 200

struct sl_pool;
struct sl_space;

/* What a space asks of its pool. */
struct sl_demand {
	u16 epoch; /* never 0 */
	u32 pages; /* referenced in this epoch */
	u32 working_set;

	/* Since the last review: */
	u32 firsts, repeats; /* references that added to @pages, and the others */
	u32 misses, losses; /* all misses, and those of pages in the working set */
	u64 waited;

	u32 waiters;
	u64 waiting_since;

	bool suspended;
	u64 turn_age; /* since it was last suspended or resumed */
	u64 turn_waited;
};

struct sl_pressure {
	u64 reviewed;
	u32 working_set; /* of all spaces */
	u32 waiting_percent;
	u32 streak; /* reviews in a row that found thrashing */
};

/* Around each fault. */
void sl_begin_waiting(struct sl_space *space, u64 now);
void sl_end_waiting(struct sl_space *space, u64 now);

/* May suspend and resume spaces. Returns whether the pool has begun to thrash. */
bool sl_review(struct sl_pool *pool, u64 now);

#endif /* _SWAPLAB_CORE_THRASHING_H */
