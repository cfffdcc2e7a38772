// SPDX-License-Identifier: GPL-2.0
/* The options of sim and replay, and the checks that they go together. */
#include <strings.h>

#include "cmd/options.h"
#include "cmd/sim-options.h"
#include "cmd/trace-options.h"
#include "sweep/expand.h"
#include "util/units.h"

#define MAX_JOBS 4096

static struct {
	const char *tick, *warmup, *sample, *shard, *tm, *td, *no_opt, *jobs, *check, *steps;
} given;

static const struct cli_option study_options[] = {
	{ "tick", "N|auto", &given.tick,
	  .help = "references between ticks; 0 is none, and auto fits them to each size "
		  "(default " DEFAULT_TICK ")",
	  .heading = "Running" },
	{ "warmup", "N|P%", &given.warmup,
	  .help = "count only after this many references, or this share of them" },
};

static const struct cli_option run_options[] = {
	{ "sample", "P%", &given.sample,
	  .help = "run only this share of the pages, in a pool scaled to it, and estimate" },
	{ "shard", "I/N", &given.shard,
	  .help = "do part I of N, as CSV; swaplab report joins the parts" },
	{ "no-opt", NULL, &given.no_opt,
	  .help = "do not run opt to find each result's distance from it" },
	{ "jobs", "N", &given.jobs,
	  .help = "simulations to run at once (default: one for each core)", .letter = 'j' },
};

static const struct cli_option check_option = {
	"check",
	NULL,
	&given.check,
	.help = "run the simulator in step, and fail at the first reference where the two differ",
};

static const struct cli_option output_options[] = {
	{ "steps", NULL, &given.steps,
	  .help = "show each reference, its outcome, the victim and the frames" },
	{ "tm", "TIME", &given.tm, .help = "for AMAT, the time of a hit (default 100ns)" },
	{ "td", "TIME", &given.td,
	  .help = "for AMAT and the stall, the time of a read or write: "
		  "hdd (10ms), ssd (100us) or a time (default ssd)" },
};

void add_study_options(struct cli *cli, enum engine_kind engine, u64 hidden)
{
	add_trace_options(cli);
	add_setting_options(cli, engine, hidden);
	cli_add(cli, study_options, ARRAY_SIZE(study_options));
}

static void add_options(struct cli *cli, enum engine_kind engine)
{
	add_study_options(cli, engine, 0);
	cli_add(cli, run_options, ARRAY_SIZE(run_options));
	if (engine == ENGINE_REPLAY) {
		cli_add(cli, &check_option, 1);
		add_comparison_options(cli);
	}
	add_output_options(cli);
	cli_add(cli, output_options, ARRAY_SIZE(output_options));
}

void add_sim_options(struct cli *cli)
{
	add_options(cli, ENGINE_SIM);
}

void add_replay_options(struct cli *cli)
{
	add_options(cli, ENGINE_REPLAY);
}

static int inputs_from_options(struct study *study, char **paths, struct sl_error *why)
{
	const struct trace_source *source = &study->reading;
	int err = trace_source_from_options(&study->reading, *paths, why);

	if (err)
		return err;
	study->input_options = trace_reading_options();
	if (source->workload) {
		study->kind = INPUT_WORKLOAD;
		return expand_list("--workload", source->workload, true, &study->inputs, why);
	}
	study->kind = source->refs ? INPUT_REFS : INPUT_FILE;
	if (source->refs)
		name_table_add(&study->inputs, source->refs);
	for (; *paths; paths++)
		name_table_add(&study->inputs, *paths);
	return 0;
}

static int parse_costs(struct costs *costs, struct sl_error *why)
{
	int err = 0;

	*costs = default_costs;
	if (given.td && !strcasecmp(given.td, "hdd"))
		costs->store_ns = 10e6;
	else if (given.td && strcasecmp(given.td, "ssd") != 0)
		err = parse_time("--td", given.td, 0, &costs->store_ns, why);
	if (err) {
		sl_error_add(why, ", or hdd or ssd");
		return err;
	}
	return given.tm ? parse_time("--tm", given.tm, 0, &costs->memory_ns, why) : 0;
}

/* What all configurations of the study have in common. */
static int parse_method(struct config *config, struct sl_error *why)
{
	int err = parse_costs(&config->costs, why);

	if (!err && given.sample)
		err = parse_share("--sample", given.sample, &config->sample, why);
	if (config->sample == SHARE_ONE)
		config->sample = 0;
	if (err || !given.warmup || !strcmp(given.warmup, "0%"))
		return err;
	if (is_share(given.warmup))
		return parse_share("--warmup", given.warmup, &config->warmup_share, why);
	return parse_count("--warmup", given.warmup, 0, U32_MAX, &config->warmup, why);
}

static int parse_sweep(struct study *study, enum engine_kind engine, struct sl_error *why)
{
	struct config base = { .engine = engine };
	struct sweep *sweep = &study->sweep;
	u64 jobs = 0;
	int err = parse_method(&base, why);

	if (!err && given.jobs)
		err = parse_count("--jobs", given.jobs, 1, MAX_JOBS, &jobs, why);
	if (!err && given.shard)
		err = parse_fraction("--shard", given.shard, &study->shard, &study->shards, why);
	if (err)
		return err;
	sweep->engine = engine == ENGINE_SIM ? &sim_engine : &replay_engine;
	sweep->threads = jobs;
	sweep->with_opt = !given.no_opt;
	sweep->check = given.check;
	sweep->plan.where = engine == ENGINE_SIM ? IN_SIMULATOR : IN_KERNEL;
	if (sweep->check)
		sweep->plan.where = IN_BOTH;
	plan_init(&sweep->plan, &base);
	return plan_vary(&sweep->plan, CHOICE_TICK, given.tick ?: DEFAULT_TICK, why) ?:
		       plan_from_options(&sweep->plan,
					 study->reading.page_size ?: DEFAULT_PAGE_SIZE, why);
}

