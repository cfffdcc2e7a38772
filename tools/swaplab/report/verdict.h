/* SPDX-License-Identifier: GPL-2.0 */
/* Says in sentences what a comparison on real pages has found, and what is only noise. */
#ifndef SWAPLAB_REPORT_VERDICT_H
#define SWAPLAB_REPORT_VERDICT_H

#include "report/summary.h"

/* A paragraph for each case, if they are few, and then the one that sums up. */
struct verdict {
	char **paragraph;
	size_t count;
	size_t lead; /* the one to read first */
};

/* It has no paragraph if there is nothing to compare, or if all counts are exact. */
void verdict_init(struct verdict *verdict, const struct results *results,
		  const struct summary *summary);
void verdict_free(struct verdict *verdict);

#endif /* SWAPLAB_REPORT_VERDICT_H */
