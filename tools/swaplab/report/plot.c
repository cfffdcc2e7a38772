// SPDX-License-Identifier: GPL-2.0
/*
 * Writes gnuplot scripts for the curves of one trace: for --plot, and for the picture that
 * a report shows where it cannot run its own charts.
 */
#include <math.h>
#include <stdint.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "report/gnuplot.h"
#include "report/plot.h"
#include "util/output.h"

#define MARKED_SIZES 16 /* with more, marks would hide the curves */
#define MARKS "with linespoints linetype 0 pointtype "
#define TERMINAL_MARGINS 7 /* the lines that are not inside the border */
#define BAR_LABEL 8 /* the room for "100.0%" after a bar */
#define TITLE_LIMIT 60 /* for a program with its arguments */
#define LOG_MARGIN 1.1
#define BOUND "with lines linecolor rgb 'black' linewidth 2 dashtype (8,3)"

#define KEY "set key outside right top Left reverse samplen 3\n"

/* The columns of $points. */
enum { FRAMES = 1, OPT, FIRST_POLICY };

enum plot_measure { PLOT_HIT_RATE, PLOT_MISSES };

/* The points to plot, in rows and columns. A curve may lack some, which are then NULL. */
struct grid {
	const char **label; /* by row */
	const struct point **size; /* by column: any of its points */
	const struct point **point;
	size_t rows, sizes;
	bool bound; /* plain opt is known, and is not one of the rows already */
};

static const char *const colors[] = {
	"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
	"#56b4e9", "#7b3294", "#8c564b", "#7f7f7f", "#9aa800",
};

enum plot_format plot_format(const char *path)
{
	const char *suffix = strrchr(path, '.') ?: "";

	if (!strcmp(path, "-"))
		return PLOT_TERMINAL;
	if (!strcasecmp(suffix, ".svg"))
		return PLOT_SVG;
	return strcasecmp(suffix, ".png") ? PLOT_UNKNOWN : PLOT_PNG;
}

static const struct point *point_at(const struct grid *grid, size_t row, size_t size)
{
	return grid->point[size * grid->rows + row];
}

static u32 frames_at(const struct grid *grid, size_t size)
{
	return grid->size[size]->result->frames;
}

static bool is_plain_opt(const struct grid *grid, size_t row)
{
	for (size_t size = 0; size < grid->sizes; size++) {
		const struct point *point = point_at(grid, row, size);

		if (!point || !point_is_opt(point) || point->misses != point->opt_misses)
			return false;
	}
	return true;
}

static int by_frames(const void *a, const void *b)
{
	const struct point *const *x = a, *const *y = b;

	return COMPARE((*x)->result->frames, (*y)->result->frames) ?: COMPARE(*x, *y);
}

static void find_sizes(struct grid *grid, const struct curves *curves)
{
	size_t cases = 0;

	grid->size = must_alloc(curves->points, sizeof(*grid->size));
	for_each_case(first, end, curves)
		grid->size[cases++] = first;
	qsort(grid->size, cases, sizeof(*grid->size), by_frames);
	/* Several shares of a small trace may be one size. */
	for (size_t i = 0; i < cases; i++)
		if (!i || grid->size[i]->result->frames != frames_at(grid, grid->sizes - 1))
			grid->size[grid->sizes++] = grid->size[i];
}

/* @chosen is by curve, or NULL for all. */
static struct grid make_grid(const struct curves *curves, const bool *chosen)
{
	struct grid grid = { .label = must_alloc(curves->labels.count, sizeof(*grid.label)) };
	size_t *row = must_alloc(curves->labels.count, sizeof(*row));

	for (u32 curve = 0; curve < curves->labels.count; curve++) {
		row[curve] = grid.rows;
		if (!chosen || chosen[curve])
			grid.label[grid.rows++] = curves->labels.name[curve];
	}
	find_sizes(&grid, curves);
	grid.point = must_alloc(grid.rows * grid.sizes, sizeof(*grid.point));
	for (size_t size = 0; size < grid.sizes; size++) {
		const struct point *end = case_end(curves, grid.size[size]);

		for (const struct point *point = grid.size[size]; point < end; point++)
			if (!chosen || chosen[point->curve])
				grid.point[size * grid.rows + row[point->curve]] = point;
	}
	grid.bound = !isnan(curves->point->opt_misses);
	for (size_t i = 0; i < grid.rows; i++)
		grid.bound &= !is_plain_opt(&grid, i);
	free(row);
	return grid;
}

static void free_grid(struct grid *grid)
{
	free(grid->label);
	free(grid->size);
	free(grid->point);
}

static double misses_at(const struct grid *grid, size_t row, size_t size)
{
	return point_at(grid, row, size) ? point_at(grid, row, size)->misses : NAN;
}

static double value_of(enum plot_measure measure, double misses, const struct point *size)
{
	return measure == PLOT_MISSES ? misses : 100 * (1 - misses / size->references);
}

