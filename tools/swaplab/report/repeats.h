/* SPDX-License-Identifier: GPL-2.0 */
/* Sums up the runs that --repeat makes of one thing, and tells a difference from their noise. */
#ifndef SWAPLAB_REPORT_REPEATS_H
#define SWAPLAB_REPORT_REPEATS_H

#include "report/result.h"

/* One figure over several runs. */
struct series {
	u32 runs;
	double median, mean, deviation, least, most;
};

struct repeats {
	struct series misses, elapsed_ns;
};

bool results_have_repeats(const struct results *runs);
/*
 * Makes one result of the runs of each configuration at each size, with their medians and a
 * &result.repeats. A run that failed stays a result of its own. @merged points into @runs.
 */
void results_merge(struct results *merged, const struct results *runs);

/* These take a single run too. */
struct series result_misses(const struct result *result);
struct series result_elapsed(const struct result *result);

/* The range of the runs as a share of their median, or NAN for a single run. */
double series_spread(const struct series *series);
/* Whether chance is unlikely to explain the difference. It never is with a single run. */
bool series_differ(const struct series *a, const struct series *b);

#endif /* SWAPLAB_REPORT_REPEATS_H */
