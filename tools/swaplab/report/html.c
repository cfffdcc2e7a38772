// SPDX-License-Identifier: GPL-2.0
#include <sys/utsname.h>

#include "report/gnuplot.h"
#include "report/html.h"
#include "report/locality.h"
#include "report/plot.h"
#include "report/ranking.h"
#include "util/output.h"

#define TITLE_LIMIT 120
#define WIDTH 960
#define FEW_POLICIES 4 /* more than this get a small plot each, too */

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<meta http-equiv=\"Content-Security-Policy\"\n"
	" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
	"<style>\n"
	"body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff;\n"
	"  max-width: 960px; margin: 2em auto; padding: 0 1em }\n"
	"h1, code, dd { overflow-wrap: anywhere }\n"
	"h2 { margin: 1.8em 0 0; border-bottom: 1px solid #ddd }\n"
	"p { color: #555 }\n"
	"svg { display: block; width: 100%; height: auto }\n"
	"image { image-rendering: pixelated }\n"
	"figure { margin: 0 }\n"
	"figcaption { font-weight: 600; text-align: center }\n"
	"table { border-collapse: collapse; font-variant-numeric: tabular-nums }\n"
	"th, td { padding: .15em .7em; text-align: right; white-space: nowrap }\n"
	"tr:nth-child(even) { background: #f3f5f7 }\n"
	"dl { display: grid; grid-template-columns: max-content 1fr; gap: .3em 1.5em }\n"
	"dd { margin: 0 }\n"
	".key { position: sticky; top: 0; z-index: 1; background: #fff; padding: .4em 0 }\n"
	"summary { margin: 1em 0 }\n"
	"label { display: inline-block; margin-right: 1.1em; cursor: pointer }\n"
	"label i { display: inline-block; width: 1.8em; margin-right: .3em; vertical-align: middle }\n"
	"#curves:has(label:hover) g[id*=_plot_] { opacity: .15 }\n"
	".caution { color: #222; background: #fff4d6; padding: .5em .8em }\n"
	".text { text-align: left }\n"
	".wide { overflow-x: auto }\n"
	".panels { display: grid; grid-template-columns: repeat(auto-fill, minmax(220px, 1fr)) }\n"
	"</style>\n";

/* gnuplot starts the ids in the figure with @name. */
static FILE *figure_begin(struct buffer *script, const char *name, int width, int height)
{
	char terminal[96];
	FILE *out;

	scnprintf(terminal, sizeof(terminal), "svg size %d,%d font 'sans-serif,13' name '%s'",
		  width, height, name);
	out = gnuplot_begin(script, terminal);
	fputs("unset key\n", out);
	return out;
}

static int figure_end(struct buffer *script, FILE *out, struct sl_error *why)
{
	struct buffer svg;
	int err = gnuplot_end(script, &svg, why);

	if (err)
		return err;
	/* An XML declaration has no place inside HTML. */
	fputs(strstr(svg.data, "<svg") ?: "", out);
	free(svg.data);
	return 0;
}

static void write_tracking(u32 window, FILE *out)
{
	if (window == 1)
		fputs("<p>This is a recording with exact tracking. Immediate repeats of a page are "
		      "missing, other than a write after a read, so the program's own hit rates "
		      "were higher.</p>\n",
		      out);
	else
		fprintf(out,
			"<p class=\"caution\">This is a recording, tracked with a window of %u pages. "
			"References within the window are missing, so hit rates and results are "
			"approximate.</p>\n",
			window);
}

static int write_title(const struct report *report, FILE *out, struct sl_error *why)
{
	const struct trace *trace = report->trace;
	char *name = printable(trace->name, TITLE_LIMIT);

	fprintf(out, "%s<title>swaplab: ", head);
	html_text(name, out);
	fputs("</title>\n<h1>", out);
	html_text(name, out);
	fprintf(out, "</h1>\n<p>%llu reference%s to %u page%s, with %llu write%s, %s.</p>\n",
		trace->references, plural(trace->references), trace->pages, plural(trace->pages),
		trace->writes, plural(trace->writes),
		report->replayed ? "replayed on real pages" : "in the simulator");
	if (trace->window)
		write_tracking(trace->window, out);
	free(name);
	return 0;
}