static int check_sample(const struct plan *plan, struct sl_error *why)
{
	for (size_t i = 0; plan->config->sample && i < plan->configs; i++)
		if (sl_prefetches(&plan->config[i].settings) ||
		    plan->config[i].settings.cluster > 1)
			return sl_fail(why, -EINVAL,
				       "--prefetch and --cluster work on neighbouring pages, which --sample leaves out; drop one of them");
	return 0;
}

static int check_steps(const struct request *request, struct sl_error *why)
{
	const struct study *study = &request->study;
	const struct plan *plan = &study->sweep.plan;
	bool several = study->inputs.count > 1;

	for (size_t i = 1; i < plan->configs; i++)
		several |= !!config_differences(plan->config, &plan->config[i]);
	if (several || plan->config->sample || study->shards)
		return sl_fail(why, -EINVAL,
			       "--steps shows one whole trace with one value of each setting; drop the other values, --sample and --shard");
	if (request->outputs.style != STYLE_TABLE && request->outputs.print != PRINT_RESULTS)
		return sl_fail(why, -EINVAL,
			       "as CSV or JSON, --steps takes the place of all other tables; keep one");
	return 0;
}

static int check_shard(const struct outputs *outputs, struct sl_error *why)
{
	if (outputs->html || outputs->plot || outputs->ranked || outputs->print != PRINT_RESULTS ||
	    outputs->style == STYLE_JSON)
		return sl_fail(why, -EINVAL,
			       "a shard is only a part, and is printed as CSV; give the options for output to swaplab report");
	return 0;
}

static int check_comparison(const struct request *request, struct sl_error *why)
{
	const struct sweep *sweep = &request->study.sweep;

	if (plan_has(&sweep->plan, config_is_linux) &&
	    (request->steps || sweep->check || sweep->plan.config->sample))
		return sl_fail(why, -EINVAL,
			       "policy linux has no frames to show, no simulation and no scale model; drop --steps, --check and --sample");
	if (sweep->plan.repeats > 1 && (request->steps || request->study.shards))
		return sl_fail(why, -EINVAL,
			       "--repeat goes with neither --steps nor --shard; drop one of them");
	return 0;
}

static int check_together(const struct request *request, struct sl_error *why)
{
	const struct study *study = &request->study;
	int err = check_sample(&study->sweep.plan, why) ?: check_comparison(request, why);

	if (!err && study_size(study) > STUDY_MAX_RESULTS)
		return sl_fail(why, -EINVAL,
			       "that makes %llu runs, and a study may have %d; take fewer at once",
			       study_size(study), STUDY_MAX_RESULTS);
	if (!err && request->steps)
		err = check_steps(request, why);
	if (!err && study->shards)
		err = check_shard(&request->outputs, why);
	if (!err && request->outputs.plot && study->kind == INPUT_FILE && study->inputs.count > 1)
		return sl_fail(why, -EINVAL, "--plot shows one trace; for several, use --html");
	for (u32 i = 0; !err && study->kind == INPUT_FILE && i < study->inputs.count; i++)
		err = outputs_spare_input(&request->outputs, study->inputs.name[i], why);
	return err;
}

static void note_idle_settings(enum engine_kind engine)
{
	if (setting_given(SL_SETTING_tick_ms))
		note("--tick-ms has no effect on a trace; --tick N counts in references");
	if (setting_given(SL_SETTING_thrashing))
		note("--thrashing has no effect on a trace, which has only one space");
	if (setting_given(SL_SETTING_flush))
		note("--flush has no effect on a trace, whose counts are always exact");
	if (engine == ENGINE_SIM &&
	    (setting_given(SL_SETTING_store) || setting_given(SL_SETTING_store_delay_us)))
		note("the simulator does no I/O, so the store and its delay "
		     "have no effect; see --td");
	if (engine == ENGINE_SIM && setting_given(SL_SETTING_map_max))
		note("--map-max limits the kernel's memory, and has no effect in the simulator");
}

int study_from_options(struct study *study, enum engine_kind engine, char **paths,
		       struct sl_error *why)
{
	int err = inputs_from_options(study, paths, why) ?: parse_sweep(study, engine, why);

	if (!err)
		note_idle_settings(engine);
	return err;
}

/* What follows from the options as a whole. */
static void complete(struct request *request)
{
	struct outputs *outputs = &request->outputs;
	struct study *study = &request->study;

	if (study->shards)
		outputs->style = STYLE_CSV;
	/* Steps as CSV or JSON have other columns, and take the place of the results. */
	if (request->steps && outputs->style != STYLE_TABLE)
		outputs->print = PRINT_NOTHING;
	study->describe = outputs->style == STYLE_TABLE;
	study->sweep.with_timelines = outputs->html;
	study->sweep.with_fifo = outputs->ranked || study->inputs.count > 1 ||
				 sweep_has_plain(&study->sweep, "fifo");
}

int request_from_options(struct request *request, enum engine_kind engine, char **paths,
			 struct sl_error *why)
{
	int err = study_from_options(&request->study, engine, paths, why);

	request->steps = given.steps;
	err = err ?: outputs_from_options(&request->outputs, why);
	err = err ?: check_together(request, why);
	if (!err)
		complete(request);
	return err;
}
