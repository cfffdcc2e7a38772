// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a plan on one trace. It lists the results that are wanted, adds a run of opt and
 * of fifo for each size where the plan has none, and lets threads work through the list.
 */
#include <sched.h>

#include "engine/sim-fast-path.h"
#include "sweep/job.h"
#include "sweep/lru-curve.h"
#include "sweep/scale.h"
#include "sweep/sweep.h"
#include "sweep/tick.h"
#include "trace/sample.h"
#include "util/units.h"

#define TIMELINE_SIZES 5

/* A policy that each result is compared with, simulated with no mechanism. */
struct baseline {
	struct config config;
	const struct result **at; /* by size */
};

struct work {
	const struct sweep *sweep;
	const struct trace *whole;
	const struct trace_info *info;
	u64 warmup; /* in @whole */
	struct sizes sizes;
	struct baseline opt, opt_high, fifo;
	bool beside_linux; /* the plan has that policy */

	/* What is really run: @whole, or a sample of it. */
	struct trace *trace;
	u64 trace_warmup;
	struct scale scale;
	struct working_set working_set; /* has no points if nothing needs it */

	/* The first @planned results are the plan's, and the others are baselines. */
	struct result *result;
	size_t planned, count;

	/* Threads take the results from @next to @end. */
	struct progress progress;
	atomic_size_t next;
	size_t end;
	atomic_bool failed;
	int err; /* with @why, set by the thread that set @failed */
	struct sl_error *why;
};

static bool is_plain(const struct config *config, const char *policy)
{
	return config->engine == ENGINE_SIM && settings_are_plain(&config->settings) &&
	       config_has_policy(config, policy);
}

bool sweep_has_plain(const struct sweep *sweep, const char *policy)
{
	for (size_t i = 0; i < sweep->plan.configs; i++)
		if (is_plain(&sweep->plan.config[i], policy))
			return true;
	return false;
}

/* lru and opt can do without a pool, but not to show steps, leave out a warm-up or free a page. */
static bool has_shortcut(const struct work *work, const struct config *config, const char *policy)
{
	return is_plain(config, policy) && !work->sweep->steps && !work->warmup &&
	       !work->trace->events;
}

static int simulate(struct work *work, struct result *result, struct sl_error *why)
{
	const struct sweep *sweep = work->sweep;
	struct run run = {
		.engine = &sim_engine,
		.job = job_of(result, work->trace),
		.warmup = work->trace_warmup,
		.progress = &work->progress,
		.stop = &work->failed,
	};

	if (config_is_linux(result->config))
		return run_linux_job(&run, sweep->plan.swap, result, why);
	scale_job_down(&run.job, &work->scale);
	if (result < work->result + work->planned) {
		run.engine = sweep->engine;
		run.check = sweep->check ? &run.job : NULL;
		run.steps = sweep->steps;
		run.job.no_fast_path = sweep->check || sweep->steps;
		run.job.first_word_only = work->beside_linux;
	}
	if (has_shortcut(work, result->config, "opt") && !result->timeline)
		return run_opt_job(&run, result, why);
	return run_job(&run, result, why);
}

/* One pass gives lru at all sizes. */
static bool has_one_pass(const struct work *work, const struct config *config)
{
	return has_shortcut(work, config, "lru") && work->sizes.count > 1;
}

/* Fills in the results of @first's configuration, except those that have a timeline. */
static int run_one_pass(struct work *work, struct result *first, struct sl_error *why)
{
	struct sizes sizes = { .frames = must_alloc(work->sizes.count, sizeof(u32)) };
	struct swaplab_counters *counters = must_alloc(work->sizes.count, sizeof(*counters));
	int err;

	for (const struct result *result = first;
	     result < work->result + work->planned && result->config == first->config; result++)
		sizes.frames[sizes.count++] = scale_down(result->frames, work->scale.pages);
	err = lru_curve(work->trace, &sizes, counters, why);
	for (size_t i = 0; !err && i < sizes.count; i++) {
		if (first[i].timeline)
			continue;
		result_finish_plain(&first[i], &counters[i]);
		progress_add(&work->progress, work->trace->references);
	}
	sizes_free(&sizes);
	free(counters);
	return err;
}

static int run_number(struct work *work, size_t number, struct sl_error *why)
{
	struct result *result = &work->result[number];
	int err = 0;

	if (!has_one_pass(work, result->config))
		return simulate(work, result, why);
	if (!number || result[-1].config != result->config)
		err = run_one_pass(work, result, why);
	return err || !result->timeline ? err : simulate(work, result, why);
}

