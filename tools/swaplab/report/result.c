// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "report/result.h"
#include "util/util.h"

#define ANOMALIES_LISTED 8

#define COUNTER_NAME(name, help) #name,
const char *const counter_names[NR_COUNTERS] = { SWAPLAB_COUNTERS(COUNTER_NAME) };

void result_finish(struct result *result, const struct swaplab_status *first,
		   const struct swaplab_status *last)
{
	result->counters = last->counters;
	result->miss_ns = last->miss_ns;
	if (!strcmp(first->policy, last->policy))
		return;
	scnprintf(result->ran, sizeof(result->ran), "%s", last->policy);
	note("%s gave way to %s during its run with %u frames", first->policy, last->policy,
	     result->frames);
}

static double ratio(double part, u64 whole)
{
	return whole ? part / (double)whole : NAN;
}

static u64 hits(const struct result *result)
{
	return result->references - result->counters.misses;
}

double result_hit_rate(const struct result *result)
{
	return ratio((double)hits(result), result->references);
}

static double warm_hit_rate(const struct result *result)
{
	if (!result->references)
		return NAN;
	return ratio((double)hits(result), result->references - result->counters.compulsory);
}

double result_opt_hit_rate(const struct result *result)
{
	if (!result->opt_misses)
		return NAN;
	return ratio((double)(result->references - result->opt_misses), result->references);
}

double result_opt_distance(const struct result *result)
{
	return ratio((double)result->counters.misses, result->opt_misses) - 1;
}

double result_amat_ns(const struct result *result, const struct costs *costs)
{
	return costs->memory_ns +
	       ratio((double)result->counters.misses, result->references) * costs->store_ns;
}

static double miss_cost_ns(const struct result *result)
{
	return result->miss_ns ? ratio((double)result->miss_ns, result->counters.misses) : NAN;
}

static double scanned_per_eviction(const struct result *result)
{
	return ratio((double)result->counters.scanned, result->counters.evictions);
}

void record_counters(struct record *record, const struct swaplab_counters *counters)
{
	for (size_t i = 0; i < NR_COUNTERS; i++)
		record_count(record, counter_names[i], counter_at(counters, i));
}

/* Scripts depend on these names, so none may change or go. */
static void fill_record(struct record *record, const struct result *result,
			const struct costs *costs)
{
	const struct swaplab_counters *counters = &result->counters;

	record_text(record, "policy", result->policy);
	record_count(record, "frames", result->frames);
	record_count_if(record, "references", result->references, result->references);
	record_count_if(record, "hits", hits(result), result->references);
	record_real(record, "hit_rate", UNIT_SHARE, result_hit_rate(result));
	record_real(record, "amat_ns", UNIT_NS, result_amat_ns(result, costs));
	record_counters(record, counters);
	record_count(record, "capacity", counters->misses - counters->compulsory);
	record_real(record, "warm_hit_rate", UNIT_SHARE, warm_hit_rate(result));
	record_real(record, "scanned_per_eviction", UNIT_RATIO, scanned_per_eviction(result));
	record_count_if(record, "opt_misses", result->opt_misses, result->opt_misses);
	record_real(record, "opt_distance", UNIT_EXCESS, result_opt_distance(result));
	record_count_if(record, "elapsed_ns", result->elapsed_ns, result->elapsed_ns);
	record_real(record, "miss_cost_ns", UNIT_NS, miss_cost_ns(result));
	record_text(record, "ran", *result->ran ? result->ran : result->policy);
}

/* The most that any result has of each figure that decides whether its column matters. */
static struct result peak_of(const struct results *results)
{
	struct result peak = {};

	for (size_t i = 0; i < results->policies * results->sizes; i++) {
		const struct result *result = &results->result[i];

		peak.anomaly |= result->anomaly;
		peak.ran[0] |= result->ran[0];
		peak.references = max(peak.references, result->references);
		peak.opt_misses = max(peak.opt_misses, result->opt_misses);
		peak.elapsed_ns = max(peak.elapsed_ns, result->elapsed_ns);
		peak.miss_ns = max(peak.miss_ns, result->miss_ns);
#define PEAK(name, help) peak.counters.name = max(peak.counters.name, result->counters.name);
		SWAPLAB_COUNTERS(PEAK)
#undef PEAK
	}
	return peak;
}

