// SPDX-License-Identifier: GPL-2.0
/*
 * Sums up a study. Each point is scored by ratios to opt and to fifo in its own case, so
 * that a long trace or a small pool, which have the most misses, weigh no more than any
 * other. The rank follows the geometric mean of those ratios, which gives the same order
 * whichever policy they are taken to.
 */
#include <math.h>

#include "report/summary.h"
#include "util/units.h"

#define SIZES_IN_TABLE 4 /* with more, a table ranks only over all of them */
#define EQUAL_MEANS 0.000000000001

const char *const measure_names[NR_MEASURES] = { "misses", "stall" };

static const struct {
	double share;
	const char *opt_column, *fifo_column;
} percentiles[NR_PERCENTILES] = {
	[P10] = { 0.10, "opt_distance_p10", "fifo_reduction_p10" },
	[P25] = { 0.25, "opt_distance_p25", "fifo_reduction_p25" },
	[MEDIAN] = { 0.50, "opt_distance_median", "fifo_reduction_median" },
	[P75] = { 0.75, "opt_distance_p75", "fifo_reduction_p75" },
	[P90] = { 0.90, "opt_distance_p90", "fifo_reduction_p90" },
};

struct score {
	const struct point *point;
	double to_best, to_opt, to_fifo;
	bool wins;
};

double point_cost(const struct point *point, enum measure measure)
{
	return point->misses + (measure == BY_STALL ? point->write_waits : 0);
}

double least_online_cost(const struct point *first, const struct point *end, enum measure measure)
{
	double least = INFINITY;

	for (const struct point *point = first; point < end; point++)
		if (!point_is_opt(point))
			least = fmin(least, point_cost(point, measure));
	return least;
}

double cost_ratio(double cost, double other)
{
	return isnan(other) ? NAN : fmax(cost, 1) / fmax(other, 1);
}

static void score_case(struct summary *summary, const struct point *first, const struct point *end,
		       struct score *score)
{
	double best_online = least_online_cost(first, end, summary->measure), best = best_online;

	for (const struct point *point = first; point < end; point++)
		best = fmin(best, point_cost(point, summary->measure));
	for (const struct point *point = first; point < end; point++, score++) {
		double cost = point_cost(point, summary->measure), fifo = point->fifo_misses;

		if (summary->measure == BY_STALL)
			fifo += point->fifo_write_waits;
		*score = (struct score){
			.point = point,
			.to_best = cost_ratio(cost, best),
			.to_opt = cost_ratio(cost, point->opt_misses),
			.to_fifo = cost_ratio(cost, fifo),
			.wins = !point_is_opt(point) && cost == best_online,
		};
		summary->has_opt &= !isnan(score->to_opt);
		summary->opt_is_bound |= result_opt_is_bound(point->result);
		summary->has_fifo &= !isnan(score->to_fifo);
	}
	summary->cases++;
}

/* A percentile that falls between two values lies on the line between them. */
static void take_percentiles(double *value, size_t count, bool known, double *result)
{
	if (known)
		qsort(value, count, sizeof(*value), compare_doubles);
	for (int i = 0; i < NR_PERCENTILES; i++) {
		double place = percentiles[i].share * (double)(count - 1);
		size_t low = (size_t)place, high = min(low + 1, count - 1);

		result[i] = known ? value[low] +
					    (place - (double)low) * (value[high] - value[low]) :
				    NAN;
	}
}

static void add_standing(struct summary *summary, const struct score *score, size_t count)
{
	struct standing standing = { .point = score->point, .cases = count };
	double *value = must_alloc(count, sizeof(*value));
	double logs = 0;

	for (size_t i = 0; i < count; i++) {
		logs += log(summary->has_opt ? score[i].to_opt : score[i].to_best);
		standing.wins += score[i].wins;
		value[i] = score[i].to_opt - 1;
	}
	standing.mean = expm1(logs / (double)count);
	take_percentiles(value, count, summary->has_opt, standing.opt_distance);
	for (size_t i = 0; i < count; i++)
		value[i] = 1 - score[i].to_fifo;
	take_percentiles(value, count, summary->has_fifo, standing.fifo_reduction);
	free(value);

	summary->standing = must_grow(summary->standing, summary->standings, sizeof(standing));
	summary->standing[summary->standings++] = standing;
}

