// SPDX-License-Identifier: GPL-2.0
/*
 * Writes a report. It opens with the finding, and each later section answers one question.
 * All text and tables are written here, so that the page can be read with scripts off.
 */
#include <sys/utsname.h>

#include "report/columns.h"
#include "report/explanation.h"
#include "report/gnuplot.h"
#include "report/locality.h"
#include "report/page.h"
#include "report/plot.h"
#include "util/embed.h"
#include "util/output.h"

#define TITLE_LIMIT 120
#define FEW_CURVES 6 /* a chart shows all of so few at first */
#define BEST_CURVES 3 /* and of more, this many of the best, a familiar one and opt */
#define ANOMALIES_LISTED 20

EMBED(report_style, "tools/swaplab/report/page/report.css");
EMBED(widgets_script, "tools/swaplab/report/page/widgets.js");
EMBED(steps_script, "tools/swaplab/report/page/steps.js");
EMBED(chart_script, "tools/swaplab/report/page/chart.js");
EMBED(curves_script, "tools/swaplab/report/page/curves.js");
#ifdef CHART_JS
EMBED(chart_library, CHART_JS);
#else
static const char chart_library[] = "";
#endif

#define CHART_HINT \
	"Point at the chart for values, drag across it to zoom, and tick more policies below."

void page_text(const struct page *page, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = must_vformat(format, args);
	va_end(args);
	html_text(text, page->out);
	free(text);
}

static void write_name(const struct page *page)
{
	const struct name_table *traces = &page->curves->traces;
	char *name = printable(traces->count ? traces->name[0] : page->results->result->trace->name,
			       TITLE_LIMIT);

	if (traces->count <= 1)
		page_text(page, "%s", name);
	else
		page_text(page, "%u traces", traces->count);
	free(name);
}

static void write_head(struct page *page)
{
	fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
	      "style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:\">\n"
	      "<link rel=\"icon\" href=\"data:,\">\n<title>swaplab: ",
	      page->out);
	write_name(page);
	fprintf(page->out, "</title>\n<style>\n%s</style>\n", report_style);
}

static void write_title(struct page *page)
{
	static const char *const ways[NR_ENGINES] = {
		[ENGINE_SIM] = "In the simulator",
		[ENGINE_REPLAY] = "Replayed on real pages",
		[ENGINE_RUN] = "Run on real pages",
	};
	const struct result *first = page->results->result;
	u64 references = first->warmup + first->references;
	bool mixed = results_varying(page->results) & BIT_ULL(CHOICE_ENGINE);

	fputs("<header>\n<h1>", page->out);
	write_name(page);
	fprintf(page->out, "</h1>\n<p>%s",
		mixed ? "In several engines" : ways[first->config->engine]);
	if (references && !results_have_several_traces(page->results))
		fprintf(page->out, ": %llu reference%s to %u page%s", references,
			plural(references), first->trace->pages, plural(first->trace->pages));
	if (first->warmup)
		fputs(", counted after a warm-up", page->out);
	fputs(".</p>\n</header>\n", page->out);
}

/* gnuplot starts the ids in the picture with @name. */
static FILE *picture_begin(struct buffer *script, const char *name)
{
	char terminal[96];
	FILE *out;

	scnprintf(terminal, sizeof(terminal), "svg size 960,380 font 'sans-serif,14' name '%s'",
		  name);
	out = gnuplot_begin(script, terminal);
	fputs("unset key\n", out);
	return out;
}

static void picture_end(struct page *page, struct buffer *script)
{
	struct buffer svg;

	if (page->err) {
		buffer_close(script);
		free(script->data);
		return;
	}
	page->err = gnuplot_end(script, &svg, page->why);
	if (page->err)
		return;
	/* An XML declaration has no place inside HTML. */
	fprintf(page->out, "<div class=\"wide still\">\n%s</div>\n",
		strstr(svg.data, "<svg") ?: "");
	free(svg.data);
}

