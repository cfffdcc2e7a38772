// SPDX-License-Identifier: GPL-2.0
/* Sorts results into the points of curves, and takes the mean and the spread over seeds. */
#include <math.h>

#include "report/curves.h"

#define SEED ":seed="

/* The caller frees it. */
static char *without_seed(const char *name)
{
	const char *seed = strstr(name, SEED), *rest;

	if (!seed)
		return must(strdup(name));
	rest = seed + strlen(SEED);
	return must_format("%.*s%s", (int)(seed - name), name, rest + strspn(rest, "0123456789"));
}

/*
 * Fills @groups with the @names, but has one for all those that differ only in their seed.
 * Returns the group of each name, for the caller to free.
 */
static u32 *group_seeds(const struct name_table *names, struct name_table *groups)
{
	u32 *group = must_alloc(names->count, sizeof(*group));
	u32 *members = must_alloc(names->count, sizeof(*members));
	struct name_table bare = {};

	for (u32 i = 0; i < names->count; i++) {
		char *name = without_seed(names->name[i]);

		group[i] = name_table_add(&bare, name);
		members[group[i]]++;
		free(name);
	}
	for (u32 i = 0; i < names->count; i++)
		group[i] = name_table_add(groups, members[group[i]] > 1 ? bare.name[group[i]] :
									  names->name[i]);
	name_table_free(&bare);
	free(members);
	return group;
}

static u32 add_and_free(struct name_table *table, char *name)
{
	u32 number = name_table_add(table, name);

	free(name);
	return number;
}

static bool options_vary(const struct results *results)
{
	for_each_result(result, results)
		if (strcmp(result->trace->options, results->result->trace->options) != 0)
			return true;
	return false;
}

/* Makes one point of each result, and gives it the numbers of its trace and its curve. */
static void name_points(struct curves *curves, const struct results *results)
{
	struct name_table traces = {}, labels = {};
	bool with_options = options_vary(results);
	u64 varying = results_varying(results);
	struct point point = {};
	u32 *trace, *curve;

	for_each_result(result, results) {
		const char *options = with_options ? result->trace->options : "";

		if (result_failed(result) || config_is_none(result->config))
			continue;
		if (!point.result || result->trace != point.result->trace)
			point.trace = add_and_free(&traces,
						   must_format("%s%s%s", result->trace->name,
							       *options ? " " : "", options));
		if (!point.result || result->config != point.result->config)
			point.curve = add_and_free(&labels, config_label(result->config, varying));
		point.result = result;
		curves->point[curves->points++] = point;
	}
	trace = group_seeds(&traces, &curves->traces);
	curve = group_seeds(&labels, &curves->labels);
	for (size_t i = 0; i < curves->points; i++) {
		curves->point[i].trace = trace[curves->point[i].trace];
		curves->point[i].curve = curve[curves->point[i].curve];
	}
	free(trace);
	free(curve);
	name_table_free(&traces);
	name_table_free(&labels);
}

int compare_sizes(const struct point *a, const struct point *b)
{
	const struct result *x = a->result, *y = b->result;

	if (x->frames_share || y->frames_share)
		return COMPARE(x->frames_share, y->frames_share);
	return COMPARE(x->frames, y->frames);
}

static int compare_cases(const struct point *a, const struct point *b)
{
	return COMPARE(a->trace, b->trace) ?: compare_sizes(a, b);
}

static int compare_places(const struct point *a, const struct point *b)
{
	return compare_cases(a, b) ?: COMPARE(a->curve, b->curve);
}

static int by_place(const void *a, const void *b)
{
	const struct point *x = a, *y = b;

	return compare_places(x, y) ?: COMPARE(x->result, y->result);
}

static double if_known(u64 count, bool known)
{
	return known ? (double)count : NAN;
}

