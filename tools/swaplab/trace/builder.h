/* SPDX-License-Identifier: GPL-2.0 */
/* Turns page numbers, as a reader or a workload gives them, into a trace. */
#ifndef SWAPLAB_TRACE_BUILDER_H
#define SWAPLAB_TRACE_BUILDER_H

#include "trace/spool.h"
#include "trace/trace.h"

#define TRACE_BLOCK 16384 /* references that go to or from a spool at once */

struct trace_data {
	struct spool refs;
	struct spool next_uses;
	u32 *first_use; /* by id; NULL before trace_foresee() */
};

struct builder {
	struct trace *trace;
	struct sl_error *why;
	u32 *slots; /* a hash table of id + 1, at most half full */
	u32 nr_slots;
	u32 room; /* in trace->page */
	u32 last_id;
	u32 pending;
	u32 block[TRACE_BLOCK];
};

/* One reference to each of the pages @first to @first + @count - 1. -E2BIG is past a limit. */
int builder_add(struct builder *builder, u64 first, u64 count, bool write);
int builder_add_one(struct builder *builder, u64 page, bool write);
int builder_flush(struct builder *builder);

/* Adds a clause to trace->assumed. */
__printf(2, 3) void builder_assume(struct builder *builder, const char *format, ...);

#endif /* SWAPLAB_TRACE_BUILDER_H */
