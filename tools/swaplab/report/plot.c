// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "report/gnuplot.h"
#include "report/plot.h"
#include "util/output.h"

#define MARKED_SIZES 16 /* with more, marks would hide the curves */
#define BOUND "with lines linecolor rgb 'black' linewidth 1.5 dashtype (2,4)"

/* The columns of $rates. */
enum { FRAMES = 1, OPT, WORST, BEST, FIRST_POLICY };

static const char *const colors[] = {
	"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
	"#56b4e9", "#7b3294", "#8c564b", "#7f7f7f", "#9aa800",
};

enum plot_medium plot_medium(const char *path)
{
	const char *suffix = strrchr(path, '.') ?: "";

	if (!strcmp(path, "-"))
		return PLOT_TERMINAL;
	if (!strcasecmp(suffix, ".svg"))
		return PLOT_SVG;
	return strcasecmp(suffix, ".png") ? PLOT_UNKNOWN : PLOT_PNG;
}

struct pen plot_pen(const struct results *results, size_t policy)
{
	if (!strcmp(result_at(results, policy, 0)->policy, "opt"))
		return (struct pen){ "#000000", PEN_SOLID };
	return (struct pen){ colors[policy % ARRAY_SIZE(colors)],
			     policy / ARRAY_SIZE(colors) % PEN_DASHES };
}

/* Whether plain opt is known, and is not one of the policies already. */
static bool needs_bound(const struct results *results)
{
	for (size_t policy = 0; policy < results->policies; policy++) {
		const struct result *curve = result_at(results, policy, 0);
		bool same = !strcmp(curve->policy, "opt");

		for (size_t i = 0; same && i < results->sizes; i++)
			same = curve[i].counters.misses == curve[i].opt_misses;
		if (same)
			return false;
	}
	return results->result->opt_misses;
}

static void write_rates(const struct results *results, FILE *script)
{
	fputs("$rates << END\n", script);
	for (size_t size = 0; size < results->sizes; size++) {
		const struct result *first = result_at(results, 0, size);
		double worst = 1, best = 0;

		for (size_t i = 0; i < results->policies; i++) {
			worst = fmin(worst, result_hit_rate(result_at(results, i, size)));
			best = fmax(best, result_hit_rate(result_at(results, i, size)));
		}
		fprintf(script, "%u %f %f %f", first->frames, 100 * result_opt_hit_rate(first),
			100 * worst, 100 * best);
		for (size_t i = 0; i < results->policies; i++)
			fprintf(script, " %f", 100 * result_hit_rate(result_at(results, i, size)));
		fputc('\n', script);
	}
	fputs("END\n", script);
}

static void set_axes(const struct results *results, enum plot_medium medium, FILE *script)
{
	u32 low = results->result[0].frames, high = results->result[results->sizes - 1].frames;
	u32 middle = results->result[(results->sizes - 1) / 2].frames;

	fprintf(script, "set xrange [%u:%u]\nset format x '%%.0f'\nset format y '%%g%%%%'\n", low,
		high);
	/* A flat curve still needs a range, and no rate lies outside this one. */
	fputs("set yrange [0<*:*<100]\n", script);
	/* Sizes at equal ratios would crowd the left end of a linear axis. */
	if (high / low >= 8 && middle < high / 3)
		fprintf(script, "set logscale x 2\nset xtics %d\n", high / low > 256 ? 4 : 2);
	else if (high - low < 10)
		fputs("set xtics 1\n", script);
	if (medium != PLOT_TERMINAL)
		fputs("set grid linestyle 100\n", script);
}

static void add_curve(const struct results *results, size_t policy, enum plot_medium medium,
		      FILE *script)
{
	struct pen pen = plot_pen(results, policy);

	fprintf(script, "$rates using %d:%zu title ", FRAMES, FIRST_POLICY + policy);
	gnuplot_string(result_at(results, policy, 0)->policy, script);
	if (medium == PLOT_TERMINAL)
		fprintf(script, " with linespoints linetype 0 pointtype '%c', ",
			(int)('a' + policy % 26));
	else
		fprintf(script, " with %s linecolor rgb '%s' dashtype %d linewidth 2%s, ",
			results->sizes > MARKED_SIZES ? "lines" : "linespoints", pen.color,
			pen.dash + 1,
			results->sizes > MARKED_SIZES ? "" : " pointtype 7 pointsize 0.5");
}

