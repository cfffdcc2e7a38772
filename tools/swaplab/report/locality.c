// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "report/locality.h"
#include "util/util.h"

#define BATCH 4096
#define COLUMNS 480
#define ROWS 200
#define PAGE_TICS 5

static int each_reference(const struct trace *trace,
			  void (*visit)(void *context, u64 position, u32 ref), void *context,
			  struct sl_error *why)
{
	u32 refs[BATCH];

	for (u64 first = 0; first < trace->references; first += BATCH) {
		size_t count = min(trace->references - first, (u64)BATCH);
		int err = trace_read(trace, first, count, refs, why);

		if (err)
			return err;
		for (size_t i = 0; i < count; i++)
			visit(context, first + i, refs[i]);
	}
	return 0;
}

/*
 * A reference keeps its page in the working set for a window, or for the gap to
 * the page's next reference if that is less. So one pass gives the whole curve:
 * it counts and sums the gaps under the first window that is no shorter.
 */
struct gaps {
	const struct working_set *curve;
	u32 *last; /* by id: 1 + the position of its latest reference */
	u64 count[MAX_WINDOWS], sum[MAX_WINDOWS];
};

static void add_gap(struct gaps *gaps, u64 gap)
{
	size_t i = 0;

	while (gaps->curve->window[i] < gap)
		i++;
	gaps->count[i]++;
	gaps->sum[i] += gap;
}

static void visit_gap(void *context, u64 position, u32 ref)
{
	struct gaps *gaps = context;
	u32 *last = &gaps->last[ref_id(ref)];

	if (*last)
		add_gap(gaps, position + 1 - *last);
	*last = position + 1;
}

int working_set_measure(const struct trace *trace, struct working_set *curve, struct sl_error *why)
{
	struct gaps gaps = { .curve = curve, .last = must_alloc(trace->pages, sizeof(u32)) };
	u64 longer = trace->references, sum = 0;
	int err;

	curve->points = 0;
	for (u64 window = 1; window < trace->references; window += DIV_ROUND_UP(window, 4))
		curve->window[curve->points++] = window;
	curve->window[curve->points++] = trace->references;
	err = each_reference(trace, visit_gap, &gaps, why);
	for (u32 id = 0; !err && id < trace->pages; id++)
		add_gap(&gaps, trace->references + 1 - gaps.last[id]);
	for (size_t i = 0; i < curve->points; i++) {
		longer -= gaps.count[i];
		sum += gaps.sum[i];
		curve->pages[i] = (double)(sum + longer * curve->window[i]) /
				  (double)trace->references;
	}
	free(gaps.last);
	return err;
}

int plot_working_set(const struct trace *trace, FILE *script, struct sl_error *why)
{
	struct working_set curve;
	int err = working_set_measure(trace, &curve, why);

	if (err)
		return err;
	fputs("$curve << END\n", script);
	for (size_t i = 0; i < curve.points; i++)
		fprintf(script, "%llu %f\n", curve.window[i], curve.pages[i]);
	fprintf(script,
		"END\nset logscale x\nset format x '%%.0s%%c'\nset grid linestyle 100\n"
		"set xlabel 'window, in references'\nset ylabel 'pages'\n"
		"plot [1:%llu] [0:*] $curve with lines linewidth 2 linecolor rgb '#0072b2'\n",
		max(trace->references, 10ULL));
	return 0;
}

struct cell {
	u32 references, writes;
};

/* Pages are drawn by rank, or a stack and a heap would be two thin lines far apart. */
struct accesses {
	const struct trace *trace;
	u32 *rank; /* by id */
	u32 busiest; /* the most references in one cell */
	struct cell cell[ROWS][COLUMNS];
};

static int compare_pages(const void *a, const void *b, void *trace)
{
	const u64 *page = ((const struct trace *)trace)->page;
	u64 left = page[*(const u32 *)a], right = page[*(const u32 *)b];

	return (left > right) - (left < right);
}

static void rank_pages(struct accesses *accesses, FILE *script)
{
	const struct trace *trace = accesses->trace;
	u32 *id = must_alloc(trace->pages, sizeof(*id));

	for (u32 i = 0; i < trace->pages; i++)
		id[i] = i;
	qsort_r(id, trace->pages, sizeof(*id), compare_pages, (void *)trace);
	for (u32 rank = 0; rank < trace->pages; rank++)
		accesses->rank[id[rank]] = rank;
	fputs("set ytics ()\n", script);
	for (u64 tic = 0; tic < PAGE_TICS; tic++) {
		u64 rank = tic * (trace->pages - 1) / (PAGE_TICS - 1);

		fprintf(script, "set ytics add ('%llu' %llu.5)\n", trace->page[id[rank]], rank);
	}
	free(id);
}

/* In a short trace, or one with few pages, a reference covers several cells. */
static void visit_cells(void *context, u64 position, u32 ref)
{
	struct accesses *accesses = context;
	const struct trace *trace = accesses->trace;
	u64 rank = accesses->rank[ref_id(ref)];
	u64 left = position * COLUMNS / trace->references, bottom = rank * ROWS / trace->pages;
	u64 right = max((position + 1) * COLUMNS / trace->references, left + 1);
	u64 top = max((rank + 1) * ROWS / trace->pages, bottom + 1);

	for (u64 row = bottom; row < top; row++) {
		for (u64 column = left; column < right; column++) {
			struct cell *cell = &accesses->cell[row][column];

			cell->references++;
			cell->writes += ref_writes(ref);
			accesses->busiest = max(accesses->busiest, cell->references);
		}
	}
}

/* From -1 to 1: negative if the cell has a write, and further from 0 the busier it is. */
static double shade(const struct cell *cell, u32 busiest)
{
	double depth = 0.3 + 0.7 * log1p(cell->references) / log1p(busiest);

	if (!cell->references)
		return 0;
	return cell->writes ? -depth : depth;
}

static void draw_cells(const struct accesses *accesses, FILE *script)
{
	const struct trace *trace = accesses->trace;

	fputs("$cells << END\n", script);
	for (int row = 0; row < ROWS; row++)
		for (int column = 0; column < COLUMNS; column++)
			fprintf(script, "%.2g%c",
				shade(&accesses->cell[row][column], accesses->busiest),
				column + 1 < COLUMNS ? ' ' : '\n');
	fprintf(script,
		"END\nset palette defined (-1 '#c43c00', 0 'white', 1 '#004a80')\n"
		"set cbrange [-1:1]\nunset colorbox\nset format x '%%.10g'\n"
		"set xlabel 'time, in references'\nset ylabel 'page'\n"
		"plot [0:%llu.] [0:%u] $cells matrix using (($1+.5)*%.9g):(($2+.5)*%.9g):3 with image\n",
		trace->references, trace->pages, (double)trace->references / COLUMNS,
		(double)trace->pages / ROWS);
}

int plot_accesses(const struct trace *trace, FILE *script, struct sl_error *why)
{
	struct accesses *accesses = must_alloc(1, sizeof(*accesses));
	int err;

	accesses->trace = trace;
	accesses->rank = must_alloc(trace->pages, sizeof(*accesses->rank));
	rank_pages(accesses, script);
	err = each_reference(trace, visit_cells, accesses, why);
	if (!err)
		draw_cells(accesses, script);
	free(accesses->rank);
	free(accesses);
	return err;
}
