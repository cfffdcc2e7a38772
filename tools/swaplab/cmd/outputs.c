// SPDX-License-Identifier: GPL-2.0
/* Reads the options for output, and then shows results in all the ways that were asked for. */
#include "cmd/options.h"
#include "cmd/outputs.h"
#include "report/columns.h"
#include "report/doubts.h"
#include "report/gnuplot.h"
#include "report/plot.h"
#include "report/repeats.h"
#include "report/verdict.h"
#include "util/output.h"

#define TEXT_WIDTH 96

static struct {
	const char *summary, *spread, *rank, *plot, *html;
} given;

void add_output_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "summary", NULL, &given.summary,
		  .help = "print only the ranking, with each policy's distance from opt "
			  "and what it saves on fifo" },
		{ "spread", NULL, &given.spread,
		  .help = "print only how the misses vary from seed to seed" },
		{ "rank", "BY", &given.rank,
		  .help = "add a ranking by misses, or by stall, which counts writes too" },
		{ "plot", "FILE", &given.plot,
		  .help = "plot hit rate, or a program's misses, against frames "
			  "in FILE.svg or FILE.png, or with - in the terminal" },
		{ "html", "FILE", &given.html,
		  .help = "write a report as one self-contained page" },
	};

	add_style_options(cli);
	cli_add(cli, options, ARRAY_SIZE(options));
}

static int parse_tables(struct outputs *outputs, struct sl_error *why)
{
	if (given.summary && given.spread)
		return sl_fail(why, -EINVAL,
			       "--summary and --spread both take the place of the results; keep one");
	if (given.summary || given.spread)
		outputs->print = given.summary ? PRINT_SUMMARY : PRINT_SPREAD;
	outputs->ranked = given.rank || given.summary;
	for (outputs->measure = 0; outputs->measure < NR_MEASURES; outputs->measure++)
		if (!strcmp(given.rank ?: "misses", measure_names[outputs->measure]))
			break;
	if (outputs->measure == NR_MEASURES)
		return sl_fail(why, -EINVAL, "--rank '%.64s' is neither misses nor stall",
			       given.rank);
	if (given.rank && outputs->style != STYLE_TABLE && !given.summary && !given.html)
		return sl_fail(why, -EINVAL,
			       "the rows of CSV and JSON have no rank; add --summary to --rank");
	return 0;
}

static int parse_files(struct outputs *outputs, struct sl_error *why)
{
	const char *plot = given.plot, *html = given.html;

	outputs->plot = plot;
	outputs->html = html;
	if (plot && plot_format(plot) == PLOT_UNKNOWN)
		return sl_fail(why, -EINVAL,
			       "--plot '%.300s' ends in neither .svg nor .png; for the terminal, give -",
			       plot);
	if (plot && plot_format(plot) == PLOT_TERMINAL && outputs->style != STYLE_TABLE)
		return sl_fail(why, -EINVAL,
			       "--plot - would spoil the CSV or JSON on standard output; plot to a file");
	return check_html_name(html, why) ?: check_apart("--plot", plot, "--html", html, why);
}

int outputs_from_options(struct outputs *outputs, struct sl_error *why)
{
	int err = style_from_options(&outputs->style, why) ?: parse_tables(outputs, why);

	outputs->out = stdout;
	return err ?: parse_files(outputs, why);
}

int outputs_spare_input(const struct outputs *outputs, const char *input, struct sl_error *why)
{
	return check_not_input(outputs->plot, input, why) ?:
		       check_not_input(outputs->html, input, why);
}

const char *outputs_plot_file(const struct outputs *outputs)
{
	return outputs->plot && plot_format(outputs->plot) != PLOT_TERMINAL ? outputs->plot : NULL;
}

int outputs_check(const struct outputs *outputs, struct sl_error *why)
{
	int err = 0;

	if (outputs_plot_file(outputs))
		err = output_check(outputs->plot, why);
	if (!err && outputs->html)
		err = output_check(outputs->html, why);
	if (!err && outputs->plot)
		err = gnuplot_version(NULL, why);
	return err;
}