static int by_curve(const void *a, const void *b)
{
	const struct score *x = a, *y = b;

	return COMPARE(x->point->curve, y->point->curve) ?: COMPARE(x->point, y->point);
}

static int by_size(const void *a, const void *b)
{
	const struct score *x = a, *y = b;

	return compare_sizes(x->point, y->point);
}

static int by_mean(const void *a, const void *b)
{
	const struct standing *x = a, *y = b;

	return COMPARE(x->mean, y->mean) ?: COMPARE(x->point->curve, y->point->curve);
}

/* Adds one list of standings, best first. */
static void rank_curves(struct summary *summary, struct score *score, size_t count)
{
	size_t before = summary->standings;
	struct standing *list;

	qsort(score, count, sizeof(*score), by_curve);
	for (size_t first = 0, end = 0; first < count; first = end) {
		while (end < count && score[end].point->curve == score[first].point->curve)
			end++;
		add_standing(summary, &score[first], end - first);
	}
	list = &summary->standing[before];
	qsort(list, summary->standings - before, sizeof(*list), by_mean);
	for (size_t i = 0; i < summary->standings - before; i++)
		list[i].rank = i && list[i].mean - list[i - 1].mean < EQUAL_MEANS ?
				       list[i - 1].rank :
				       i + 1;
}

void summary_init(struct summary *summary, const struct curves *curves, enum measure measure)
{
	struct score *score = must_alloc(curves->points, sizeof(*score));

	*summary = (struct summary){ curves, measure, .has_opt = true, .has_fifo = true };
	for_each_case(first, end, curves)
		score_case(summary, first, end, &score[first - curves->point]);
	rank_curves(summary, score, curves->points);

	qsort(score, curves->points, sizeof(*score), by_size);
	for (size_t first = 0, end = 0; first < curves->points; first = end) {
		while (end < curves->points && !by_size(&score[first], &score[end]))
			end++;
		summary->sizes++;
		if (curves->traces.count > 1 && end - first < curves->points)
			rank_curves(summary, &score[first], end - first);
	}
	free(score);
}

void summary_free(struct summary *summary)
{
	free(summary->standing);
}

bool summary_is_uneven(const struct summary *summary)
{
	return summary->curves->points != summary->cases * summary->curves->labels.count;
}

const struct standing *summary_familiar(const struct summary *summary,
					const struct standing *except)
{
	static const char *const familiar[] = { "lru", "clock", "fifo" };

	for (size_t k = 0; k < ARRAY_SIZE(familiar); k++) {
		for (u32 i = 0; i < summary->curves->labels.count; i++) {
			const struct standing *standing = &summary->standing[i];

			if (standing != except &&
			    config_has_policy(standing->point->result->config, familiar[k]))
				return standing;
		}
	}
	return NULL;
}

static void fill_everything(struct record *record, const struct summary *summary,
			    const struct standing *standing, bool one_size)
{
	const struct result *result = standing->point->result;

	record_count_if(record, "frames", result->frames, one_size && !result->frames_share);
	record_share(record, "frames_share", one_size ? result->frames_share : 0);
	record_share(record, "sample", result->config->sample);
	record_text(record, "measure", measure_names[summary->measure]);
	record_count(record, "cases", standing->cases);
	record_count(record, "wins", standing->wins);
	record_real(record, "mean_distance", UNIT_EXCESS, standing->mean);
	for (int i = 0; i < NR_PERCENTILES; i++)
		record_real(record, percentiles[i].opt_column, UNIT_EXCESS,
			    standing->opt_distance[i]);
	for (int i = 0; i < NR_PERCENTILES; i++)
		record_real(record, percentiles[i].fifo_column, UNIT_EXCESS,
			    standing->fifo_reduction[i]);
}