/* The key is HTML, so that pointing at a name or clearing its box can act on a curve. */
static void write_key(const struct results *results, FILE *out)
{
	static const char *const dashes[PEN_DASHES] = { "solid", "dashed", "dotted" };
	size_t *order = ranking_order(results);

	fputs("<div class=\"key\">\n", out);
	for (size_t i = 0; i < results->policies; i++) {
		struct pen pen = plot_pen(results, order[i]);

		fprintf(out,
			"<style>#curves:has(#key%1$zu:hover) g[id$=_plot_%1$zu] { opacity: 1 }\n"
			"#curves:has(#key%1$zu :not(i, :checked)) g[id$=_plot_%1$zu] { opacity: 0 }\n"
			"</style><label id=\"key%1$zu\"><input type=\"checkbox\" checked>"
			"<i style=\"border-top: 3px %2$s %3$s\"></i>",
			i + 1, dashes[pen.dash], pen.color);
		html_text(result_at(results, order[i], 0)->policy, out);
		fputs("</label>\n", out);
	}
	fputs("</div>\n", out);
	free(order);
}

static int write_plot(const struct results *results, enum plot_measure measure, FILE *out,
		      struct sl_error *why)
{
	static const char *const names[] = {
		[PLOT_HIT_RATE] = "hit_rate",
		[PLOT_MISSES] = "misses",
		[PLOT_DISTANCE] = "distance",
	};
	int height = results->sizes > 1 ? 400 : 110 + 22 * (int)results->policies;
	struct buffer script;

	plot_all(results, measure, PLOT_SVG, figure_begin(&script, names[measure], WIDTH, height));
	return figure_end(&script, out, why);
}

static int write_curves(const struct report *report, FILE *out, struct sl_error *why)
{
	const struct results *results = report->results;
	int err;

	fputs("<h2>Hit rate</h2>\n", out);
	if (results->sizes == 1)
		return write_plot(results, PLOT_HIT_RATE, out, why);
	fprintf(out,
		"<p>Point at a name to pick out its curve; clear its box to hide it.%s</p>\n"
		"<figure id=\"curves\">\n",
		results->result->opt_misses ? " The black line is opt." : "");
	write_key(results, out);
	err = write_plot(results, PLOT_HIT_RATE, out, why);
	fputs("<p>The same runs as misses, on a log scale if they span a factor of ten.</p>\n",
	      out);
	if (!err)
		err = write_plot(results, PLOT_MISSES, out, why);
	if (!err && results->result->opt_misses) {
		fputs("<p>The same runs as the distance from opt. The worst policies may leave "
		      "this plot at the top.</p>\n",
		      out);
		err = write_plot(results, PLOT_DISTANCE, out, why);
	}
	fputs("</figure>\n", out);
	return err;
}

static int write_ranking(const struct report *report, FILE *out, struct sl_error *why)
{
	const struct results *results = report->results;

	fputs("<h2>Ranking</h2>\n<p>", out);
	if (results->sizes > 1)
		fprintf(out,
			"Counts are sums, and rates are means, over %zu sizes from %u to %u frames. ",
			results->sizes, results->result[0].frames,
			results->result[results->sizes - 1].frames);
	fprintf(out,
		"The distance is how many more misses a policy has than opt. "
		"AMAT is %s, plus %s for each miss.</p>\n<div class=\"wide\">\n",
		time_label(results->costs.memory_ns).text,
		time_label(results->costs.store_ns).text);
	ranking_print(results, STYLE_HTML, out);
	fputs("</div>\n", out);
	return 0;
}

/* One line for a policy, with the first of its anomalies. */
static void write_anomaly(const struct result *curve, size_t sizes, FILE *out)
{
	const struct result *first = NULL;
	size_t count = 0;

	for (size_t i = 1; i < sizes; i++)
		if (curve[i].anomaly && !count++)
			first = &curve[i];
	if (!first)
		return;
	fputs("<li>", out);
	html_text(first->policy, out);
	fprintf(out, " has %llu misses with %u frame%s but %llu with %u", first[-1].counters.misses,
		first[-1].frames, plural(first[-1].frames), first->counters.misses, first->frames);
	if (count > 1)
		fprintf(out, ", and the same happens at %zu more size%s", count - 1,
			plural(count - 1));
	fputs(".\n", out);
}

static int write_anomalies(const struct report *report, FILE *out, struct sl_error *why)
{
	const struct results *results = report->results;
	bool any = false;

	for (size_t i = 0; i < results->policies * results->sizes; i++)
		any |= results->result[i].anomaly;
	if (!any)
		return 0;
	fputs("<h2>Belady's anomaly</h2>\n<p>Here more frames gave more misses.</p>\n<ul>\n", out);
	for (size_t policy = 0; policy < results->policies; policy++)
		write_anomaly(result_at(results, policy, 0), results->sizes, out);
	fputs("</ul>\n", out);
	return 0;
}

static int write_panel(const struct results *results, size_t policy, FILE *out,
		       struct sl_error *why)
{
	struct buffer script;
	char name[32];
	int err;

