// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "program/optimum.h"
#include "sweep/sweep.h"
#include "util/output.h"

/* A larger window makes the run faster and the bounds wider. */
#define FRAMES_PER_WINDOW 32
/* One that lacks room for a program's inner loops is very slow, so up to here it is doubled. */
#define SMALL_WINDOW 64U

static struct sl_choice choose_window(struct sl_choice tracking, const struct sizes *sizes)
{
	u32 frames = sizes->frames[0];
	u32 doubled = clamp(frames / (FRAMES_PER_WINDOW / 2), 1U, SMALL_WINDOW);

	if (tracking.word == SL_TRACK_EXACT || tracking.word == SL_TRACK_WINDOW)
		return tracking;
	return (struct sl_choice){ SL_TRACK_WINDOW, max(frames / FRAMES_PER_WINDOW, doubled) };
}

/* Fills @bounds with a result for each size. */
static int simulate(const char *path, const struct sizes *sizes, const struct trace_info *info,
		    struct results *bounds, struct sl_error *why)
{
	struct config opt = { .engine = ENGINE_SIM };
	const struct sweep sweep = {
		.engine = &sim_engine,
		.plan = { .sizes = { sizes->frames, NULL, sizes->count },
			  .config = &opt,
			  .configs = 1,
			  .repeats = 1 },
		.with_opt = true,
	};
	struct trace trace = {};
	int err = trace_open(&trace, &(struct trace_source){ .path = path }, why);

	sl_settings_init(&opt.settings);
	scnprintf(opt.settings.policy, sizeof(opt.settings.policy), "opt");
	err = err   ?:
		      sweep_run(&sweep, &trace, info, (struct run_range){ 0, sizes->count }, bounds,
				why);
	trace_close(&trace);
	return err;
}

/* The misses and the evictions are opt's, and all that tells of time or tracking is the run's. */
static void add_row(struct results *results, const struct result *run, const struct result *bound,
		    const struct sizes *sizes, size_t size)
{
	struct result row = *run;

	row.frames = sizes->frames[size];
	row.frames_share = sizes->share ? sizes->share[size] : 0;
	row.miss_ns = 0;
	row.counters = (struct swaplab_counters){};
	row.mean_resident = 0;
	if (bound) {
		row.counters = bound->counters;
		row.counters.faults = run->counters.faults;
		row.counters.tracking_faults = run->counters.tracking_faults;
		row.mean_resident = bound->mean_resident;
		row.has_opt = true;
		row.opt_misses = bound->opt_misses;
		row.opt_misses_high = bound->opt_misses_high;
	}
	results_add(results, &row);
}

static int record_and_bound(const struct program *program, const struct sizes *sizes,
			    struct program_run *run, struct results *results, struct sl_error *why)
{
	const struct sl_settings *settings = &run->result.config->settings;
	struct results bounds = {};
	int err = program_run_roomy(program, settings, choose_window(settings->tracking, sizes),
				    run, why);

	if (!err && run->has_result && !result_failed(&run->result))
		err = simulate(program->recorder->path, sizes, run->result.trace, &bounds, why);
	run->has_result &= !err;
	for (size_t size = 0; run->has_result && size < sizes->count; size++)
		add_row(results, &run->result, bounds.count ? &bounds.result[size] : NULL, sizes,
			size);
	results_free(&bounds);
	return err;
}

int optimum_run(const struct program *program, const struct sizes *sizes, struct program_run *run,
		struct results *results, struct sl_error *why)
{
	struct program recorded = *program;
	char path[32];
	struct recorder recorder = { .path = path, .command = program->name };
	const char *folder;
	int err;

	if (program->recorder)
		return record_and_bound(program, sizes, run, results, why);
	recorder.scratch = temporary_file(&folder);
	if (recorder.scratch < 0)
		return sl_fail(why, recorder.scratch,
			       "cannot keep opt's recording in %.200s: %s; set TMPDIR to a folder with room",
			       folder, strerror(-recorder.scratch));
	scnprintf(path, sizeof(path), "/proc/self/fd/%d", recorder.scratch);
	recorded.recorder = &recorder;
	err = record_and_bound(&recorded, sizes, run, results, why);
	close(recorder.scratch);
	return err;
}
