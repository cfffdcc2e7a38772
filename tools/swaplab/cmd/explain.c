// SPDX-License-Identifier: GPL-2.0
/* swaplab explain: runs two policies on one trace, and says where and why they differ. */
#include "cmd/options.h"
#include "cmd/sim-options.h"
#include "cmd/trace-options.h"
#include "report/explanation.h"

/* With these, a victim need not miss when it is next used, or there are several at once. */
#define REFUSED_SETTINGS \
	(BIT_ULL(SL_SETTING_buffer) | BIT_ULL(SL_SETTING_prefetch) | BIT_ULL(SL_SETTING_batch))

static const char *html;

static void add_explain_options(struct cli *cli)
{
	static const struct cli_option option = {
		"html",
		"FILE",
		&html,
		.help = "also write a report, with pictures, as one self-contained page",
	};

	add_study_options(cli, ENGINE_SIM, REFUSED_SETTINGS);
	add_style_options(cli);
	cli_add(cli, &option, 1);
}

static int check_study(const struct study *study, struct sl_error *why)
{
	const struct plan *plan = &study->sweep.plan;

	if (study->inputs.count > 1 || plan->sizes.count > 1)
		return sl_fail(why, -EINVAL,
			       "explain takes one trace and one size; swaplab sim compares more");
	if (plan->configs != PAIR)
		return sl_fail(why, -EINVAL,
			       "explain compares two runs, and this makes %zu; give --policy A,B, or one policy and two values of a setting",
			       plan->configs);
	for (const struct config *config = plan->config; config < plan->config + PAIR; config++)
		if (config->settings.buffer || config->settings.batch > 1 ||
		    sl_prefetches(&config->settings))
			return sl_fail(why, -EINVAL,
				       "explain judges one victim at each miss, so it takes no --buffer, --batch or --prefetch");
	return 0;
}

static int check_call(struct study *study, struct outputs *outputs, char **paths,
		      struct sl_error *why)
{
	int err = study_from_options(study, ENGINE_SIM, paths, why) ?: check_study(study, why);

	err = err ?: style_from_options(&outputs->style, why);
	err = err ?: check_html_name(html, why);
	outputs->html = html;
	outputs->out = stdout;
	outputs->print = outputs->style == STYLE_TABLE ? PRINT_RESULTS : PRINT_NOTHING;
	study->describe = outputs->style == STYLE_TABLE;
	study->sweep.with_timelines = html;
	return err || !*paths ? err : outputs_spare_input(outputs, *paths, why);
}

static int explain_results(const struct outputs *outputs, struct results *results,
			   const struct trace *trace, struct sl_error *why)
{
	bool as_rows = outputs->style != STYLE_TABLE;
	struct explanation explanation;
	struct report_extras extras = {
		.command = results_own(results, cli_command_line()),
		.trace = trace,
		.explanation = &explanation,
	};
	struct records rows;
	int err;

	records_begin(&rows, outputs->style, stdout);
	err = explain(&explanation, trace, results, as_rows ? &rows : NULL, why);
	records_end(&rows);
	err = err ?: outputs_write(outputs, results, &extras, why);
	if (!err && !as_rows)
		explanation_print(&explanation, STYLE_TABLE, stdout);
	explanation_free(&explanation);
	return err;
}

static int run_study(const struct study *study, const struct outputs *outputs)
{
	struct results results = {};
	struct trace trace = {};
	struct sl_error why;
	int err = outputs_check(outputs, &why) ?: study_run(study, &results, &trace, &why);
	bool wrong = err == -EINVAL;

	err = err ?: explain_results(outputs, &results, &trace, &why);
	trace_close(&trace);
	results_free(&results);
	if (wrong)
		return wrong_call("%s", why.text);
	return err ? failure(&why) : EXIT_SUCCESS;
}

static int run_explain(char **paths)
{
	struct outputs outputs = {};
	struct study study = {};
	struct sl_error why;
	int err = check_call(&study, &outputs, paths, &why);
	int status = err ? refusal(err, &why) : run_study(&study, &outputs);

	study_free(&study);
	return status;
}

const struct command explain_command = {
	.name = "explain",
	.summary = "say where and why two policies differ on a trace",
	.operands = "--policy A,B [FILE]",
	.max_operands = 1,
	.about =
		"Simulate two policies on one trace at one size. Show which of their evictions were\n"
		"mistakes, and in which phases and on which pages their misses differ. With --csv\n"
		"or --json, list every eviction instead.\n",
	.examples =
		"  swaplab explain --policy lru,mru --frames 49 --workload loop\n"
		"  swaplab explain --policy aging --tick 100,auto --frames 512 gcc.trace.gz\n"
		"  swaplab explain --policy lru,arc --frames 10% gcc.trace.gz --html why.html\n",
	.add_options = add_explain_options,
	.more_help = list_inputs,
	.run = run_explain,
};
