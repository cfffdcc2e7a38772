// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "report/repeats.h"
#include "report/result-table.h"
#include "util/units.h"

/* Texts that a record points to, until it has been printed. */
struct row_texts {
	struct choice choice[NR_CHOICES];
	struct label status;
	struct sl_error remark;
	char *trace;
};

/* Which columns a table has: those that matter to any of its rows. */
struct shown {
	u64 choices;
	bool trace, then, tick, rates, stall, opt, elapsed, miss_cost, remark, managed, status;
	bool spread, resident;
	bool brief; /* the columns of a comparison crowd out the details */
	bool tracking, buffer, prefetch, cluster, fallbacks, borrowed, suspensions, errors;
};

static bool is_bound_of_opt(const struct result *result)
{
	return result_opt_is_bound(result) && config_has_policy(result->config, "opt") &&
	       result->counters.misses == result->opt_misses;
}

static void show_for(struct shown *shown, const struct result *result)
{
	const struct sl_settings *settings = &result->config->settings;
	const struct swaplab_counters *counters = &result->counters;

	shown->choices |= result->config->sample ? BIT_ULL(CHOICE_SAMPLE) : 0;
	shown->then |= !!*result->ran;
	shown->tick |= result->config->tick_auto;
	shown->rates |= !!result->references;
	shown->opt |= result->has_opt;
	shown->elapsed |= !!result->elapsed_ns;
	shown->miss_cost |= !!result->miss_ns;
	shown->remark |= result->anomaly || result->facts.kernel || is_bound_of_opt(result);
	shown->spread |= !!result->repeats;
	shown->resident |= config_is_linux(result->config);
	shown->brief |= shown->spread || shown->resident || config_is_none(result->config);
	shown->managed |= !!result->managed_share;
	shown->status |= result_failed(result);
	/* Tracking costs nothing in the simulator, so there it is shown only if it was chosen. */
	if (result->tracking.word != SL_TRACK_AUTO)
		shown->choices |= BIT_ULL(SL_SETTING_tracking);
	if (result->tracking.word != SL_TRACK_AUTO || settings->tracking.word != SL_TRACK_AUTO)
		shown->tracking |= !!counters->tracking_faults;
	shown->tracking |= settings->tracking.word == SL_TRACK_EXACT ||
			   settings->tracking.word == SL_TRACK_WINDOW;
	shown->buffer |= settings->buffer || settings->batch > 1;
	shown->prefetch |= sl_prefetches(settings);
	shown->cluster |= settings->cluster > 1;
	shown->fallbacks |= !!counters->fallbacks;
	shown->borrowed |= !!counters->borrowed;
	shown->suspensions |= !!counters->suspensions;
	shown->errors |= counters->read_errors || counters->write_errors;
}

static void fill_names(struct record *record, const struct result *result,
		       const struct shown *shown, struct row_texts *texts)
{
	struct config config = result_config_as_run(result);

	if (shown->trace) {
		texts->trace = printable(result->trace->name, NAME_IN_TABLE);
		record_text(record, "trace", texts->trace);
	}
	record_text(record, "policy", result_policy(result));
	if (shown->then)
		record_text(record, "then", result->ran);
	for (unsigned int id = 0; id < NR_CHOICES; id++) {
		bool heeded = config_heeds(&config, id) ||
			      (id == SL_SETTING_tracking && config_is_bound(&config));

		if (!(shown->choices & BIT_ULL(id)))
			continue;
		texts->choice[id] = config_choice(&config, id);
		record_text(record, texts->choice[id].name, heeded ? texts->choice[id].value : "-");
	}
	record_count_if(record, "frames", result->frames, result->frames);
	if (shown->resident)
		record_count_if(record, "resident", result->mean_resident, result->mean_resident);
	if (shown->tick)
		record_count_if(record, "auto-tick", result->tick, result->config->tick_auto);
}

static void fill_mechanisms(struct record *record, const struct result *result,
			    const struct shown *shown)
{
	const struct swaplab_counters *counters = &result->counters;

	if (shown->tracking)
		record_count(record, "tracking-faults", counters->tracking_faults);
	if (shown->buffer)
		record_count(record, "reclaims", counters->reclaims);
	if (shown->prefetch) {
		record_count(record, "prefetched", counters->prefetched);
		record_count(record, "used", counters->prefetch_used);
		record_real(record, "accuracy", UNIT_SHARE, result_prefetch_accuracy(result));
		record_real(record, "coverage", UNIT_SHARE, result_prefetch_coverage(result));
		record_count(record, "store-reads", counters->store_reads);
	}
	if (shown->cluster)
		record_count(record, "store-writes", counters->store_writes);
	if (shown->fallbacks)
		record_count(record, "fallbacks", counters->fallbacks);
	if (shown->borrowed)
		record_count(record, "borrowed", counters->borrowed);
	if (shown->suspensions)
		record_count(record, "suspensions", counters->suspensions);
	if (shown->errors)
		record_count(record, "errors", counters->read_errors + counters->write_errors);
}

