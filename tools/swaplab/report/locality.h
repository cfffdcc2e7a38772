/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures of a trace itself, whatever the policy. */
#ifndef SWAPLAB_LOCALITY_H
#define SWAPLAB_LOCALITY_H

#include "trace/trace.h"

#define MAX_WINDOWS 128

/* Denning's curve: the mean number of pages among the last @window references. */
struct working_set {
	size_t points;
	u64 window[MAX_WINDOWS]; /* rising, from 1 to the trace's length */
	double pages[MAX_WINDOWS];
};

int working_set_measure(const struct trace *trace, struct working_set *curve, struct sl_error *why);

/* These add one plot to a gnuplot script. */
int plot_working_set(const struct trace *trace, FILE *script, struct sl_error *why);
int plot_accesses(const struct trace *trace, FILE *script, struct sl_error *why);

#endif /* SWAPLAB_LOCALITY_H */
