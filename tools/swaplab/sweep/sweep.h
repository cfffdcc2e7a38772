/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a plan on one trace, with opt and fifo beside each size to compare with. */
#ifndef SWAPLAB_SWEEP_SWEEP_H
#define SWAPLAB_SWEEP_SWEEP_H

#include "engine/engine.h"
#include "report/result.h"
#include "report/steps.h"
#include "sweep/plan.h"

struct sweep {
	const struct engine_ops *engine;
	struct plan plan; /* all its configurations have the same warm-up and sample */
	u32 threads; /* 0 is one for each core */
	bool with_opt, with_fifo;
	bool with_timelines; /* for a few of the sizes */
	bool check;
	struct steps *steps; /* or NULL */
};

/* The runs of a plan are numbered size by size. This is those from @first to @end - 1. */
struct run_range {
	size_t first, end;
};

/*
 * Adds a result for each run in @range, each configuration's together and with rising sizes,
 * and all of that again for each repeat. Its &result.row is its place in one repeat, from 0.
 * Returns 0, or -errno after adding none.
 */
int sweep_run(const struct sweep *sweep, struct trace *trace, const struct trace_info *info,
	      struct run_range range, struct results *results, struct sl_error *why);

/* Whether the plan simulates @policy with no mechanism. */
bool sweep_has_plain(const struct sweep *sweep, const char *policy);

#endif /* SWAPLAB_SWEEP_SWEEP_H */