static void note_doubts(const struct results *results)
{
	struct sl_error advice;

	for (size_t position = 0; next_doubt(results, &position, &advice);)
		note("%s", advice.text);
}

static void print_wrapped(const char *text, FILE *out)
{
	while (strlen(text) > TEXT_WIDTH) {
		const char *end = memrchr(text, ' ', TEXT_WIDTH + 1) ?: strchrnul(text, ' ');

		fprintf(out, "%.*s%s", (int)(end - text), text, *end ? "\n" : "");
		text = end + !!*end;
	}
	fprintf(out, "%s\n", text);
}

static void print_verdict(const struct outputs *outputs, const struct results *results,
			  const struct summary *summary)
{
	FILE *out = outputs->style == STYLE_TABLE ? outputs->out : stderr;
	struct verdict verdict;

	verdict_init(&verdict, results, summary);
	flush_stdout();
	for (size_t i = 0; i < verdict.count; i++) {
		fputc('\n', out);
		print_wrapped(verdict.paragraph[i], out);
	}
	verdict_free(&verdict);
}

static bool has_policy_run(const struct results *results)
{
	for_each_result(result, results)
		if (!config_is_none(result->config))
			return true;
	return false;
}

static int print_tables(const struct outputs *outputs, const struct results *results,
			const struct summary *summary, struct sl_error *why)
{
	const struct curves *curves = summary->curves;
	/* People get the other tables too, below the results. */
	bool all = outputs->print == PRINT_RESULTS && outputs->style == STYLE_TABLE &&
		   !results->shard.count && curves->points;

	if (outputs->print == PRINT_SPREAD && !curves->seeded)
		return sl_fail(why, -ENODATA,
			       "--spread needs several seeds, as in random:seed=1..5 or zipf:seed=1..5");
	if (outputs->print == PRINT_RESULTS)
		results_print(results, outputs->style, outputs->measure == BY_STALL, outputs->out);
	if (!curves->points && (outputs->print == PRINT_SUMMARY || outputs->plot))
		return sl_fail(why, -ENODATA, "%s, so there is nothing to compare",
			       has_policy_run(results) ? "every run has failed" :
							 "the policy none has no misses");
	if (outputs->print == PRINT_SPREAD || (all && curves->seeded)) {
		fputs(all ? "\nOver the seeds:\n" : "", outputs->out);
		spread_print(curves, outputs->style, outputs->out);
	}
	if (outputs->print == PRINT_SUMMARY ||
	    (all && (outputs->ranked || curves->traces.count > 1))) {
		fputs(all ? "\n" : "", outputs->out);
		summary_print(summary, outputs->style, outputs->out);
	}
	return 0;
}

/* CSV and JSON have a row for each of the @runs, and all else shows the @results. */
static int write_merged(const struct outputs *outputs, const struct results *runs,
			struct results *results, const struct report_extras *extras,
			struct sl_error *why)
{
	const struct results *rows = outputs->style == STYLE_TABLE ? results : runs;
	struct summary summary;
	struct curves curves;
	int err = 0;

	results_find_anomalies(results);
	note_doubts(results);
	curves_init(&curves, results);
	summary_init(&summary, &curves, outputs->measure);

	/* Files come first, so that "| head" cannot end the command before they are saved. */
	if (outputs->html)
		err = html_save(results, &summary, extras, outputs->html, why);
	if (!err && outputs_plot_file(outputs) && curves.points)
		err = plot_save(&curves, outputs->plot, why);
	err = print_tables(outputs, rows, &summary, why) ?: err;
	if (!err && outputs->plot && !outputs_plot_file(outputs))
		err = plot_save(&curves, outputs->plot, why);
	print_verdict(outputs, results, &summary);
	summary_free(&summary);
	curves_free(&curves);
	return err;
}

int outputs_write(const struct outputs *outputs, struct results *results,
		  const struct report_extras *extras, struct sl_error *why)
{
	struct results merged;
	int err;

	if (!results_have_repeats(results))
		return write_merged(outputs, results, results, extras, why);
	results_merge(&merged, results);
	err = write_merged(outputs, results, &merged, extras, why);
	results_free(&merged);
	return err;
}
