/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Results arranged for comparison. A curve is one configuration, and has a point for each
 * trace and size. Runs that differ only in a seed, of the policy or of the workload, make
 * one point. A case is one trace at one size, and so holds a point of each curve.
 */
#ifndef SWAPLAB_REPORT_CURVES_H
#define SWAPLAB_REPORT_CURVES_H

#include "report/result.h"
#include "util/name-table.h"

/* Each double is a mean over the seeds, and NAN if it is not known. */
struct point {
	u32 trace, curve; /* numbers in &curves.traces and &curves.labels */
	const struct result *result; /* the first of its runs */
	u32 seeds;
	double references, misses, write_waits, writebacks, stall_ns, elapsed_ns;
	double opt_misses, fifo_misses, fifo_write_waits;
	double deviation; /* the standard deviation of the misses */
	u64 least, most; /* misses */
};

struct curves {
	struct name_table traces, labels;
	struct point *point; /* in the order of trace, size and curve */
	size_t points;
	size_t folder; /* the length of the folder that all the traces' names start with */
	bool seeded; /* some point has several seeds */
};

/* Runs that failed and those of a program alone are left out, so there may be no point at all. */
void curves_init(struct curves *curves, const struct results *results);
void curves_free(struct curves *curves);

/* Orders by size. Sizes that were given as shares are equal if their shares are. */
int compare_sizes(const struct point *a, const struct point *b);
/* The first point after the case that starts at @point. */
const struct point *case_end(const struct curves *curves, const struct point *point);

#define for_each_case(first, end, curves)                                                   \
	for (const struct point *first = (curves)->point, *end;                             \
	     first < (curves)->point + (curves)->points && (end = case_end(curves, first)); \
	     first = end)

static inline bool point_is_opt(const struct point *point)
{
	return config_has_policy(point->result->config, "opt");
}

/* A row for each point that has several seeds. */
void spread_print(const struct curves *curves, enum style style, FILE *out);

#endif /* SWAPLAB_REPORT_CURVES_H */