static void fill_mechanisms(struct record *record, const struct swaplab_counters *counters,
			    const struct swaplab_counters *peak, const struct sl_settings *settings)
{
	if (settings->tracking.word >= SL_TRACK_EXACT)
		record_count(record, "tracking-faults", counters->tracking_faults);
	if (settings->buffer || settings->batch > 1)
		record_count(record, "reclaims", counters->reclaims);
	if (settings->prefetch.word != SL_PREFETCH_NONE) {
		record_count(record, "prefetched", counters->prefetched);
		record_count(record, "used", counters->prefetch_used);
		record_count(record, "store-reads", counters->store_reads);
	}
	if (settings->cluster > 1)
		record_count(record, "store-writes", counters->store_writes);
	if (peak->fallbacks)
		record_count(record, "fallbacks", counters->fallbacks);
	if (peak->borrowed)
		record_count(record, "borrowed", counters->borrowed);
	if (peak->suspensions)
		record_count(record, "suspensions", counters->suspensions);
	if (peak->read_errors || peak->write_errors)
		record_count(record, "errors", counters->read_errors + counters->write_errors);
}

/* A live program has no hit rate, which leaves room for these. */
static void fill_io(struct record *record, const struct swaplab_counters *counters,
		    const struct sl_settings *settings)
{
	record_count(record, "evictions", counters->evictions);
	if (settings->prefetch.word == SL_PREFETCH_NONE)
		record_count(record, "store-reads", counters->store_reads);
	if (settings->cluster == 1)
		record_count(record, "store-writes", counters->store_writes);
}

static void fill_summary(struct record *record, const struct result *result,
			 const struct result *peak, const struct costs *costs,
			 const struct sl_settings *settings)
{
	const struct swaplab_counters *counters = &result->counters;

	record_text(record, "policy", result->policy);
	if (*peak->ran)
		record_text(record, "then", result->ran);
	record_count(record, "frames", result->frames);
	record_count(record, "misses", counters->misses);
	record_count(record, "compulsory", counters->compulsory);
	record_count(record, "capacity", counters->misses - counters->compulsory);
	if (peak->references) {
		record_real(record, "hit-rate", UNIT_SHARE, result_hit_rate(result));
		record_real(record, "warm", UNIT_SHARE, warm_hit_rate(result));
	}
	record_count(record, "writebacks", counters->writebacks);
	fill_mechanisms(record, counters, &peak->counters, settings);
	if (!peak->references)
		fill_io(record, counters, settings);
	record_real(record, "scan", UNIT_RATIO, scanned_per_eviction(result));
	if (peak->references)
		record_real(record, "amat", UNIT_NS, result_amat_ns(result, costs));
	if (peak->opt_misses)
		record_real(record, "vs-opt", UNIT_EXCESS, result_opt_distance(result));
	if (peak->elapsed_ns)
		record_real(record, "elapsed", UNIT_NS, (double)result->elapsed_ns);
	if (peak->miss_ns)
		record_real(record, "miss-cost", UNIT_NS, miss_cost_ns(result));
	if (peak->anomaly)
		record_text(record, "", result->anomaly ? "Belady's anomaly" : "");
}

void results_print(const struct results *results, const struct sl_settings *settings,
		   enum style style, FILE *out)
{
	struct result peak = peak_of(results);
	struct records records;

	records_begin(&records, style, out);
	for (size_t i = 0; i < results->policies * results->sizes; i++) {
		struct record record = {};

		if (style == STYLE_CSV || style == STYLE_JSON)
			fill_record(&record, &results->result[i], &results->costs);
		else
			fill_summary(&record, &results->result[i], &peak, &results->costs,
				     settings);
		records_add(&records, &record);
	}
	records_end(&records);
}

/* One note for each policy, however often it happens. */
static void find_anomalies(struct result *curve, size_t sizes)
{
	struct sl_error text = {};
	size_t found = 0;

	for (struct result *result = curve + 1; result < curve + sizes; result++) {
		const struct result *before = result - 1;

		result->anomaly = result->counters.misses > before->counters.misses;
		if (!result->anomaly)
			continue;
		if (!found)
			sl_error_add(&text, "%llu misses with %u frames but %llu with %u",
				     before->counters.misses, before->frames,
				     result->counters.misses, result->frames);
		else if (found < ANOMALIES_LISTED)
			sl_error_add(&text, "%s%u", found == 1 ? "; again at " : ", ",
				     result->frames);
		found++;
	}
	if (found > ANOMALIES_LISTED)
		sl_error_add(&text, " and %zu more", found - ANOMALIES_LISTED);
	if (found)
		note("Belady's anomaly: %s has %s", curve->policy, text.text);
}

void results_find_anomalies(struct results *results)
{
	for (size_t i = 0; i < results->policies; i++)
		find_anomalies(result_at(results, i, 0), results->sizes);
}