static const struct {
	const char *label, *tic, *axis, *longest_bar, *bar_label;
} measures[] = {
	/* A flat curve still needs a range, and no rate lies outside this one. */
	[PLOT_HIT_RATE] = { "hit rate", "%g%%", "set yrange [0<*:*<100]", "100", "%.1f%%" },
	[PLOT_MISSES] = { "misses", "%.10g", "set format y '%.0s%c'; set logscale y", "*", "%.0f" },
};

static void write_points(const struct grid *grid, enum plot_measure measure, FILE *script)
{
	fputs("$points << END\n", script);
	for (size_t size = 0; size < grid->sizes; size++) {
		const struct point *any = grid->size[size];

		fprintf(script, "%u %f", frames_at(grid, size),
			value_of(measure, any->opt_misses, any));
		for (size_t row = 0; row < grid->rows; row++)
			fprintf(script, " %f",
				value_of(measure, misses_at(grid, row, size),
					 point_at(grid, row, size) ?: any));
		fputc('\n', script);
	}
	fputs("END\n", script);
}

/* gnuplot would widen a log axis to whole decades, and mark only those. Less than one is linear. */
static void fit_misses(const struct grid *grid, FILE *script)
{
	double low = INFINITY, high = 1;

	for (size_t size = 0; size < grid->sizes; size++) {
		for (size_t row = 0; row < grid->rows; row++) {
			double misses = misses_at(grid, row, size);

			low = fmin(low, fmin(misses, grid->size[size]->opt_misses));
			high = fmax(high, fmax(misses, grid->size[size]->opt_misses));
		}
	}
	fprintf(script, "set yrange [%f:%f]\n", low / LOG_MARGIN, high * LOG_MARGIN);
	if (high < 10 * low || !low)
		fputs("unset logscale y\nset format y '%.10g'\n", script);
	else if (high < 200 * low)
		fputs("set for [e = 0:10] for [m in '1 2 5'] ytics add (m * 10.**e)\n", script);
}

static void set_axes(const struct grid *grid, enum plot_measure measure, FILE *script)
{
	u32 low = frames_at(grid, 0), high = max(frames_at(grid, grid->sizes - 1), low + 1);
	u32 middle = frames_at(grid, (grid->sizes - 1) / 2);

	fprintf(script, "set xrange [%u:%u]\nset format x '%%.0f'\nset format y '%s'\n%s\n", low,
		high, measures[measure].tic, measures[measure].axis);
	if (measure == PLOT_MISSES)
		fit_misses(grid, script);
	/* Sizes at equal ratios would crowd the left end of a linear axis. */
	if (high / low >= 8 && middle < high / 3)
		fprintf(script, "set logscale x 2\nset xtics %u, %d\n", low,
			high / low > 64 ? 4 : 2);
	else if (high - low < 10)
		fputs("set xtics 1\n", script);
}

static double total_misses(const struct grid *grid, size_t row)
{
	double total = 0;

	for (size_t size = 0; size < grid->sizes; size++)
		total += fmax(misses_at(grid, row, size), 0);
	return total;
}

static int by_misses(const void *a, const void *b, void *grid)
{
	size_t x = *(const size_t *)a, y = *(const size_t *)b;

	return COMPARE(total_misses(grid, x), total_misses(grid, y)) ?: COMPARE(x, y);
}

static void add_curve(const struct grid *grid, size_t row, enum plot_format format, FILE *script)
{
	static const char *const dashes[] = { "solid", "(4,3)", "(1,2)" };
	bool opt = !strcmp(grid->label[row], "opt");

	fprintf(script, "$points using %d:%zu title ", FRAMES, FIRST_POLICY + row);
	gnuplot_string(grid->label[row], script);
	if (format == PLOT_TERMINAL)
		fprintf(script, " " MARKS "'%c', ", (int)('a' + row % 26));
	else
		fprintf(script, " with %s linecolor rgb '%s' dashtype %s linewidth 2, ",
			grid->sizes > MARKED_SIZES ? "lines" :
						     "linespoints pointtype 7 pointsize 0.5",
			opt ? "#000000" : colors[row % ARRAY_SIZE(colors)],
			dashes[opt ? 0 : row / ARRAY_SIZE(colors) % ARRAY_SIZE(dashes)]);
}

/* The key lists the curves by their misses over all sizes. */
static void plot_curves(struct grid *grid, enum plot_measure measure, enum plot_format format,
			FILE *script)
{
	size_t *order = must_alloc(grid->rows, sizeof(*order));

	for (size_t row = 0; row < grid->rows; row++)
		order[row] = row;
	qsort_r(order, grid->rows, sizeof(*order), by_misses, grid);
	write_points(grid, measure, script);
	set_axes(grid, measure, script);
	if (format != PLOT_TERMINAL)
		fprintf(script, "set grid linestyle 100\nset ylabel '%s'\n",
			measures[measure].label);
	fputs("set xlabel 'frames'\nplot ", script);
	for (size_t i = 0; i < grid->rows; i++)
		add_curve(grid, order[i], format, script);
	if (grid->bound)
		fprintf(script, "$points using %d:%d title 'opt (bound)' %s", FRAMES, OPT,
			format == PLOT_TERMINAL ? MARKS "'*'" : BOUND);
	fputc('\n', script);
	free(order);
}

