/* SPDX-License-Identifier: GPL-2.0 */
/* Ranks the curves of a study, and says how each compares with opt and with fifo. */
#ifndef SWAPLAB_REPORT_SUMMARY_H
#define SWAPLAB_REPORT_SUMMARY_H

#include "report/curves.h"

enum measure { BY_MISSES, BY_STALL, NR_MEASURES };
enum { P10, P25, MEDIAN, P75, P90, NR_PERCENTILES };

extern const char *const measure_names[NR_MEASURES];

/* How one curve did over some cases. A figure is NAN if opt or fifo is not known. */
struct standing {
	const struct point *point; /* one of them, which tells the curve and the size */
	size_t rank; /* from 1; equal means share one */
	size_t cases;
	size_t wins; /* cases in which no curve but opt did better */
	double mean; /* the geometric mean of the distance from opt, or else from the best */
	double opt_distance[NR_PERCENTILES];
	double fifo_reduction[NR_PERCENTILES];
};

struct summary {
	const struct curves *curves;
	enum measure measure;
	size_t cases, sizes;
	bool has_opt, has_fifo; /* in every case */
	bool opt_is_bound; /* in some case, so that distances from it are upper bounds */
	/* A standing of each curve over all cases, best first; then such a list for each size. */
	struct standing *standing;
	size_t standings;
};

/* The reads and writes that count under @measure. */
double point_cost(const struct point *point, enum measure measure);
/* The least of those among the points from @first to @end - 1, leaving out opt. */
double least_online_cost(const struct point *first, const struct point *end, enum measure measure);
/* @cost over @other, where a cost below 1 counts as 1 so that there always is a ratio. */
double cost_ratio(double cost, double other);

void summary_init(struct summary *summary, const struct curves *curves, enum measure measure);
void summary_free(struct summary *summary);

/* For a distance from opt, or from the best policy where there is no opt. */
static inline enum unit distance_unit(const struct summary *summary)
{
	return summary->has_opt && summary->opt_is_bound ? UNIT_AT_MOST : UNIT_EXCESS;
}

#define UNEVEN_ADVICE "some policies were not run in every case, so their ranks rest on other cases"
bool summary_is_uneven(const struct summary *summary);
/* The standing of a policy that readers know, such as lru, other than @except; or NULL. */
const struct standing *summary_familiar(const struct summary *summary,
					const struct standing *except);

void summary_print(const struct summary *summary, enum style style, FILE *out);

#endif /* SWAPLAB_REPORT_SUMMARY_H */
