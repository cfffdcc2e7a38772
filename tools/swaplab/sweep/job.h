/* SPDX-License-Identifier: GPL-2.0 */
/* One job on one engine, from its first reference to its result. */
#ifndef SWAPLAB_SWEEP_JOB_H
#define SWAPLAB_SWEEP_JOB_H

#include <stdatomic.h>

#include "engine/engine.h"
#include "report/result.h"
#include "report/steps.h"
#include "util/progress-line.h"

struct run {
	const struct engine_ops *engine;
	struct job job;
	u64 warmup; /* the references that are not counted; fewer than the trace has */
	const struct job *check; /* for a simulator to run in step, or NULL */
	struct steps *steps; /* or NULL */
	struct progress *progress;
	const atomic_bool *stop; /* ends the run early, with -ECANCELED */
};

/* The job that gives @result, before any scaling to a sample. */
static inline struct job job_of(const struct result *result, const struct trace *trace)
{
	struct job job = {
		.trace = trace,
		.settings = result->config->settings,
		.tick = result->tick,
	};

	job.settings.frames = result->frames;
	return job;
}

/* Fills in what was counted and measured, and the timeline if @result has one. */
int run_job(const struct run *run, struct result *result, struct sl_error *why);
/* The same for plain opt, with no engine. It takes no warm-up, steps, timeline or freed pages. */
int run_opt_job(const struct run *run, struct result *result, struct sl_error *why);
/* The same for the policy linux. A run that the OOM killer ends gives a result that says so. */
int run_linux_job(const struct run *run, const char *swap, struct result *result,
		  struct sl_error *why);

#endif /* SWAPLAB_SWEEP_JOB_H */
