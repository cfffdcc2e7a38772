// SPDX-License-Identifier: GPL-2.0
/* Keeps lists of results, and works out the figures that follow from a result's counters. */
#include <math.h>

#include "report/repeats.h"
#include "util/util.h"

#define ANOMALIES_LISTED 8

#define COUNTER_NAME(name, help) #name,
const char *const counter_names[NR_COUNTERS] = { SWAPLAB_COUNTERS(COUNTER_NAME) };

void results_add(struct results *results, const struct result *result)
{
	results->result = must_grow(results->result, results->count, sizeof(*result));
	results->result[results->count++] = *result;
}

void *results_own(struct results *results, void *memory)
{
	if (!memory)
		return NULL;
	results->owned = must_grow(results->owned, results->nr_owned, sizeof(memory));
	results->owned[results->nr_owned++] = memory;
	return memory;
}

struct trace_info *results_add_trace(struct results *results, enum input_kind kind,
				     const char *name, const char *options)
{
	struct trace_info *info = results_own(results, must_alloc(1, sizeof(*info)));

	info->kind = kind;
	info->name = results_own(results, must(strdup(name)));
	info->options = results_own(results, must(strdup(options)));
	return info;
}

void results_free(struct results *results)
{
	while (results->nr_owned)
		free(results->owned[--results->nr_owned]);
	free(results->owned);
	free(results->result);
}

u64 results_varying(const struct results *results)
{
	u64 choices = 0;

	for (size_t i = 1; i < results->count; i++)
		if (results->result[i].config != results->result[i - 1].config)
			choices |= config_differences(results->result[i].config,
						      results->result[i - 1].config);
	return choices;
}

u64 results_unlisted(const struct results *results)
{
	u64 given = 0;

	for_each_result(result, results) {
		if (result->config->settings.map_max)
			given |= BIT_ULL(SL_SETTING_map_max);
		if (result->config->settings.flush.word != SL_FLUSH_EXACT)
			given |= BIT_ULL(SL_SETTING_flush);
	}
	return BIT_ULL(SL_SETTING_policy) | BIT_ULL(SL_SETTING_frames) |
	       ((BIT_ULL(SL_SETTING_map_max) | BIT_ULL(SL_SETTING_flush)) & ~given);
}

bool results_have_several_traces(const struct results *results)
{
	for_each_result(result, results)
		if (result->trace != results->result->trace)
			return true;
	return false;
}

bool failure_advice(const struct results *results, struct sl_error *advice)
{
	size_t failed = 0, runs = 0;

	for_each_result(result, results) {
		failed += result_failed(result);
		runs += result_misses(result).runs;
	}
	sl_fail(advice, 0, "%zu of %zu run%s failed or did not finish, and no ranking has %s",
		failed, runs, plural(runs), failed == 1 ? "it" : "them");
	return failed;
}

struct swaplab_counters counters_since(const struct swaplab_counters *now,
				       const struct swaplab_counters *before)
{
	struct swaplab_counters since;

#define SUBTRACT(name, help) since.name = now->name - before->name;
	SWAPLAB_COUNTERS(SUBTRACT)
#undef SUBTRACT
	since.resident = now->resident;
	since.stored = now->stored;
	since.peak_pages = now->peak_pages;
	return since;
}

void record_counters(struct record *record, const struct swaplab_counters *counters, size_t first,
		     size_t end)
{
	for (size_t i = first; i < end; i++)
		record_count(record, counter_names[i], counter_at(counters, i));
}

void record_clear_uncounted(struct record *record, size_t first, const struct result *result)
{
	for (size_t i = first; !result_has_counts(result) && i < record->fields; i++)
		if (record->field[i].unit == UNIT_COUNT &&
		    strcmp(record->field[i].name, "elapsed_ns") != 0)
			record->field[i].known = false;
}

struct config result_config_as_run(const struct result *result)
{
	struct config config = *result->config;

	if (result->tracking.word != SL_TRACK_AUTO)
		config.settings.tracking = result->tracking;
	return config;
}

static bool stores_in_ram(const struct result *result)
{
	const struct sl_settings *settings = &result->config->settings;

	if (config_is_linux(result->config))
		return result->facts.swap_in_ram;
	return !strcmp(settings->store, "ram") && !settings->store_delay_us;
}

bool results_stores_match(const struct result *a, const struct result *b)
{
	return (config_has_pool(a->config) && config_has_pool(b->config)) ||
	       stores_in_ram(a) == stores_in_ram(b);
}

static void weigh_sample(struct residency *residency, u64 weight)
{
	residency->sum += (double)residency->resident * (double)weight;
	residency->weight += weight;
	residency->before = 0;
}

void residency_add(struct residency *residency, u64 resident, u64 evictions)
{
	u64 since = evictions - residency->evictions;

	if (!since && resident == residency->resident)
		return;
	weigh_sample(residency, min(residency->before, since));
	residency->resident = resident;
	residency->evictions = evictions;
	residency->before = resident ? since : 0;
}

void residency_keep(struct residency *residency)
{
	weigh_sample(residency, residency->before);
}

u64 residency_mean(const struct residency *residency, const struct result *result)
{
	const struct config *config = result->config;

	if (residency->weight)
		return llround(residency->sum / (double)residency->weight);
	if (result->counters.evictions &&
	    (config_is_linux(config) || config->settings.resident_max))
		return 0;
	return result->counters.peak_pages < result->frames ? result->counters.peak_pages :
							      result->frames;
}