static void fill_one_case(struct record *record, const struct summary *summary,
			  const struct standing *standing)
{
	record_count(record, "misses", llround(standing->point->misses));
	if (summary->measure == BY_STALL) {
		record_count(record, "write-waits", llround(standing->point->write_waits));
		record_real(record, "stall", UNIT_NS, standing->point->stall_ns);
	}
	record_real(record, summary->has_opt ? "vs-opt" : "vs-best", distance_unit(summary),
		    standing->mean);
	if (summary->has_fifo)
		record_real(record, "saved-on-fifo", UNIT_CHANGE, standing->fifo_reduction[MEDIAN]);
}

static void fill_many_cases(struct record *record, const struct summary *summary,
			    const struct standing *standing)
{
	record_count(record, "cases", standing->cases);
	record_count(record, "wins", standing->wins);
	record_real(record, summary->has_opt ? "mean" : "vs-best", distance_unit(summary),
		    standing->mean);
	if (summary->has_opt) {
		record_real(record, "vs-opt", distance_unit(summary),
			    standing->opt_distance[MEDIAN]);
		record_real(record, "p10", distance_unit(summary), standing->opt_distance[P10]);
		record_real(record, "p90", distance_unit(summary), standing->opt_distance[P90]);
	}
	if (summary->has_fifo) {
		record_real(record, "saved-on-fifo", UNIT_CHANGE, standing->fifo_reduction[MEDIAN]);
		record_real(record, "p10", UNIT_CHANGE, standing->fifo_reduction[P10]);
		record_real(record, "p90", UNIT_CHANGE, standing->fifo_reduction[P90]);
	}
}

static void print_list(const struct summary *summary, size_t first, size_t end,
		       struct records *records)
{
	for (size_t i = first; i < end; i++) {
		const struct standing *standing = &summary->standing[i];
		struct record record = {};

		record_count(&record, "rank", standing->rank);
		record_text(&record, "policy",
			    summary->curves->labels.name[standing->point->curve]);
		if (records->style != STYLE_TABLE)
			fill_everything(&record, summary, standing, first || summary->sizes == 1);
		else if (summary->cases == 1)
			fill_one_case(&record, summary, standing);
		else
			fill_many_cases(&record, summary, standing);
		records_add(records, &record);
	}
}

static void print_title(const struct summary *summary, size_t first, FILE *out)
{
	const struct result *result = summary->standing[first].point->result;
	u32 traces = summary->curves->traces.count;

	fprintf(out, "%sRanked by %s%s", first ? "\n" : "",
		result->config->sample ? "estimated " : "", measure_names[summary->measure]);
	if (traces > 1)
		fprintf(out, " on %u traces", traces);
	if (!first && summary->sizes > 1)
		fprintf(out, " over %zu sizes", summary->sizes);
	else if (result->frames_share)
		fprintf(out, " with frames for %s of the pages",
			share_label(result->frames_share).text);
	else
		fprintf(out, " with %u frame%s", result->frames, plural(result->frames));
	fputs(":\n", out);
}

static size_t list_end(const struct summary *summary, size_t first)
{
	size_t end = first ? first + 1 : summary->curves->labels.count;

	while (first && end < summary->standings &&
	       !compare_sizes(summary->standing[first].point, summary->standing[end].point))
		end++;
	return end;
}

void summary_print(const struct summary *summary, enum style style, FILE *out)
{
	struct records records;

	if (summary_is_uneven(summary))
		note(UNEVEN_ADVICE);
	records_begin(&records, style, out);
	for (size_t first = 0; first < summary->standings; first = list_end(summary, first)) {
		if (style == STYLE_TABLE && first && summary->sizes > SIZES_IN_TABLE)
			break;
		if (style == STYLE_TABLE) {
			records_end(&records);
			records_begin(&records, style, out);
			print_title(summary, first, out);
		}
		print_list(summary, first, list_end(summary, first), &records);
	}
	records_end(&records);
}
