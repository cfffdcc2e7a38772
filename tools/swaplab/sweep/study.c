// SPDX-License-Identifier: GPL-2.0
/* Opens a study's traces in turn and sweeps each, or the part of each that falls to a shard. */
#include <swaplab/random.h>
#include <unistd.h>

#include "sweep/study.h"

#define NAME_LIMIT 60

/*
 * Each trace's runs are cut into as many ranges as there are shards, so that a long trace
 * is spread over all of them. A range holds few sizes, and so repeats few runs of opt.
 * The ranges go round from trace to trace, in case some of them are empty.
 */
static struct run_range range_of(const struct study *study, u32 input)
{
	u64 runs = study->sweep.plan.configs * study->sweep.plan.sizes.count;
	u64 parts = study->shards, part;

	if (!parts)
		return (struct run_range){ 0, runs };
	part = (study->shard - 1 + parts - input % parts) % parts;
	return (struct run_range){ DIV_ROUND_UP(part * runs, parts),
				   DIV_ROUND_UP((part + 1) * runs, parts) };
}

static void mix(u64 *digest, u64 number)
{
	*digest = swaplab_hash(*digest + 1) ^ number;
}

static void mix_text(u64 *digest, const char *text)
{
	do {
		mix(digest, (unsigned char)*text);
	} while (*text++);
}

/* A setting that is younger than shards counts only if given, so that old and new ones join. */
static bool is_left_out(const struct config *config, unsigned int id)
{
	return id == SL_SETTING_flush && config->settings.flush.word == SL_FLUSH_EXACT;
}

/* The same in all shards of one command, and almost surely not in those of another. */
static u64 digest_of(const struct study *study)
{
	const struct plan *plan = &study->sweep.plan;
	u64 digest = study->shards;

	mix_text(&digest, study->input_options);
	mix(&digest, study->sweep.with_opt);
	for (u32 i = 0; i < study->inputs.count; i++)
		mix_text(&digest, study->inputs.name[i]);
	mix(&digest, !plan->sizes.share);
	for (size_t i = 0; i < plan->sizes.count; i++)
		mix(&digest, (plan->sizes.share ?: plan->sizes.frames)[i]);
	for (size_t i = 0; i < plan->configs; i++)
		for (unsigned int id = 0; id < NR_CHOICES; id++)
			if (!is_left_out(&plan->config[i], id))
				mix_text(&digest, config_choice(&plan->config[i], id).value);
	return swaplab_hash(digest);
}

static int open_input(const struct study *study, u32 input, struct trace *trace,
		      struct sl_error *why)
{
	struct trace_source source = study->reading;
	const char *name = study->inputs.name[input];

	source.path = study->kind == INPUT_FILE ? name : NULL;
	source.refs = study->kind == INPUT_REFS ? name : NULL;
	source.workload = study->kind == INPUT_WORKLOAD ? name : NULL;
	return trace_open(trace, &source, why);
}

static void note_trace(const struct study *study, const struct trace *trace)
{
	char *name = printable(trace->name, NAME_LIMIT);

	if (*trace->assumed)
		note("%s: %s", name, trace->assumed);
	if (study->describe)
		note("%s: %llu reference%s to %u page%s, %llu write%s", name, trace->references,
		     plural(trace->references), trace->pages, plural(trace->pages), trace->writes,
		     plural(trace->writes));
	free(name);
}

static const struct trace_info *describe(const struct study *study, const struct trace *trace,
					 struct results *results)
{
	struct trace_info *info = results_add_trace(results, study->kind, trace->name,
						    study->input_options);

	info->pages = trace->pages;
	info->window = trace->window;
	return info;
}

static int sweep_input(const struct study *study, u32 input, struct trace *trace,
		       struct results *results, struct sl_error *why)
{
	struct run_range range = range_of(study, input);
	u64 rows_before = study_size(study) / study->inputs.count * input;
	size_t first = results->count;
	int err;

	if (range.first == range.end)
		return 0;
	err = open_input(study, input, trace, why);
	if (err)
		return err;
	note_trace(study, trace);
	err = sweep_run(&study->sweep, trace, describe(study, trace, results), range, results, why);
	for (size_t i = first; i < results->count; i++)
		results->result[i].row += rows_before;
	if (err && study->inputs.count > 1) {
		struct sl_error cause = *why;

		sl_fail(why, err, "%.200s: %s", trace->name, cause.text);
	}
	/* The trace was named well, so this is no wrong call. */
	return err == -EINVAL ? -ERANGE : err;
}

/* Nobody should wait through all other traces to learn of a typing mistake in the last. */
static int check_files(const struct study *study, struct sl_error *why)
{
	for (u32 i = 0; study->kind == INPUT_FILE && i < study->inputs.count; i++) {
		const char *path = study->inputs.name[i];
		struct run_range range = range_of(study, i);

		if (range.first < range.end && strcmp(path, "-") != 0 && access(path, R_OK))
			return sl_fail(why, -errno, "cannot read %.300s: %s", path,
				       strerror(errno));
	}
	return 0;
}

static int sweep_several(const struct study *study, struct results *results, struct sl_error *why)
{
	int err = check_files(study, why);
	u32 failed = 0;

	if (err)
		return err;
	for (u32 i = 0; i < study->inputs.count; i++) {
		struct trace trace = {};

		err = sweep_input(study, i, &trace, results, why);
		trace_close(&trace);
		if (err == -EINVAL && !results->count)
			return err;
		if (err)
			note("%s", why->text);
		failed += !!err;
	}
	if (!failed)
		return 0;
	return sl_fail(why, -EIO, "%u of the %u traces failed, and the results leave %s out",
		       failed, study->inputs.count, failed == 1 ? "it" : "them");
}

int study_run(const struct study *study, struct results *results, struct trace *only,
	      struct sl_error *why)
{
	if (study->shards)
		results->shard = (struct shard){ study->shard, study->shards, study_size(study),
						 digest_of(study) };
	if (study->inputs.count == 1)
		return sweep_input(study, 0, only, results, why);
	return sweep_several(study, results, why);
}

void study_free(struct study *study)
{
	plan_free(&study->sweep.plan);
	name_table_free(&study->inputs);
	free(study->input_options);
}
