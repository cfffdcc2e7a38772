/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a plan on a trace, with opt beside each size. */
#ifndef SWAPLAB_SWEEP_H
#define SWAPLAB_SWEEP_H

#include "engine/engine.h"
#include "report/result.h"
#include "report/steps.h"
#include "sweep/plan.h"

struct sweep {
	const struct engine_ops *engine;
	struct plan plan;
	u32 tick;
	u32 threads; /* 0 is one for each core */
	bool with_opt;
	bool check;
	struct steps *steps; /* or NULL */
};

/* Fills in all of @results but the costs. Either way, the caller frees @results->result. */
int sweep_run(const struct sweep *sweep, struct trace *trace, struct results *results,
	      struct sl_error *why);

#endif /* SWAPLAB_SWEEP_H */
