// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the columns of a result. A row of CSV or JSON holds all that is needed to repeat
 * its run, and saved.c reads it back.
 */
#include <math.h>

#include "report/columns.h"
#include "report/result-table.h"
#include "util/units.h"

/* Later counters go to the end of a row, so that no column moves. */
#define EARLY_COUNTERS (COUNTER_NUMBER(peak_pages) + 1)

const char *const input_kind_names[NR_INPUT_KINDS] = { "file", "refs", "workload", "program" };

/* Texts that a record points to, until it has been printed. */
struct row_texts {
	struct choice choice[NR_CHOICES];
	struct label shard, study;
	char *trace;
};

static void fill_figures(struct record *record, const struct result *result)
{
	const struct swaplab_counters *counters = &result->counters;
	size_t first;

	record_text(record, "policy", result_policy(result));
	record_count_if(record, "frames", result->frames, !config_is_none(result->config));
	first = record->fields;
	record_count_if(record, "references", result->references, result->references);
	record_count_if(record, "hits", result->references - counters->misses,
			result_has_hits(result));
	record_real(record, "hit_rate", UNIT_SHARE, result_hit_rate(result));
	record_real(record, "amat_ns", UNIT_NS, result_amat_ns(result));
	record_counters(record, counters, 0, EARLY_COUNTERS);
	record_count(record, "capacity", counters->misses - counters->compulsory);
	record_real(record, "warm_hit_rate", UNIT_SHARE, result_warm_hit_rate(result));
	record_real(record, "scanned_per_eviction", UNIT_RATIO,
		    result_scanned_per_eviction(result));
	record_count_if(record, "opt_misses", result->opt_misses, result->has_opt);
	record_real(record, "opt_distance", UNIT_EXCESS, result_opt_distance(result));
	record_count_if(record, "elapsed_ns", result->elapsed_ns, result->elapsed_ns);
	record_real(record, "miss_cost_ns", UNIT_NS, result_miss_cost_ns(result));
	record_text(record, "ran", *result->ran ? result->ran : result_policy(result));
	record_real(record, "stall_ns", UNIT_NS, result_stall_ns(result));
	record_count_if(record, "fifo_misses", result->fifo_misses, result->has_fifo);
	record_count_if(record, "fifo_write_waits", result->fifo_write_waits, result->has_fifo);
	record_counters(record, counters, EARLY_COUNTERS, NR_COUNTERS);
	record_clear_uncounted(record, first, result);
}

static void fill_settings(struct record *record, const struct config *config, u64 left_out,
			  struct row_texts *texts)
{
	for (unsigned int id = 0; id < SL_NR_SETTINGS; id++) {
		const struct sl_setting *setting = &sl_setting_table[id];
		const void *field = (const char *)&config->settings + setting->offset;

		if (left_out & BIT_ULL(id))
			continue;
		texts->choice[id] = config_choice(config, id);
		if (setting->type == SL_TYPE_number)
			record_count(record, setting->name, *(const u32 *)field);
		else
			record_text(record, setting->name, texts->choice[id].value);
	}
}

static void fill_method(struct record *record, const struct result *result)
{
	const struct config *config = result->config;
	bool on_trace = config->engine != ENGINE_RUN;

	record_share(record, "frames_share", result->frames_share);
	record_count_if(record, "tick", result->tick, on_trace);
	record_count_if(record, "tick_auto", config->tick_auto, on_trace);
	record_count_if(record, "suitable_tick", result->suitable_tick, result->suitable_tick);
	record_count_if(record, "warmup", result->warmup, on_trace);
	record_share(record, "warmup_share", config->warmup_share);
	record_share(record, "sample", config->sample);
	record_real(record, "tm_ns", UNIT_RATIO, on_trace ? config->costs.memory_ns : NAN);
	record_real(record, "td_ns", UNIT_RATIO, on_trace ? config->costs.store_ns : NAN);
	record_text(record, "engine", engine_names[config->engine]);
	record_text(record, "version", config->version);
}