static void add_seed(struct point *sum, const struct result *result)
{
	const struct swaplab_counters *counters = &result->counters;

	sum->references += if_known(result->references, result->references);
	sum->misses += (double)counters->misses;
	sum->write_waits += (double)counters->write_waits;
	sum->writebacks += (double)counters->writebacks;
	sum->stall_ns += result_stall_ns(result);
	sum->elapsed_ns += if_known(result->elapsed_ns, result->elapsed_ns);
	sum->opt_misses += if_known(result->opt_misses, result->has_opt);
	sum->fifo_misses += if_known(result->fifo_misses, result->has_fifo);
	sum->fifo_write_waits += if_known(result->fifo_write_waits, result->has_fifo);
	sum->least = min(sum->least, counters->misses);
	sum->most = max(sum->most, counters->misses);
}

static struct point merge_seeds(const struct point *run, u32 seeds)
{
	struct point point = { run->trace, run->curve, run->result, seeds, .least = U64_MAX };
	double *const means[] = {
		&point.references, &point.misses,      &point.write_waits,
		&point.writebacks, &point.stall_ns,    &point.elapsed_ns,
		&point.opt_misses, &point.fifo_misses, &point.fifo_write_waits,
	};
	double squares = 0;

	for (u32 i = 0; i < seeds; i++)
		add_seed(&point, run[i].result);
	for (size_t i = 0; i < ARRAY_SIZE(means); i++)
		*means[i] /= seeds;
	for (u32 i = 0; i < seeds; i++)
		squares += pow((double)run[i].result->counters.misses - point.misses, 2);
	point.deviation = seeds > 1 ? sqrt(squares / (seeds - 1)) : NAN;
	return point;
}

static size_t common_folder(const struct name_table *names)
{
	const char *first = names->count ? names->name[0] : "";
	size_t length = strlen(first);

	for (u32 i = 1; i < names->count; i++)
		while (strncmp(first, names->name[i], length) != 0)
			length--;
	while (length && first[length - 1] != '/')
		length--;
	return length;
}

void curves_init(struct curves *curves, const struct results *results)
{
	struct point *point = must_alloc(results->count, sizeof(*point));
	size_t merged = 0;

	*curves = (struct curves){ .point = point };
	name_points(curves, results);
	qsort(point, curves->points, sizeof(*point), by_place);
	for (size_t first = 0, end = 0; first < curves->points; first = end) {
		while (end < curves->points && !compare_places(&point[first], &point[end]))
			end++;
		point[merged++] = merge_seeds(&point[first], end - first);
	}
	curves->folder = common_folder(&curves->traces);
	curves->seeded = merged < curves->points;
	curves->points = merged;
}

void curves_free(struct curves *curves)
{
	name_table_free(&curves->traces);
	name_table_free(&curves->labels);
	free(curves->point);
}

const struct point *case_end(const struct curves *curves, const struct point *point)
{
	const struct point *end = point + 1;

	while (end < curves->point + curves->points && !compare_cases(point, end))
		end++;
	return end;
}

static void add_spread(struct records *records, const struct curves *curves,
		       const struct point *point)
{
	bool bare = records->style == STYLE_CSV || records->style == STYLE_JSON;
	const char *trace = curves->traces.name[point->trace];
	char *shown = printable(trace, NAME_IN_TABLE);
	struct record record = {};

	if (bare || curves->traces.count > 1)
		record_text(&record, "trace", bare ? trace : shown);
	record_text(&record, "policy", curves->labels.name[point->curve]);
	record_count(&record, "frames", point->result->frames);
	record_count(&record, "seeds", point->seeds);
	record_real(&record, bare ? "misses_mean" : "mean-misses", UNIT_RATIO, point->misses);
	record_real(&record, bare ? "misses_deviation" : "deviation", UNIT_RATIO, point->deviation);
	record_count(&record, bare ? "misses_least" : "least", point->least);
	record_count(&record, bare ? "misses_most" : "most", point->most);
	record_real(&record, bare ? "hit_rate" : "hit-rate", UNIT_SHARE,
		    1 - point->misses / point->references);
	records_add(records, &record);
	free(shown);
}

void spread_print(const struct curves *curves, enum style style, FILE *out)
{
	struct records records;

	records_begin(&records, style, out);
	for (size_t i = 0; i < curves->points; i++)
		if (curves->point[i].seeds > 1)
			add_spread(&records, curves, &curves->point[i]);
	records_end(&records);
}
