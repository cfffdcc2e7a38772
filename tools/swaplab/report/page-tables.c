// SPDX-License-Identifier: GPL-2.0
/* Writes the two tables of a report that compare policies: the ranking, and one by trace. */
#include <math.h>

#include "report/page.h"

#define MOST_COLUMNS 40U /* of policies, in the table by trace */

/* The worst quarter may leave the bars' scale, or one of them would squeeze all the others. */
static double bar_limit(const struct page *page)
{
	u32 count = page->curves->labels.count;
	double limit = 0;

	for (u32 i = 0; i < count - count / 4; i++) {
		const struct standing *standing = &page->summary->standing[i];

		limit = fmax(limit, fmax(standing->mean, standing->opt_distance[P90]));
	}
	return 1.05 * limit ?: 1;
}

static void fill_one_case(struct record *record, const struct page *page, const struct point *point)
{
	record_count(record, "misses", llround(point->misses));
	if (!isnan(page->curves->point->references))
		record_real(record, "hit rate", UNIT_SHARE, 1 - point->misses / point->references);
	record_count(record, "writebacks", llround(point->writebacks));
	if (!isnan(page->curves->point->stall_ns))
		record_real(record, "stall", UNIT_NS, point->stall_ns);
	if (!isnan(page->curves->point->elapsed_ns))
		record_real(record, "elapsed", UNIT_NS, point->elapsed_ns);
}

static void fill_many_cases(struct record *record, const struct page *page,
			    const struct standing *standing)
{
	enum unit unit = distance_unit(page->summary);

	if (page->summary->has_opt) {
		record_real(record, "p10", unit, standing->opt_distance[P10]);
		record_real(record, "median", unit, standing->opt_distance[MEDIAN]);
		record_real(record, "p90", unit, standing->opt_distance[P90]);
	}
	record_count_if(record, "wins", standing->wins, !point_is_opt(standing->point));
}

static void add_standing(struct records *records, const struct page *page,
			 const struct standing *standing, double limit)
{
	const struct summary *summary = page->summary;
	bool range = summary->cases > 1 && summary->has_opt;
	struct record record = {};

	record_count(&record, "rank", standing->rank);
	record_text(&record, "policy", standing_label(page, standing));
	record_real(&record, summary->has_opt ? "over opt" : "over the best",
		    distance_unit(summary), standing->mean);
	if (range)
		record_bar(&record, "range", standing->opt_distance[P10] / limit,
			   standing->opt_distance[P90] / limit, standing->mean / limit);
	else
		record_bar(&record, "", 0, standing->mean / limit, NAN);
	if (summary->cases == 1)
		fill_one_case(&record, page, standing->point);
	else
		fill_many_cases(&record, page, standing);
	if (summary->has_fifo)
		record_real(&record, "saved on fifo", UNIT_CHANGE,
			    standing->fifo_reduction[MEDIAN]);
	records_add(records, &record);
}

static void explain_ranking(const struct page *page)
{
	const struct summary *summary = page->summary;

	page_text(page, "\"Over %1$s\" is how much more a policy %2$s than %1$s does",
		  summary->has_opt ? "opt" : "the best",
		  summary->measure == BY_STALL ? "stalls" : "misses");
	if (summary->cases > 1)
		page_text(page,
			  ", as a geometric mean over %zu cases. A case is one trace at one size, and each counts the same",
			  summary->cases);
	if (summary->cases > 1 && summary->has_opt)
		page_text(page,
			  ". The bar runs from the 10th to the 90th percentile of the cases, with a dot at the mean");
	if (summary->cases > 1 && summary->has_fifo)
		page_text(page, ". What it saves on fifo is the median");
	page_text(page, ".");
}

void write_ranking(struct page *page)
{
	double limit = bar_limit(page);
	struct records records;

	fprintf(page->out, "<section id=\"ranking\">\n<h2>Which policy %s least?</h2>\n<p>",
		page->summary->measure == BY_STALL ? "stalls" : "misses");
	explain_ranking(page);
	fputs("</p>\n<div class=\"wide\">\n", page->out);
	records_begin(&records, STYLE_HTML, page->out);
	for (u32 i = 0; i < page->curves->labels.count; i++)
		add_standing(&records, page, &page->summary->standing[i], limit);
	records_end(&records);
	fputs("</div>\n</section>\n", page->out);
}

/* By curve: its ratios to the best policy in one trace's cases. */
struct lag {
	double logs;
	size_t cases;
};

static void add_case(const struct page *page, const struct point *first, const struct point *end,
		     struct lag *lag)
{
	enum measure measure = page->summary->measure;
	double best = least_online_cost(first, end, measure);

	for (const struct point *point = first; point < end; point++) {
		lag[point->curve].logs += log(cost_ratio(point_cost(point, measure), best));
		lag[point->curve].cases++;
	}
}

static void add_trace(struct records *records, const struct page *page, u32 trace,
		      const struct lag *lag)
{
	const struct name_table *traces = &page->curves->traces;
	struct record record = {};

	record_text(&record, "trace", traces->name[trace] + page->curves->folder);
	for (u32 i = 0; i < min(page->curves->labels.count, MOST_COLUMNS); i++) {
		const struct standing *standing = &page->summary->standing[i];
		const struct lag *own = &lag[standing->point->curve];
		double behind = NAN;

		if (own->cases)
			behind = expm1(own->logs / (double)own->cases);
		if (!point_is_opt(standing->point))
			record_real(&record, standing_label(page, standing), UNIT_HEAT, behind);
	}
	records_add(records, &record);
}

void write_trace_table(struct page *page)
{
	const struct curves *curves = page->curves;
	struct records records;
	struct lag *lag;

	if (curves->traces.count == 1 || curves->labels.count == 1)
		return;
	fputs("<section id=\"traces\">\n<h2>On which traces?</h2>\n"
	      "<p>How far each policy is behind the best one other than opt, as a geometric mean "
	      "over the sizes. Darker is further behind.</p>\n<div class=\"wide heat\">\n",
	      page->out);
	lag = must_alloc(curves->labels.count, sizeof(*lag));
	records_begin(&records, STYLE_HTML, page->out);
	for_each_case(first, end, curves) {
		add_case(page, first, end, lag);
		if (end < curves->point + curves->points && end->trace == first->trace)
			continue;
		add_trace(&records, page, first->trace, lag);
		memset(lag, 0, curves->labels.count * sizeof(*lag));
	}
	records_end(&records);
	fputs("</div>\n</section>\n", page->out);
	free(lag);
}