	fputs("<figure><figcaption>", out);
	html_text(result_at(results, policy, 0)->policy, out);
	fputs("</figcaption>\n", out);
	scnprintf(name, sizeof(name), "policy%zu", policy);
	plot_one(results, policy, figure_begin(&script, name, 340, 240));
	err = figure_end(&script, out, why);
	fputs("</figure>\n", out);
	return err;
}

static int write_panels(const struct report *report, FILE *out, struct sl_error *why)
{
	const struct results *results = report->results;
	size_t *order;
	int err = 0;

	if (results->sizes == 1 || results->policies <= FEW_POLICIES)
		return 0;
	fputs("<h2>Each policy</h2>\n<p>Misses against frames, best first. The grey band runs "
	      "from the worst policy to the best at each size.</p>\n<div class=\"panels\">\n",
	      out);
	order = ranking_order(results);
	for (size_t i = 0; !err && i < results->policies; i++)
		err = write_panel(results, order[i], out, why);
	fputs("</div>\n", out);
	free(order);
	return err;
}

static int write_trace_figure(const struct trace *trace, const char *name,
			      typeof(plot_accesses) *plot, FILE *out, struct sl_error *why)
{
	struct buffer script;
	int err = plot(trace, figure_begin(&script, name, WIDTH, 380), why);

	if (!err)
		return figure_end(&script, out, why);
	buffer_close(&script);
	free(script.data);
	return err;
}

static int write_accesses(const struct report *report, FILE *out, struct sl_error *why)
{
	fputs("<h2>Accesses</h2>\n<p>Blue is read, orange is written, and darker is more often. "
	      "Pages that the trace never touches take no room.</p>\n",
	      out);
	return write_trace_figure(report->trace, "accesses", plot_accesses, out, why);
}

static int write_working_set(const struct report *report, FILE *out, struct sl_error *why)
{
	fputs("<h2>Working set</h2>\n<p>The number of distinct pages among the latest references, "
	      "as a mean over the trace.</p>\n",
	      out);
	return write_trace_figure(report->trace, "working_set", plot_working_set, out, why);
}

static int write_results(const struct report *report, FILE *out, struct sl_error *why)
{
	size_t runs = report->results->policies * report->results->sizes;

	fprintf(out, "<h2>All results</h2>\n<details class=\"wide\"><summary>%zu run%s</summary>\n",
		runs, plural(runs));
	results_print(report->results, report->settings, STYLE_HTML, out);
	fputs("</details>\n", out);
	return 0;
}

static void write_settings(const struct report *report, FILE *out)
{
	fprintf(out, "tick=%u", report->tick);
	for (unsigned int id = 0; id < SL_NR_SETTINGS; id++) {
		char value[SL_TEXT_SIZE];

		if (id == SL_SETTING_policy || id == SL_SETTING_frames || id == SL_SETTING_tick_ms)
			continue;
		sl_setting_show(&sl_setting_table[id], report->settings, value, sizeof(value));
		fprintf(out, " %s=", sl_setting_table[id].name);
		html_text(value, out);
	}
}

static int write_origin(const struct report *report, FILE *out, struct sl_error *why)
{
	struct utsname system = {};
	struct label gnuplot;
	int err = gnuplot_version(&gnuplot, why);

	if (err)
		return err;
	uname(&system);
	fputs("<h2>How this was made</h2>\n<dl>\n<dt>Command<dd><code>", out);
	html_text(report->command, out);
	fputs("</code>\n<dt>Settings<dd><code>", out);
	write_settings(report, out);
	fputs("</code>\n", out);
	if (*report->trace->assumed) {
		fputs("<dt>Input<dd>", out);
		html_text(report->trace->assumed, out);
	}
	fputs("\n<dt>Versions<dd>swaplab " SWAPLAB_VERSION ", ", out);
	html_text(gnuplot.text, out);
	fputs(", Linux ", out);
	html_text(system.release, out);
	fputs("\n</dl>\n</html>\n", out);
	return 0;
}

int html_save(const struct report *report, const char *path, struct sl_error *why)
{
	static int (*const parts[])(const struct report *, FILE *, struct sl_error *) = {
		write_title,	write_curves,	   write_ranking, write_anomalies, write_panels,
		write_accesses, write_working_set, write_results, write_origin,
	};
	struct buffer page;
	FILE *out = buffer_open(&page);
	int err = 0;

	for (size_t i = 0; !err && i < ARRAY_SIZE(parts); i++)
		err = parts[i](report, out, why);
	buffer_close(&page);
	if (!err)
		err = output_save(path, page.data, page.size, why);
	free(page.data);
	return err;
}