static void *worker(void *argument)
{
	struct work *work = argument;

	for (size_t number = work->next++; number < work->end; number = work->next++) {
		struct sl_error why;
		int err = run_number(work, number, &why);

		if (err && !atomic_exchange(&work->failed, true)) {
			work->err = err;
			*work->why = why;
		}
		if (err)
			break;
	}
	return NULL;
}

/* The caller is one of the threads, so the work gets done even if no other starts. */
static void run_in_threads(struct work *work, size_t first, size_t end, size_t threads)
{
	pthread_t *thread = must_alloc(threads, sizeof(*thread));
	size_t started = 0;

	work->next = first;
	work->end = end;
	while (started + 1 < min(threads, end - first) &&
	       !pthread_create(&thread[started], NULL, worker, work))
		started++;
	worker(work);
	while (started)
		pthread_join(thread[--started], NULL);
	free(thread);
}

static size_t count_cores(void)
{
	cpu_set_t cores;

	return sched_getaffinity(0, sizeof(cores), &cores) ? 1 : CPU_COUNT(&cores);
}

static int run_all(struct work *work)
{
	const struct sweep *sweep = work->sweep;
	/* Replays side by side would spoil each other's times, and steps must come in order. */
	size_t alone = sweep->engine != &sim_engine || sweep->steps ? work->planned : 0;

	progress_begin(&work->progress, work->count * work->trace->references, !sweep->steps);
	run_in_threads(work, 0, alone, 1);
	if (!work->failed)
		run_in_threads(work, alone, work->count, sweep->threads ?: count_cores());
	progress_end(&work->progress);
	for (size_t i = 0; work->trace != work->whole && i < work->count; i++)
		scale_result_up(&work->result[i], &work->scale);
	return work->err;
}

static struct result *add_result(struct work *work, const struct config *config, size_t size)
{
	struct result *result = &work->result[work->count++];
	u32 frames = work->sizes.frames[size], suitable = 0;

	if (config->uses_ticks || config->tick_auto)
		suitable = tick_for(&work->working_set, scale_down(frames, work->scale.pages),
				    1 / work->scale.references);
	*result = (struct result){
		.trace = work->info,
		.config = config,
		.run = 1,
		.frames = frames,
		.frames_share = work->sizes.share ? work->sizes.share[size] : 0,
		.tick = config->tick_auto ? suitable : config->tick,
		.suitable_tick = config->uses_ticks ? suitable : 0,
		.warmup = work->warmup,
		.references = work->whole->references - work->warmup,
	};
	return result;
}

/* The smallest and the largest size, and a few at equal distances between them. */
static bool wants_timeline(const struct work *work, size_t size)
{
	if (!work->sweep->with_timelines || work->trace != work->whole)
		return false;
	for (size_t i = 0; i < TIMELINE_SIZES; i++)
		if (size == i * (work->sizes.count - 1) / (TIMELINE_SIZES - 1))
			return true;
	return false;
}

static void list_planned(struct work *work, struct run_range range, u32 repeat)
{
	const struct plan *plan = &work->sweep->plan;
	size_t sizes = work->sizes.count;

	for (size_t row = 0; row < plan->configs * sizes; row++) {
		size_t config = row / sizes, size = row % sizes;
		size_t run = size * plan->configs + config;
		struct result *result;

		if (run < range.first || run >= range.end)
			continue;
		result = add_result(work, &plan->config[config], size);
		result->row = row;
		result->run = repeat;
		if (wants_timeline(work, size))
			result->timeline = must_alloc(TIMELINE_SLICES, sizeof(*result->timeline));
	}
	work->planned = work->count;
}

static size_t size_of(const struct work *work, const struct result *planned)
{
	return planned->row % work->sizes.count;
}

static void list_baseline(struct work *work, struct baseline *baseline, const char *policy)
{
	sl_settings_init(&baseline->config.settings);
	scnprintf(baseline->config.settings.policy, SL_TEXT_SIZE, "%s", policy);
	baseline->at = must_alloc(work->sizes.count, sizeof(const struct result *));
	for (size_t i = 0; i < work->planned; i++)
		if (is_plain(work->result[i].config, policy))
			baseline->at[size_of(work, &work->result[i])] = &work->result[i];
	for (size_t i = 0; i < work->planned; i++) {
		size_t size = size_of(work, &work->result[i]);

		if (!baseline->at[size])
			baseline->at[size] = add_result(work, &baseline->config, size);
	}
}

/*
 * A recording made with a window of N pages lacks the references that fell inside it. Leaving
 * references out adds no miss, so opt on it is a lower bound. And a pool could keep the window
 * in N - 1 frames beside those that opt fills, since the page last recorded is in both. So opt
 * with that many fewer frames is an upper bound. Neither holds for a part of the references.
 */
