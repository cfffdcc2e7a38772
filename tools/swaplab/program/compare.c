// SPDX-License-Identifier: GPL-2.0
/*
 * The runs come in this order. A survey is first, if anything needs one. Then each repeat goes
 * through all policies and sizes, so that a slow spell of the machine does not fall on just one
 * of them. opt and none need one run for all sizes, and opt needs no repeat.
 */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "engine/engine.h"
#include "program/compare.h"
#include "program/coverage.h"
#include "program/input.h"
#include "program/optimum.h"
#include "program/unpooled.h"
#include "util/units.h"

struct comparison {
	const struct program *program;
	const struct plan *plan;
	const struct trace_info *info;
	struct results *results;
	struct sizes sizes;
	struct program_run survey;
	struct shared_input input;
	struct coverage coverage;
	size_t runs, begun;
	u64 start_ns; /* of the first run after the survey */
	int status;
};

int compare_drop_offline(struct plan *plan, struct sl_error *why)
{
	size_t kept = 0;

	for (size_t i = 0; i < plan->configs; i++) {
		struct sl_settings settings = plan->config[i].settings;
		enum swaplab_needs needs;

		settings.frames = settings.buffer + 1;
		if (!config_has_pool(&plan->config[i]) || engine_check(&settings, &needs, why) ||
		    needs != SWAPLAB_NEEDS_FUTURE) {
			plan->config[kept++] = plan->config[i];
			continue;
		}
		sl_fail(why, 0,
			"%s needs the future, which a running program cannot tell; "
			"use swaplab record, and then swaplab sim",
			settings.policy);
		if (plan->configs == 1)
			return -EINVAL;
		note("leaving out a policy: %s", why->text);
	}
	plan->configs = kept;
	return kept ? 0 : -EINVAL;
}

/* Of @config, in the repeat with this number. */
static size_t runs_of(const struct plan *plan, const struct config *config, u32 repeat)
{
	if (config_is_bound(config))
		return repeat == 1;
	return config_is_none(config) ? 1 : plan->sizes.count;
}

static size_t count_runs(const struct plan *plan)
{
	size_t runs = 0;

	for (u32 repeat = 1; repeat <= plan->repeats; repeat++)
		for (size_t i = 0; i < plan->configs; i++)
			runs += runs_of(plan, &plan->config[i], repeat);
	return runs;
}

static void note_progress(struct comparison *comparison, const struct result *result)
{
	size_t done = comparison->begun++;
	struct sl_error text;

	sl_fail(&text, 0, "run %zu of %zu: %s", done + 1, comparison->runs, result_policy(result));
	if (result->frames)
		sl_error_add(&text, ", %u frames", result->frames);
	if (done)
		sl_error_add(&text, "; about %s left",
			     wait_label((double)(now_ns() - comparison->start_ns) / (double)done *
					(double)(comparison->runs - done))
				     .text);
	if (comparison->runs > 1)
		note("%s", text.text);
}

static void note_nothing_managed(const struct program *program)
{
	note("no memory of '%.200s' was managed, so there is no result%s: %s", program->argv[0],
	     program->recorder ? " and no recording" : "",
	     program->heap_only ? "it touched no heap and no anonymous mapping" :
				  "it ended before its first instruction");
}

static void note_trouble(const struct comparison *comparison, const struct program_run *run)
{
	const struct swaplab_counters *counters = &run->result.counters;
	int status = run->ending.status;

	if (run->result.facts.oom_killed)
		note("that run was ended by the cgroup's OOM killer");
	else if (comparison->runs > 1 && WIFSIGNALED(status))
		note("that run was ended by a signal: %s", strsignal(WTERMSIG(status)));
	else if (comparison->runs > 1 && status)
		note("that run exited with status %d", WEXITSTATUS(status));
	if (counters->read_errors || counters->write_errors)
		note("the store was full or failed; see --store and --store-max, "
		     "and the kernel's log");
}

static void set_failed(struct comparison *comparison)
{
	comparison->status = comparison->status ?: W_EXITCODE(EXIT_FAILURE, 0);
}

static int make_run(struct comparison *comparison, struct program_run *run, struct sl_error *why)
{
	const struct config *config = run->result.config;
	struct sl_settings settings = config->settings;
	struct program program = *comparison->program;

	settings.frames = run->result.frames;
	if (run == &comparison->survey) {
		program.recorder = NULL;
		return program_run_roomy(&program, &settings, (struct sl_choice){}, run, why);
	}
	if (config_is_bound(config))
		return optimum_run(&program, &comparison->sizes, run, comparison->results, why);
	if (config_is_none(config))
		return program_run_alone(&program, run, why);
	if (config_is_linux(config))
		return program_run_on_linux(&program, &settings, comparison->plan->swap,
					    &comparison->survey, run, why);
	return program_run(&program, &settings, run, why);
}