static void write_sizes(struct page *page)
{
	struct buffer script;

	if (page->summary->sizes == 1)
		return;
	fputs("<section id=\"sizes\">\n<h2>What do more frames bring?</h2>\n"
	      "<p class=\"hint\">" CHART_HINT "</p>\n",
	      page->out);
	if (page->has_gnuplot && page->curves->traces.count == 1) {
		plot_misses(page->curves, page->chosen, picture_begin(&script, "misses"));
		picture_end(page, &script);
	} else {
		fputs("<p class=\"still\">\"All results\" below has the misses at each size.</p>\n",
		      page->out);
	}
	fputs("</section>\n", page->out);
}

/* This is only a chart, so it stays hidden until a script has drawn it. */
static void write_time(struct page *page)
{
	if (page_has_timelines(page))
		fputs("<section id=\"time\" hidden>\n<h2>When do the misses come?</h2>\n"
		      "<p>The misses from the start of the trace to its end, with any warm-up.</p>\n"
		      "</section>\n",
		      page->out);
}

static void write_explanation(struct page *page)
{
	if (page->extras->explanation)
		explanation_print(page->extras->explanation, STYLE_HTML, page->out);
}

static void write_seeds(struct page *page)
{
	if (!page->curves->seeded)
		return;
	fputs("<section id=\"seeds\">\n<h2>How much is chance?</h2>\n"
	      "<p>The misses from seed to seed. All else on this page has their mean.</p>\n"
	      "<div class=\"wide long\">\n",
	      page->out);
	spread_print(page->curves, STYLE_HTML, page->out);
	fputs("</div>\n</section>\n", page->out);
}

static void write_anomaly(struct page *page, const struct result *result, u64 varying)
{
	char *label = config_label(result->config, varying);

	fputs("<li>", page->out);
	if (results_have_several_traces(page->results))
		page_text(page, "On %s, ", result->trace->name);
	page_text(page, "%s has %llu misses with %u frame%s but %llu with %u.", label,
		  result[-1].counters.misses, result[-1].frames, plural(result[-1].frames),
		  result->counters.misses, result->frames);
	fputc('\n', page->out);
	free(label);
}

static void write_anomalies(struct page *page)
{
	u64 varying = results_varying(page->results);
	size_t count = 0;

	for_each_result(result, page->results) {
		if (result->anomaly && !count)
			fputs("<section id=\"anomalies\">\n<h2>Can more frames do harm?</h2>\n"
			      "<p>Here they did, which is known as Belady's anomaly.</p>\n<ul>\n",
			      page->out);
		if (result->anomaly && count++ < ANOMALIES_LISTED)
			write_anomaly(page, result, varying);
	}
	if (count > ANOMALIES_LISTED)
		fprintf(page->out, "<li>\"All results\" marks %zu more.\n",
			count - ANOMALIES_LISTED);
	if (count)
		fputs("</ul>\n</section>\n", page->out);
}

static void write_trace(struct page *page)
{
	const struct trace *trace = page->extras->trace;
	struct buffer script;
	FILE *out;

	if (!trace || !page->has_gnuplot)
		return;
	fputs("<section id=\"trace\">\n<h2>What does the trace look like?</h2>\n<h3>Accesses</h3>\n"
	      "<p>Blue is read, orange is written, and darker is more often. "
	      "Pages that the trace never touches take no room.</p>\n",
	      page->out);
	out = picture_begin(&script, "accesses");
	page->err = page->err ?: plot_accesses(trace, out, page->why);
	picture_end(page, &script);
	fputs("<h3>Working set</h3>\n<p>The number of distinct pages among the latest references, "
	      "as a mean over the trace.</p>\n",
	      page->out);
	out = picture_begin(&script, "working_set");
	page->err = page->err ?: plot_working_set(trace, out, page->why);
	picture_end(page, &script);
	fputs("</section>\n", page->out);
}

static void write_results(struct page *page)
{
	bool of_program = page->results->result->config->engine == ENGINE_RUN, repeated = false;
	size_t runs = page->results->count;

	for_each_result(result, page->results)
		repeated |= !!result->repeats;
	fprintf(page->out,
		"<section id=\"results\">\n<h2>All results</h2>\n"
		"<details%s><summary>%zu %s%s</summary>\n<div class=\"wide long\">\n",
		of_program ? " open" : "", runs, repeated ? "median" : "run", plural(runs));
	results_print(page->results, STYLE_HTML, true, page->out);
	fputs("</div>\n</details>\n</section>\n", page->out);
}

