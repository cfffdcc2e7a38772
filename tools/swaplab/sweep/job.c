// SPDX-License-Identifier: GPL-2.0
#include <core/pool.h>

#include "sweep/lockstep.h"
#include "sweep/job.h"

/* References between two samples of the resident pages, and two reports of progress. */
#define BATCH 4096

/* After each reference, for a run that is watched. */
static int after_reference(const struct run *run, struct engine *engine, struct engine *sim,
			   u64 position, struct sl_error *why)
{
	struct swaplab_status status;
	int err = engine_status(engine, &status, why);

	if (!err && run->steps)
		err = steps_add(run->steps, engine, position, &status, why);
	if (!err && sim)
		err = lockstep_compare(sim, &run->job, position, &status, why);
	return err;
}

/* A run that is under way. */
struct running {
	const struct run *run;
	struct engine *engine, *sim;
	u64 position;
	u64 slices, slice; /* of the timeline, if there is one */
	u64 earlier_misses; /* before that slice */
	struct residency residency;
	u64 busy_ns; /* in references alone */
};

static bool is_stepwise(const struct running *running)
{
	return running->run->steps || running->sim;
}

static u64 slice_end(const struct running *running)
{
	if (running->slice == running->slices)
		return U64_MAX;
	return (running->slice + 1) * running->run->job.trace->references / running->slices;
}

/* Every engine is sampled at the same references, however it got there. */
static int take_stock(struct running *running, u32 *timeline, struct sl_error *why)
{
	bool ends_slice = timeline && running->position == slice_end(running);
	bool ends_batch = running->position % BATCH == 0 ||
			  running->position == running->run->job.trace->references;
	struct swaplab_status status;
	int err = ends_slice || ends_batch ? engine_status(running->engine, &status, why) : 0;

	if (!err && ends_batch)
		residency_add(&running->residency, status.counters.resident,
			      status.counters.evictions);
	if (!running->run->job.trace->events)
		residency_keep(&running->residency);
	if (!err && ends_slice) {
		timeline[running->slice++] = status.counters.misses - running->earlier_misses;
		running->earlier_misses = status.counters.misses;
	}
	return err;
}

static int run_until(struct running *running, u64 end, u32 *timeline, struct sl_error *why)
{
	const struct run *run = running->run;
	int err = 0;

	while (!err && running->position < end) {
		u64 stop = min(end, slice_end(running)), batch = BATCH - running->position % BATCH;
		u64 count = is_stepwise(running) ? 1 : min(batch, stop - running->position);
		u64 start = now_ns();

		if (*run->stop)
			return sl_fail(why, -ECANCELED, "stopped");
		err = engine_run(running->engine, count, why);
		running->busy_ns += now_ns() - start;
		if (!err && is_stepwise(running))
			err = after_reference(run, running->engine, running->sim, running->position,
					      why);
		running->position += count;
		err = err ?: take_stock(running, timeline, why);
		progress_add(run->progress, count);
	}
	return err;
}

/* @first gets the status after the warm-up, but keeps the name of the policy at the start. */
static int run_references(struct running *running, struct swaplab_status *first,
			  struct result *result, struct sl_error *why)
{
	const struct run *run = running->run;
	struct swaplab_status warm;
	int err;

	err = run_until(running, run->warmup, result->timeline, why) ?:
		      engine_status(running->engine, &warm, why);
	if (err)
		return err;
	first->counters = warm.counters;
	first->miss_ns = warm.miss_ns;

	running->residency = (struct residency){ .evictions = warm.counters.evictions };
	running->busy_ns = 0;
	err = run_until(running, run->job.trace->references, result->timeline, why);
	/* Neither the simulator's time nor a watcher's says anything about the policy. */
	if (run->engine != &sim_engine && !is_stepwise(running))
		result->elapsed_ns = running->busy_ns;
	return err;
}

static int run_to_end(const struct run *run, struct engine *engine, struct engine *sim,
		      struct result *result, struct sl_error *why)
{
	struct running running = { .run = run, .engine = engine, .sim = sim };
	struct swaplab_status first, last;
	int err = engine_status(engine, &first, why);

	if (err)
		return err;
	if (result->timeline)
		running.slices = timeline_slices(run->job.trace->references);
	if (run->steps)
		steps_begin_run(run->steps, &run->job);
	err = run_references(&running, &first, result, why);
	if (run->steps)
		steps_end_run(run->steps);
	err = err ?: engine_status(engine, &last, why);
	if (err)
		return err;
	result_finish(result, &first, &last);
	result->mean_resident = residency_mean(&running.residency, result);
	if (run->engine == &replay_engine)
		result->tracking = sl_tracking_in_effect(&run->job.settings, &last);
	return 0;
}

int run_job(const struct run *run, struct result *result, struct sl_error *why)
{
	struct engine *engine, *sim = NULL;
	int err;

	err = engine_open(run->engine, &run->job, &engine, why);
	if (err)
		return err;
	if (run->check)
		err = engine_open(&sim_engine, run->check, &sim, why);
	if (!err) {
		err = run_to_end(run, engine, sim, result, why);
		engine_close(sim);
	}
	engine_close(engine);
	return err;
}