void result_finish(struct result *result, const struct swaplab_status *first,
		   const struct swaplab_status *last)
{
	result->counters = counters_since(&last->counters, &first->counters);
	result->miss_ns = last->miss_ns - first->miss_ns;
	if (!strcmp(first->policy, last->policy))
		return;
	scnprintf(result->ran, sizeof(result->ran), "%s", last->policy);
	note("%s gave way to %s during its run with %u frames", first->policy, last->policy,
	     result->frames);
}

void result_finish_plain(struct result *result, const struct swaplab_counters *counted)
{
	struct swaplab_counters *counters = &result->counters;

	*counters = *counted;
	counters->tracking_faults = counters->faults - counters->misses;
	counters->evictions = counters->misses - counters->resident;
	counters->store_writes = counters->writebacks;
	counters->write_waits = counters->writebacks;
	counters->peak_pages = counters->compulsory;
	counters->ticks = result_ticks(result);
	result->mean_resident = counters->resident;
}

u64 result_ticks(const struct result *result)
{
	if (!result->tick)
		return 0;
	return (result->warmup + result->references) / result->tick - result->warmup / result->tick;
}

static double ratio(double part, u64 whole)
{
	return whole ? part / (double)whole : NAN;
}

static double hits(const struct result *result)
{
	return result_has_hits(result) ? (double)(result->references - result->counters.misses) :
					 NAN;
}

double result_hit_rate(const struct result *result)
{
	return ratio(hits(result), result->references);
}

double result_warm_hit_rate(const struct result *result)
{
	return ratio(hits(result), result->references - result->counters.compulsory);
}

double result_opt_distance(const struct result *result)
{
	if (result_failed(result))
		return NAN;
	if (result->has_opt && result->counters.misses == result->opt_misses)
		return 0;
	return ratio((double)result->counters.misses, result->opt_misses) - 1;
}

double result_amat_ns(const struct result *result)
{
	const struct costs *costs = &result->config->costs;

	if (!result_has_hits(result))
		return NAN;
	return costs->memory_ns +
	       ratio((double)result->counters.misses, result->references) * costs->store_ns;
}

/* As in AMAT, every miss is taken to read its page. A program has its real time instead. */
double result_stall_ns(const struct result *result)
{
	u64 waits = result->counters.misses + result->counters.write_waits;

	return result_has_hits(result) ? (double)waits * result->config->costs.store_ns : NAN;
}

double result_miss_cost_ns(const struct result *result)
{
	return result->miss_ns ? ratio((double)result->miss_ns, result->counters.misses) : NAN;
}

double result_scanned_per_eviction(const struct result *result)
{
	return ratio((double)result->counters.scanned, result->counters.evictions);
}

/* Some of the used pages may have been prefetched in the warm-up. */
double result_prefetch_accuracy(const struct result *result)
{
	u64 used = result->counters.prefetch_used;

	return ratio((double)used, max(result->counters.prefetched, used));
}

/* Of the pages that had to come into memory for a reference, the share that came ahead of it. */
double result_prefetch_coverage(const struct result *result)
{
	u64 used = result->counters.prefetch_used;

	if (!result->counters.prefetched && !sl_prefetches(&result->config->settings))
		return NAN;
	return ratio((double)used, used + result->counters.misses);
}

/* Marks the anomalies among @count results that differ only in size, and describes them. */
static size_t mark_anomalies(struct result *curve, size_t count, struct sl_error *text)
{
	size_t found = 0;

	for (struct result *result = curve + 1; result < curve + count; result++) {
		const struct result *before = result - 1;

		result->anomaly = result->frames > before->frames && result->tick == before->tick &&
				  result->counters.misses > before->counters.misses;
		if (!result->anomaly)
			continue;
		if (!found)
			sl_error_add(text, "%llu misses with %u frames but %llu with %u",
				     before->counters.misses, before->frames,
				     result->counters.misses, result->frames);
		else if (found < ANOMALIES_LISTED)
			sl_error_add(text, "%s%u", found == 1 ? "; again at " : ", ",
				     result->frames);
		found++;
	}
	if (found > ANOMALIES_LISTED)
		sl_error_add(text, " and %zu more", found - ANOMALIES_LISTED);
	return found;
}

/* With one trace, each policy gets a note. With several, one note counts them all. */
void results_find_anomalies(struct results *results)
{
	bool several = results_have_several_traces(results);
	u64 varying = results_varying(results);
	size_t total = 0;

	for (size_t first = 0, end = 0; first < results->count; first = end) {
		struct result *curve = &results->result[first];
		struct sl_error text = {};
		char *label;

		while (end < results->count && results->result[end].trace == curve->trace &&
		       results->result[end].config == curve->config)
			end++;
		/* In estimates, in a program's runs and under Linux, a few more may be chance. */
		if (curve->config->sample || curve->config->engine == ENGINE_RUN ||
		    config_is_linux(curve->config))
			continue;
		total += mark_anomalies(curve, end - first, &text);
		if (several || !*text.text)
			continue;
		label = config_label(curve->config, varying);
		note("Belady's anomaly: %s has %s", label, text.text);
		free(label);
	}
	if (several && total)
		note("Belady's anomaly: in %zu run%s, more frames gave more misses", total,
		     plural(total));
}