/* Those that vary are in the names of the curves. */
static void write_common_choices(struct page *page)
{
	const struct config *config = page->results->result->config;
	u64 hidden = results_varying(page->results) | results_unlisted(page->results);

	if (config->engine == ENGINE_RUN)
		hidden |= BIT_ULL(CHOICE_TICK) | BIT_ULL(CHOICE_TM) | BIT_ULL(CHOICE_TD);
	else
		hidden |= BIT_ULL(SL_SETTING_tick_ms);
	for (unsigned int id = 0; id < NR_CHOICES; id++) {
		struct choice choice = config_choice(config, id);

		if (!(hidden & BIT_ULL(id)))
			page_text(page, "%s=%s ", choice.name, choice.value);
	}
}

static void write_origin(struct page *page)
{
	const struct trace *trace = page->extras->trace;
	struct utsname system = {};

	uname(&system);
	fputs("<section id=\"origin\">\n<h2>How was this made?</h2>\n<dl>\n<dt>Command<dd><code>",
	      page->out);
	page_text(page, "%s", page->extras->command);
	fputs("</code>\n<dt>Settings<dd><code>", page->out);
	write_common_choices(page);
	fputs("</code>\n", page->out);
	if (trace && *trace->assumed) {
		fputs("<dt>Input<dd>", page->out);
		page_text(page, "%s", trace->assumed);
	}
	fputs("\n<dt>Written by<dd>", page->out);
	page_text(page, "swaplab %s on Linux %s", SWAPLAB_VERSION, system.release);
	fputs("\n</dl>\n</section>\n", page->out);
}

/* Each has an element of its own, so that one which fails leaves the others working. */
static void write_scripts(struct page *page)
{
	const char *const scripts[] = { widgets_script, steps_script, chart_library, chart_script,
					curves_script };

	if (!*chart_library)
		note("this swaplab was built without Chart.js, so the charts are still pictures");
	for (size_t i = 0; i < ARRAY_SIZE(scripts) && *scripts[i]; i++)
		fprintf(page->out, "<script>\n%s</script>\n", scripts[i]);
}

static void choose_curves(struct page *page)
{
	const struct standing *familiar = summary_familiar(page->summary, NULL);
	u32 count = page->curves->labels.count, best = 0;

	page->chosen = must_alloc(count, sizeof(*page->chosen));
	for (u32 i = 0; i < count; i++) {
		const struct standing *standing = &page->summary->standing[i];
		bool opt = point_is_opt(standing->point);

		page->chosen[standing->point->curve] =
			count <= FEW_CURVES || standing == familiar ||
			config_is_linux(standing->point->result->config) ||
			(opt ? !i : best++ < BEST_CURVES);
	}
}

typedef void (*part_fn)(struct page *page);

int html_save(const struct results *results, const struct summary *summary,
	      const struct report_extras *extras, const char *path, struct sl_error *why)
{
	static const part_fn parts[] = {
		write_head,	   write_title,	 write_finding,	  write_steps,
		write_explanation, write_sizes,	 write_ranking,	  write_trace_table,
		write_time,	   write_seeds,	 write_anomalies, write_trace,
		write_results,	   write_origin, write_data,	  write_scripts,
	};
	static const part_fn unranked[] = { write_head, write_title, write_doubts, write_results,
					    write_origin };
	const part_fn *part = summary->curves->points ? parts : unranked;
	size_t count = part == parts ? ARRAY_SIZE(parts) : ARRAY_SIZE(unranked);
	struct buffer text;
	struct page page = { results, summary->curves, summary, extras, .why = why };

	page.has_gnuplot = !gnuplot_version(NULL, why);
	if (!page.has_gnuplot && page.curves->traces.count == 1)
		note("the report has no still pictures: %s", why->text);
	choose_curves(&page);
	page.out = buffer_open(&text);
	for (size_t i = 0; i < count; i++)
		part[i](&page);
	fputs("</html>\n", page.out);
	buffer_close(&text);
	page.err = page.err ?: output_save(path, text.data, text.size, why);
	free(page.chosen);
	free(text.data);
	return page.err;
}