/* A live program has no hit rate, which leaves room for these. */
static void fill_io(struct record *record, const struct swaplab_counters *counters,
		    const struct shown *shown)
{
	record_count(record, "evictions", counters->evictions);
	if (!shown->prefetch)
		record_count(record, "store-reads", counters->store_reads);
	if (!shown->cluster)
		record_count(record, "store-writes", counters->store_writes);
}

static void fill_status(struct record *record, const struct result *result, struct label *text)
{
	const char *word = result->interrupted ? "INTERRUPTED" : result->status ? "FAILED" : "";

	if (result->facts.oom_killed)
		word = "OOM-KILLED";
	scnprintf(text->text, sizeof(text->text), "%u%s%s", result->status, *word ? " " : "", word);
	record_text(record, "status", text->text);
}

static void fill_remark(struct record *record, const struct result *result, struct sl_error *text)
{
	const struct reclaim_facts *facts = &result->facts;

	if (result->anomaly)
		sl_error_add(text, "Belady's anomaly");
	else if (facts->kernel)
		sl_error_add(text, "%s, MGLRU %s%s", facts->kernel, facts->mglru ? "on" : "off",
			     facts->readahead ? ", readahead" : "");
	else if (is_bound_of_opt(result) && result->opt_misses_high)
		sl_error_add(text, "a lower bound; the upper is %llu", result->opt_misses_high);
	else if (is_bound_of_opt(result))
		sl_error_add(text, "a lower bound");
	record_text(record, "", text->text);
}

static void fill_spread(struct record *record, struct series series, const struct shown *shown)
{
	if (shown->spread)
		record_real(record, "spread", UNIT_CHANGE,
			    series.most ? series_spread(&series) : NAN);
}

static void fill_counts(struct record *record, const struct result *result,
			const struct shown *shown)
{
	const struct swaplab_counters *counters = &result->counters;
	size_t first = record->fields;

	record_count(record, "misses", counters->misses);
	fill_spread(record, result_misses(result), shown);
	if (!shown->brief)
		record_count(record, "compulsory", counters->compulsory);
	record_count(record, "capacity", counters->misses - counters->compulsory);
	if (shown->rates)
		record_real(record, "hit-rate", UNIT_SHARE, result_hit_rate(result));
	if (shown->rates && !shown->brief)
		record_real(record, "warm", UNIT_SHARE, result_warm_hit_rate(result));
	record_count(record, "writebacks", counters->writebacks);
	fill_mechanisms(record, result, shown);
	record_clear_uncounted(record, first, result);
}

static void fill_details(struct record *record, const struct result *result,
			 const struct shown *shown)
{
	size_t first = record->fields;

	if (!shown->rates)
		fill_io(record, &result->counters, shown);
	record_real(record, "scan", UNIT_RATIO, result_scanned_per_eviction(result));
	if (shown->rates)
		record_real(record, "amat", UNIT_NS, result_amat_ns(result));
	record_clear_uncounted(record, first, result);
}

static void fill_distance(struct record *record, const struct result *result)
{
	bool bound = result_opt_is_bound(result);

	record_real(record, "vs-opt", bound ? UNIT_AT_MOST : UNIT_EXCESS,
		    is_bound_of_opt(result) ? NAN : result_opt_distance(result));
}

static void fill_shown(struct record *record, const struct result *result,
		       const struct shown *shown, struct row_texts *texts)
{
	fill_names(record, result, shown, texts);
	fill_counts(record, result, shown);
	if (!shown->brief)
		fill_details(record, result, shown);
	if (shown->rates && shown->stall)
		record_real(record, "stall", UNIT_NS, result_stall_ns(result));
	if (shown->opt)
		fill_distance(record, result);
	if (shown->elapsed) {
		record_real(record, "elapsed", UNIT_NS,
			    result->elapsed_ns ? (double)result->elapsed_ns : NAN);
		fill_spread(record, result_elapsed(result), shown);
	}
	if (shown->miss_cost && !shown->brief)
		record_real(record, "miss-cost", UNIT_NS, result_miss_cost_ns(result));
	if (shown->managed && !shown->brief)
		record_share(record, "managed", result->managed_share);
	if (shown->status)
		fill_status(record, result, &texts->status);
	if (shown->remark)
		fill_remark(record, result, &texts->remark);
}

void results_print_table(const struct results *results, enum style style, bool with_stall,
			 FILE *out)
{
	struct shown shown = {
		.choices = results_varying(results),
		.trace = results_have_several_traces(results),
		.stall = with_stall,
	};
	struct records records;

	for_each_result(result, results)
		show_for(&shown, result);
	records_begin(&records, style, out);
	for_each_result(result, results) {
		struct row_texts texts = {};
		struct record record = {};

		fill_shown(&record, result, &shown, &texts);
		records_add(&records, &record);
		free(texts.trace);
	}
	records_end(&records);
}