static void list_upper_bounds(struct work *work)
{
	u32 spare = work->whole->window - 1;

	work->opt_high.at = must_alloc(work->sizes.count, sizeof(const struct result *));
	if (work->warmup || work->trace != work->whole)
		return;
	for (size_t size = 0; size < work->sizes.count; size++) {
		struct result *result;

		if (!work->opt.at[size] || work->sizes.frames[size] <= spare)
			continue;
		result = add_result(work, &work->opt.config, size);
		result->frames -= spare;
		work->opt_high.at[size] = result;
	}
}

static void compare_with_baselines(const struct work *work, struct result *result)
{
	size_t size = size_of(work, result);

	result->has_opt = work->opt.at;
	result->has_fifo = work->fifo.at;
	if (work->opt.at) {
		const struct result *high = (work->opt_high.at ?: work->opt.at)[size];

		result->opt_misses = work->opt.at[size]->counters.misses;
		result->opt_misses_high = high ? high->counters.misses : 0;
	}
	if (work->fifo.at) {
		result->fifo_misses = work->fifo.at[size]->counters.misses;
		result->fifo_write_waits = work->fifo.at[size]->counters.write_waits;
	}
}

static int list_and_run(struct work *work, struct run_range range, struct results *results)
{
	u32 repeats = work->sweep->plan.repeats;
	int err;

	work->result = must_alloc((range.end - range.first) * repeats + 3 * work->sizes.count,
				  sizeof(*work->result));
	for (u32 repeat = 1; repeat <= repeats; repeat++)
		list_planned(work, range, repeat);
	if (work->sweep->with_opt)
		list_baseline(work, &work->opt, "opt");
	if (work->sweep->with_opt && work->whole->window > 1)
		list_upper_bounds(work);
	if (work->sweep->with_fifo)
		list_baseline(work, &work->fifo, "fifo");
	err = run_all(work);
	for (size_t i = 0; i < work->planned; i++) {
		results_own(results, work->result[i].timeline);
		compare_with_baselines(work, &work->result[i]);
		if (!err)
			results_add(results, &work->result[i]);
	}
	free(work->opt.at);
	free(work->opt_high.at);
	free(work->fifo.at);
	free(work->result);
	return err;
}

static int find_warmup(struct work *work, const struct config *config)
{
	u64 references = work->whole->references;

	work->warmup = config->warmup ?: share_of(references, config->warmup_share);
	work->trace_warmup = work->warmup;
	if (work->warmup < references)
		return 0;
	return sl_fail(work->why, -ERANGE,
		       "a warm-up of %llu leaves none of the %llu references to count; give a shorter one",
		       work->warmup, references);
}

static int take_sample(struct work *work, struct trace *sample, u32 share)
{
	int err = trace_sample(sample, work->whole, share, &work->trace_warmup, work->why);

	if (!err && sample->references == work->trace_warmup)
		return sl_fail(work->why, -ERANGE,
			       "a sample of %s of the %u pages has no reference to count; take a larger one",
			       share_label(share).text, work->whole->pages);
	work->trace = sample;
	work->scale.pages = (double)sample->pages / work->whole->pages;
	work->scale.references = (double)sample->references / (double)work->whole->references;
	return err;
}

/* Computes what the runs need to know of the trace as a whole. */
static int measure_trace(struct work *work)
{
	const struct plan *plan = &work->sweep->plan;
	bool ticks = false;
	int err = 0;

	for (size_t i = 0; i < plan->configs; i++)
		ticks |= plan->config[i].uses_ticks || plan->config[i].tick_auto;
	if (ticks)
		err = working_set_measure(work->trace, &work->working_set, work->why);
	if (!err && (work->sweep->with_opt || plan->needs_future))
		err = trace_foresee(work->trace, work->why);
	return err;
}

int sweep_run(const struct sweep *sweep, struct trace *trace, const struct trace_info *info,
	      struct run_range range, struct results *results, struct sl_error *why)
{
	const struct config *common = sweep->plan.config;
	struct trace sample = {};
	struct work work = {
		.sweep = sweep,
		.whole = trace,
		.info = info,
		.sizes = sizes_for(&sweep->plan.sizes, trace->pages),
		.beside_linux = plan_has(&sweep->plan, config_is_linux),
		.trace = trace,
		.scale = { 1, 1 },
		.why = why,
	};
	int err = find_warmup(&work, common);

	if (!err && common->sample)
		err = take_sample(&work, &sample, common->sample);
	err = err ?: measure_trace(&work);
	err = err ?: list_and_run(&work, range, results);
	trace_close(&sample);
	sizes_free(&work.sizes);
	return err;
}