static void fill_trace(struct record *record, const struct trace_info *trace,
		       struct row_texts *texts)
{
	/* --refs takes blanks for commas, and tools that cut at every comma then still work. */
	texts->trace = must(strdup(trace->name));
	if (trace->kind == INPUT_REFS)
		replace_character(texts->trace, ',', ' ');
	record_text(record, "input", input_kind_names[trace->kind]);
	record_text(record, "trace", texts->trace);
	record_text_if(record, "input_options", trace->options, *trace->options);
	record_count_if(record, "trace_pages", trace->pages, trace->pages);
	record_count_if(record, "trace_window", trace->window, trace->window);
}

static void fill_program(struct record *record, const struct result *result)
{
	bool ran = result->config->engine == ENGINE_RUN;

	record_count_if(record, "status", result->status, ran);
	record_count_if(record, "interrupted", result->interrupted, ran);
	record_share(record, "managed_share", result->managed_share);
}

static void fill_comparison(struct record *record, const struct result *result)
{
	const struct reclaim_facts *facts = &result->facts;

	record_count(record, "run", result->run);
	record_count(record, "tracking_auto",
		     result->config->settings.tracking.word == SL_TRACK_AUTO);
	record_count_if(record, "mean_resident", result->mean_resident, result->mean_resident);
	record_count_if(record, "opt_misses_high", result->opt_misses_high,
			result->has_opt && (result->opt_misses_high || !result->opt_misses));
	record_text_if(record, "kernel", facts->kernel ?: "", facts->kernel);
	record_count_if(record, "mglru", facts->mglru, facts->kernel);
	record_count_if(record, "readahead", facts->readahead, facts->kernel);
	record_count_if(record, "swap_in_ram", facts->swap_in_ram, facts->kernel);
	record_count_if(record, "oom_killed", facts->oom_killed, facts->kernel);
	record_count_if(record, "disturbed", facts->disturbed, facts->kernel);
	record_count_if(record, "unlike_first", result->unlike_first,
			result->config->engine == ENGINE_RUN);
	record_count_if(record, "extra_frames", facts->extra_frames, facts->kernel);
	record_count_if(record, "displaced", facts->displaced, facts->kernel);
}

static void fill_shard(struct record *record, const struct result *result,
		       const struct shard *shard, struct row_texts *texts)
{
	scnprintf(texts->shard.text, sizeof(texts->shard.text), "%u/%u", shard->number,
		  shard->count);
	scnprintf(texts->study.text, sizeof(texts->study.text), "%0*llx", STUDY_DIGITS,
		  shard->study);
	record_text(record, "shard", texts->shard.text);
	record_count(record, "row", result->row + 1);
	record_count(record, "rows", shard->rows);
	record_text(record, "study", texts->study.text);
}

/*
 * Scripts depend on these columns, so none may change, move or go. The last one is not read
 * back, so a row that was cut short either lacks a cell or has lost nothing.
 */
static void fill_everything(struct record *record, const struct result *result,
			    const struct shard *shard, u64 left_out, struct row_texts *texts)
{
	/* On a trace, "auto" always comes to the same, and stays as it was given. */
	struct config config = result->config->engine == ENGINE_RUN ? result_config_as_run(result) :
								      *result->config;

	fill_figures(record, result);
	fill_settings(record, &config, left_out, texts);
	fill_method(record, result);
	fill_trace(record, result->trace, texts);
	fill_program(record, result);
	if (shard->count)
		fill_shard(record, result, shard, texts);
	fill_comparison(record, result);
	record_real(record, "prefetch_accuracy", UNIT_SHARE, result_prefetch_accuracy(result));
	record_real(record, "prefetch_coverage", UNIT_SHARE, result_prefetch_coverage(result));
}

void results_print(const struct results *results, enum style style, bool with_stall, FILE *out)
{
	u64 left_out = results_unlisted(results);
	struct records records;

	if (style != STYLE_CSV && style != STYLE_JSON) {
		results_print_table(results, style, with_stall, out);
		return;
	}
	records_begin(&records, style, out);
	for_each_result(result, results) {
		struct row_texts texts = {};
		struct record record = {};

		fill_everything(&record, result, &results->shard, left_out, &texts);
		records_add(&records, &record);
		free(texts.trace);
	}
	records_end(&records);
}