static void plot_curves(const struct results *results, enum plot_medium medium, FILE *script)
{
	write_rates(results, script);
	set_axes(results, medium, script);
	fputs("set xlabel 'frames'\n", script);
	if (medium != PLOT_TERMINAL)
		fputs("set ylabel 'hit rate'\n", script);
	fputs("plot ", script);
	for (size_t i = 0; i < results->policies; i++)
		add_curve(results, i, medium, script);
	if (needs_bound(results))
		fprintf(script, "$rates using %d:%d title 'opt (bound)' %s", FRAMES, OPT,
			medium == PLOT_TERMINAL ? "with linespoints linetype 0 pointtype '*'" :
						  BOUND);
	fputc('\n', script);
}

static void add_bar(size_t row, const char *name, double rate, FILE *script)
{
	fputs("set ytics add (", script);
	gnuplot_string(name, script);
	fprintf(script, " %zu)\nrate[%zu] = %f\n", row, row, 100 * rate);
}

static void plot_bars(const struct results *results, enum plot_medium medium, FILE *script)
{
	const struct result *result = results->result;
	size_t bars = results->policies + needs_bound(results);

	fprintf(script, "array rate[%zu]\nset ytics () scale 0\n", bars);
	for (size_t i = 0; i < results->policies; i++)
		add_bar(i + 1, result[i].policy, result_hit_rate(&result[i]), script);
	if (needs_bound(results))
		add_bar(bars, "opt (bound)", result_opt_hit_rate(result), script);
	fprintf(script,
		"unset key\nset format x '%%g%%%%'\nset xlabel 'hit rate with %u frame%s'\n"
		"plot [0:100] [%zu:0] rate using ",
		result->frames, plural(result->frames), bars + 1);
	if (medium == PLOT_TERMINAL)
		fputs("(0):1:2:(0) with vectors nohead\n", script);
	else
		fprintf(script,
			"($2/2):1:($2/2):(0.35) with boxxyerror fill solid linecolor rgb '%s'\n",
			colors[0]);
}

void plot_all(const struct results *results, enum plot_medium medium, FILE *script)
{
	if (results->sizes == 1)
		plot_bars(results, medium, script);
	else
		plot_curves(results, medium, script);
}

void plot_one(const struct results *results, size_t policy, FILE *script)
{
	write_rates(results, script);
	set_axes(results, PLOT_SVG, script);
	fprintf(script,
		"plot $rates using %d:%d:%d with filledcurves linecolor rgb '#e0e0e0', "
		"$rates using %d:%zu with lines linecolor rgb '%s' linewidth 2.5",
		FRAMES, WORST, BEST, FRAMES, FIRST_POLICY + policy, colors[0]);
	if (results->result->opt_misses)
		fprintf(script, ", $rates using %d:%d " BOUND, FRAMES, OPT);
	fputc('\n', script);
}

/* Tall enough for a line of the key, or a bar, for each policy. */
static char *terminal_for(const struct results *results, enum plot_medium medium)
{
	size_t lines = results->policies + 1;
	struct winsize window = {};

	if (medium != PLOT_TERMINAL)
		return must_format("%s size 860,%zu font 'sans-serif,%d' background 'white'",
				   medium == PLOT_SVG ? "svg" : "pngcairo",
				   max(120 + 21 * lines, (size_t)480),
				   medium == PLOT_SVG ? 14 : 11);
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
	return must_format("dumb nofeed size %d,%zu", clamp(window.ws_col ?: 80, 60, 160) - 1,
			   results->sizes == 1 ? lines + 9 : max(lines + 8, (size_t)24));
}

int plot_save(const struct results *results, const char *title, const char *path,
	      struct sl_error *why)
{
	enum plot_medium medium = plot_medium(path);
	char *terminal = terminal_for(results, medium);
	struct buffer script, picture;
	FILE *out = gnuplot_begin(&script, terminal);
	int err;

	free(terminal);
	fputs("set key outside right top Left reverse samplen 2\nset title ", out);
	gnuplot_string(title, out);
	fputc('\n', out);
	plot_all(results, medium, out);
	err = gnuplot_end(&script, &picture, why);
	if (err)
		return err;
	if (medium == PLOT_TERMINAL)
		fwrite(picture.data, 1, picture.size, stdout);
	else
		err = output_save(path, picture.data, picture.size, why);
	free(picture.data);
	return err;
}