static void add_bar(size_t row, const char *name, double value, FILE *script)
{
	fputs("set ytics add (", script);
	gnuplot_tic_label(name, script);
	fprintf(script, " %zu)\nrate[%zu] = %f\n", row, row, value);
}

static void plot_bars(const struct grid *grid, enum plot_measure measure, enum plot_format format,
		      FILE *script)
{
	const struct point *any = grid->size[0];
	size_t bars = grid->rows + grid->bound;
	u32 frames = frames_at(grid, 0);

	fprintf(script, "array rate[%zu]\nset ytics () scale 0\n", bars);
	for (size_t row = 0; row < grid->rows; row++)
		if (point_at(grid, row, 0))
			add_bar(row + 1, grid->label[row],
				value_of(measure, misses_at(grid, row, 0), point_at(grid, row, 0)),
				script);
	if (grid->bound)
		add_bar(bars, "opt (bound)", value_of(measure, any->opt_misses, any), script);
	fprintf(script,
		"unset key\nset format x '%s'\nset xlabel '%s with %u frame%s'\n"
		"set rmargin %d\nplot [0:%s] [%zu:0] rate using ",
		measures[measure].tic, measures[measure].label, frames, plural(frames),
		format == PLOT_TERMINAL ? -1 : BAR_LABEL, measures[measure].longest_bar, bars + 1);
	if (format == PLOT_TERMINAL)
		fputs("(0):1:2:(0) with vectors nohead\n", script);
	else
		fprintf(script,
			"($2/2):1:($2/2):(0.35) with boxxyerror fill solid linecolor rgb '%s', "
			"rate using 2:1:(sprintf('%s', $2)) with labels left offset 0.5,0\n",
			colors[0], measures[measure].bar_label);
}

void plot_misses(const struct curves *curves, const bool *chosen, FILE *script)
{
	struct grid grid = make_grid(curves, chosen);

	fputs(KEY, script);
	plot_curves(&grid, PLOT_MISSES, PLOT_SVG, script);
	free_grid(&grid);
}

/* gnuplot fills its whole canvas with blanks. */
static void print_trimmed(char *picture)
{
	putchar('\n');
	for (const char *line = strsep(&picture, "\n"); line; line = strsep(&picture, "\n")) {
		int length = (int)strlen(line);

		while (length && line[length - 1] == ' ')
			length--;
		if (length)
			printf("%.*s\n", length, line);
	}
}

/* Tall enough for a line of the key, or a bar, for each policy. */
static char *terminal_for(const struct grid *grid, enum plot_format format)
{
	size_t lines = grid->rows + grid->bound;
	struct winsize window = {};

	if (format != PLOT_TERMINAL)
		return must_format("%s size 860,%zu font 'sans-serif,%d' background 'white'",
				   format == PLOT_SVG ? "svg" : "pngcairo",
				   max(120 + 21 * lines, (size_t)480),
				   format == PLOT_SVG ? 14 : 11);
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
	return must_format("dumb nofeed size %d,%zu", clamp(window.ws_col ?: 80, 60, 160) - 1,
			   TERMINAL_MARGINS +
				   (grid->sizes == 1 ? lines : max(lines + 1, (size_t)19)));
}

static int draw(const struct curves *curves, enum plot_format format, struct buffer *picture,
		struct sl_error *why)
{
	/* Nobody counts a program's hits. */
	enum plot_measure measure = isnan(curves->point->references) ? PLOT_MISSES : PLOT_HIT_RATE;
	struct grid grid = make_grid(curves, NULL);
	char *title = printable(curves->traces.name[0],
				measure == PLOT_MISSES ? TITLE_LIMIT : SIZE_MAX);
	char *terminal = terminal_for(&grid, format);
	struct buffer script;
	FILE *out = gnuplot_begin(&script, terminal);

	free(terminal);
	fputs(KEY "set title ", out);
	gnuplot_string(title, out);
	free(title);
	fputc('\n', out);
	if (format == PLOT_TERMINAL)
		fputs("set tics scale 0\nset border back\nset tmargin 2\nset bmargin 3\n", out);
	if (grid.sizes == 1)
		plot_bars(&grid, measure, format, out);
	else
		plot_curves(&grid, measure, format, out);
	free_grid(&grid);
	return gnuplot_end(&script, picture, why);
}

int plot_save(const struct curves *curves, const char *path, struct sl_error *why)
{
	enum plot_format format = plot_format(path);
	struct buffer picture;
	int err;

	if (curves->traces.count > 1)
		return sl_fail(why, -EINVAL, "--plot shows one trace; for several, use --html");
	err = draw(curves, format, &picture, why);
	if (err)
		return err;
	if (format == PLOT_TERMINAL)
		print_trimmed(picture.data);
	else
		err = output_save(path, picture.data, picture.size, why);
	free(picture.data);
	return err;
}