/* Makes the run and tells of any trouble. Returns whether to go on. */
static bool attempt(struct comparison *comparison, struct program_run *run)
{
	struct sl_error why;
	int err = shared_input_begin_run(&comparison->input, &why);

	if (!err) {
		err = make_run(comparison, run, &why);
		if (shared_input_end_run(&comparison->input, &why)) {
			run->result.interrupted = true;
			err = -EIO;
		}
	}
	comparison->status = comparison->status ?: run->ending.status;
	if (err)
		note("%s", why.text);
	else if (!run->has_result && !run->ending.never_ran)
		note_nothing_managed(comparison->program);
	if (err || run->result.facts.oom_killed)
		set_failed(comparison);
	if (!run->has_result)
		return false;

	coverage_add(&comparison->coverage, run);
	note_trouble(comparison, run);
	if (run->ending.interrupted && comparison->begun < comparison->runs) {
		note("interrupted, so the other runs are left out");
		set_failed(comparison);
	}
	return !err && !run->ending.interrupted;
}

/*
 * A share of the pages needs their number. Linux needs that too, and the count of first
 * references. It also gains that code and input are cached by now, at another cgroup's expense.
 */
static bool needs_survey(const struct plan *plan)
{
	return plan->sizes.share || plan_has(plan, config_is_linux);
}

static bool survey(struct comparison *comparison)
{
	struct result *result = &comparison->survey.result;

	note("a first run, with room for all its pages, finds how many the program has");
	result->config = comparison->plan->config;
	if (!attempt(comparison, &comparison->survey))
		return false;
	if (result_failed(result)) {
		note("the first run ended with status %u, so there is nothing to compare",
		     result->status);
		return false;
	}
	return true;
}

static bool run_one(struct comparison *comparison, const struct config *config, size_t size,
		    u32 repeat)
{
	struct program_run run = {
		.result = { .trace = comparison->info, .config = config, .run = repeat }
	};
	const struct recorder *recorder = comparison->program->recorder;
	const struct sizes *sizes = &comparison->sizes;
	bool go_on;

	if (!config_is_none(config) && !config_is_bound(config)) {
		run.result.frames = sizes->frames[size];
		run.result.frames_share = sizes->share ? sizes->share[size] : 0;
	}
	note_progress(comparison, &run.result);
	go_on = attempt(comparison, &run);
	if (run.has_result && !config_is_bound(config))
		results_add(comparison->results, &run.result);
	if (recorder && recorder->saved)
		note("%s: %llu references, %s", recorder->path, recorder->references,
		     run.window == 1 ? "tracked exactly" : "without those inside the window");
	return go_on;
}

static void run_all(struct comparison *comparison)
{
	const struct plan *plan = comparison->plan;

	if (needs_survey(plan) && !survey(comparison))
		return;
	comparison->sizes = sizes_for(&plan->sizes,
				      min(comparison->survey.result.counters.peak_pages, U32_MAX));
	comparison->start_ns = now_ns();
	for (u32 repeat = 1; repeat <= plan->repeats; repeat++)
		for (const struct config *config = plan->config;
		     config < plan->config + plan->configs; config++)
			for (size_t size = 0; size < runs_of(plan, config, repeat); size++)
				if (!run_one(comparison, config, size, repeat))
					return;
}

static void hold_against_survey(const struct result *survey, struct results *results)
{
	for (size_t i = 0; i < results->count; i++) {
		struct result *result = &results->result[i];

		if (result_shows_work(result))
			result->unlike_first |= pages_differ(result->counters.compulsory,
							     survey->counters.compulsory);
	}
}

/* Gives each result the bounds that opt has at its size. */
static void share_bounds(struct results *results)
{
	for_each_result(bound, results) {
		for (size_t i = 0;
		     bound->has_opt && config_is_bound(bound->config) && i < results->count; i++) {
			struct result *result = &results->result[i];

			if (result->frames != bound->frames || result_failed(result))
				continue;
			result->has_opt = true;
			result->opt_misses = bound->opt_misses;
			result->opt_misses_high = bound->opt_misses_high;
		}
	}
}

int compare_run(const struct program *program, const struct plan *plan, struct results *results)
{
	struct comparison comparison = {
		.program = program,
		.plan = plan,
		.info = results_add_trace(results, INPUT_PROGRAM, program->name, ""),
		.results = results,
		.runs = count_runs(plan),
	};
	struct sl_error why;

	if (plan_try_linux(plan, &why) ||
	    shared_input_open(&comparison.input, comparison.runs + needs_survey(plan) > 1, &why)) {
		note("%s", why.text);
		return W_EXITCODE(EXIT_FAILURE, 0);
	}
	run_all(&comparison);
	if (needs_survey(plan))
		hold_against_survey(&comparison.survey.result, results);
	share_bounds(results);
	if (comparison.coverage.managed_pages)
		coverage_note(&comparison.coverage, program);
	shared_input_close(&comparison.input);
	sizes_free(&comparison.sizes);
	return comparison.status;
}
