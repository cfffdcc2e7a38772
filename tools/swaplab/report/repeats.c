// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "report/repeats.h"
#include "util/util.h"

/* Sorts @value. */
static struct series series_of(double *value, u32 runs)
{
	struct series series = { .runs = runs };
	double squares = 0;

	qsort(value, runs, sizeof(*value), compare_doubles);
	for (u32 i = 0; i < runs; i++)
		series.mean += value[i] / runs;
	for (u32 i = 0; i < runs; i++)
		squares += pow(value[i] - series.mean, 2);
	series.deviation = runs > 1 ? sqrt(squares / (runs - 1)) : NAN;
	series.median = (value[(runs - 1) / 2] + value[runs / 2]) / 2;
	series.least = value[0];
	series.most = value[runs - 1];
	return series;
}

static struct series single(u64 count)
{
	double value = (double)count;

	return series_of(&value, 1);
}

struct series result_misses(const struct result *result)
{
	return result->repeats ? result->repeats->misses : single(result->counters.misses);
}

struct series result_elapsed(const struct result *result)
{
	return result->repeats ? result->repeats->elapsed_ns : single(result->elapsed_ns);
}

double series_spread(const struct series *series)
{
	return series->runs > 1 ? (series->most - series->least) / fmax(series->median, 1) : NAN;
}

/* Student's t that chance exceeds once in twenty times, to either side. */
static double critical_t(double degrees)
{
	static const double table[] = {
		12.71, 4.31, 3.19, 2.78, 2.58, 2.45, 2.37, 2.31, 2.27, 2.23
	};
	size_t whole = (size_t)fmax(degrees + 0.001, 1);

	return whole <= ARRAY_SIZE(table) ? table[whole - 1] : 1.96 + 2.7 / degrees;
}

/* Welch's test of the means. It is the medians that are shown, so they must agree with those. */
bool series_differ(const struct series *a, const struct series *b)
{
	double x = pow(a->deviation, 2) / a->runs, y = pow(b->deviation, 2) / b->runs;
	double gap = a->mean - b->mean, degrees;

	if (a->runs < 2 || b->runs < 2 || gap * (a->median - b->median) <= 0)
		return false;
	if (x + y == 0)
		return true;
	degrees = pow(x + y, 2) / (x * x / (a->runs - 1) + y * y / (b->runs - 1));
	return fabs(gap) > critical_t(degrees) * sqrt(x + y);
}

/* The runs of one thing, by the order in which they were listed. */
struct group {
	const struct result **run;
	u32 runs;
};

/* Of the u64 at @offset in each result, which is also set to the median in @merged. */
static struct series merge_field(struct result *merged, const struct group *group, size_t offset)
{
	double *value = must_alloc(group->runs, sizeof(*value));
	struct series series;

	for (u32 i = 0; i < group->runs; i++)
		value[i] = (double)*(const u64 *)((const char *)group->run[i] + offset);
	series = series_of(value, group->runs);
	*(u64 *)((char *)merged + offset) = llround(series.median);
	free(value);
	return series;
}

#define MERGE(field) merge_field(&result, group, offsetof(struct result, field))

static void add_merged(struct results *merged, const struct group *group)
{
	struct result result = *group->run[0];
	struct repeats *repeats;

	if (group->runs > 1) {
		repeats = results_own(merged, must_alloc(1, sizeof(*repeats)));
#define MERGE_COUNTER(name, help) MERGE(counters.name);
		SWAPLAB_COUNTERS(MERGE_COUNTER)
		MERGE(miss_ns);
		MERGE(mean_resident);
		MERGE(facts.extra_frames);
		MERGE(facts.displaced);
		repeats->misses = MERGE(counters.misses);
		repeats->elapsed_ns = MERGE(elapsed_ns);
		result.repeats = repeats;
	}
	for (u32 i = 1; i < group->runs; i++) {
		result.unlike_first |= group->run[i]->unlike_first;
		result.facts.readahead |= group->run[i]->facts.readahead;
		result.facts.disturbed |= group->run[i]->facts.disturbed;
	}
	results_add(merged, &result);
}

static int compare_things(const struct result *a, const struct result *b)
{
	if (a->trace != b->trace || a->config != b->config)
		return COMPARE(a->trace, b->trace) ?: COMPARE(a->config, b->config);
	return COMPARE(a->frames, b->frames) ?: COMPARE(a->frames_share, b->frames_share);
}

static int by_thing(const void *a, const void *b)
{
	const struct result *x = *(const struct result *const *)a;
	const struct result *y = *(const struct result *const *)b;

	return compare_things(x, y) ?: COMPARE(result_failed(x), result_failed(y)) ?: COMPARE(x, y);
}

static int by_first_run(const void *a, const void *b)
{
	const struct group *x = a, *y = b;

	return COMPARE(x->run[0], y->run[0]);
}

bool results_have_repeats(const struct results *runs)
{
	for_each_result(result, runs)
		if (result->run > 1)
			return true;
	return false;
}

void results_merge(struct results *merged, const struct results *runs)
{
	const struct result **run = must_alloc(runs->count, sizeof(*run));
	struct group *group = must_alloc(runs->count, sizeof(*group));
	size_t groups = 0;

	*merged = (struct results){ .shard = runs->shard };
	for (size_t i = 0; i < runs->count; i++)
		run[i] = &runs->result[i];
	qsort(run, runs->count, sizeof(*run), by_thing);
	for (size_t i = 0; i < runs->count; i++) {
		if (!i || compare_things(run[i - 1], run[i]) || result_failed(run[i]))
			group[groups++].run = &run[i];
		group[groups - 1].runs++;
	}
	qsort(group, groups, sizeof(*group), by_first_run);
	for (size_t i = 0; i < groups; i++)
		add_merged(merged, &group[i]);
	free(group);
	free(run);
}
