/* SPDX-License-Identifier: GPL-2.0 */
/* A result is what one configuration did on one trace at one size. */
#ifndef SWAPLAB_REPORT_RESULT_H
#define SWAPLAB_REPORT_RESULT_H

#include <linux/swaplab.h>

#include "report/records.h"
#include "sweep/config.h"

#define TIMELINE_SLICES 100ULL

/* A timeline cuts a trace into this many slices of equal length. */
static inline u64 timeline_slices(u64 references)
{
	return min(references, TIMELINE_SLICES);
}

enum input_kind { INPUT_FILE, INPUT_REFS, INPUT_WORKLOAD, INPUT_PROGRAM, NR_INPUT_KINDS };

/* What is kept of a trace, or of a program, once it has run. */
struct trace_info {
	enum input_kind kind;
	const char *name;
	const char *options; /* with which it was read */
	u32 pages; /* 0 for a program */
	u32 window; /* as in &struct trace */
};

/* A number is 0 where it is not known, unless a flag says whether it is. */
struct result {
	const struct trace_info *trace;
	const struct config *config;
	u64 row; /* among the results of its study, from 0 */
	u32 run; /* which of the runs that --repeat makes, from 1 */
	u32 frames, frames_share;
	u32 tick;
	u32 suitable_tick; /* only for a policy that uses ticks */
	u64 warmup; /* references that were made but not counted */
	u64 references;

	char ran[SWAPLAB_NAME_SIZE]; /* the policy that took over, or "" */
	bool anomaly; /* more misses than at the size before */
	bool has_opt, has_fifo;
	u64 opt_misses, fifo_misses, fifo_write_waits;
	u64 opt_misses_high; /* the same as @opt_misses, unless that is only a lower bound */
	u64 mean_resident; /* see &struct residency */
	struct sl_choice tracking; /* what "auto" came to on real pages; else all zeros */
	struct reclaim_facts facts;
	const struct repeats *repeats; /* if it stands for several runs, and has their medians */
	u64 elapsed_ns;
	u64 miss_ns;
	u32 managed_share; /* of a program's memory */
	u8 status; /* of a program, as a shell has it */
	bool unlike_first; /* the program did not need what it did in its first run */
	bool interrupted; /* the command was asked to end while the program ran */
	u32 *timeline; /* the misses in each slice, the warm-up included; or NULL */
	struct swaplab_counters counters;
};

/* Which part of a study some results are. All is 0 for a whole study. */
struct shard {
	u32 number, count;
	u64 rows; /* in the whole study */
	u64 study; /* a digest of its command */
};

/* A list of results, which starts as all zeros. */
struct results {
	struct result *result;
	size_t count;
	struct shard shard;
	void **owned; /* what the results point to, other than a plan */
	size_t nr_owned;
};

#define for_each_result(name, results)                      \
	for (const struct result *name = (results)->result; \
	     name && name < (results)->result + (results)->count; name++)

void results_add(struct results *results, const struct result *result);
struct trace_info *results_add_trace(struct results *results, enum input_kind kind,
				     const char *name, const char *options);
/* Has @memory freed with the results, and returns it. */
void *results_own(struct results *results, void *memory);
void results_free(struct results *results);

/* The choices in which their configurations differ, as config_differences() gives them. */
u64 results_varying(const struct results *results);
/* What a list of settings leaves out: policy and frames, and map_max and flush unless given. */
u64 results_unlisted(const struct results *results);
bool results_have_several_traces(const struct results *results);

/* Whether any run has failed. If so, @advice says that those are not ranked. */
bool failure_advice(const struct results *results, struct sl_error *advice);

/* Sets &result.anomaly, and says so in a note. */
void results_find_anomalies(struct results *results);

static inline const char *result_policy(const struct result *result)
{
	return result->config->settings.policy;
}

/* A program that did not do all its work has too few misses, so it is never ranked. */
static inline bool result_failed(const struct result *result)
{
	return result->status || result->interrupted || result->facts.oom_killed;
}

/* A program alone has none, and opt's come from a recording that is complete. */
static inline bool result_has_counts(const struct result *result)
{
	return !config_is_none(result->config) &&
	       !(config_is_bound(result->config) && result_failed(result));
}

/* Only a trace tells the number of references, and only one that ran to its end. */
static inline bool result_has_hits(const struct result *result)
{
	return result->references && !result_failed(result);
}

/* For a part of the references, opt is an estimate that may lie on either side. */
static inline bool result_opt_is_bound(const struct result *result)
{
	return result->has_opt && result->opt_misses_high != result->opt_misses &&
	       !result->warmup && !result->config->sample;
}

/* Whether two counts of a program's pages are too far apart for the same work. */
static inline bool pages_differ(u64 pages, u64 other)
{
	return 10 * (max(pages, other) - min(pages, other)) > other;
}

/* First references are a program's own business, unless a prefetch comes before them. */
static inline bool result_shows_work(const struct result *result)
{
	return result->config->engine == ENGINE_RUN && !config_is_none(result->config) &&
	       !result_failed(result) && !result->counters.prefetched;
}

/* Its configuration, with the tracking that "auto" came to. */
struct config result_config_as_run(const struct result *result);
/* Whether both keep their evicted pages in memory, or both on something slower. */
bool results_stores_match(const struct result *a, const struct result *b);

/*
 * The mean number of resident pages while a run was paging. A sample weighs as much as the
 * evictions just before it or those just after it, whichever are fewer. So it does not count
 * while memory fills, nor once the work has freed much of it.
 */
struct residency {
	double sum;
	u64 weight;
	u64 resident, evictions; /* the latest sample, which is not in @sum yet */
	u64 before; /* the evictions that led up to it */
};

void residency_add(struct residency *residency, u64 resident, u64 evictions);
/* For work that frees nothing. The latest sample then counts, whatever follows. */
void residency_keep(struct residency *residency);
/* If no sample counted, it is the most that the run can have had, or 0 if that says little. */
u64 residency_mean(const struct residency *residency, const struct result *result);

/* Takes what a pool counted from @first to @last, and its policy if that has changed. */
void result_finish(struct result *result, const struct swaplab_status *first,
		   const struct swaplab_status *last);
/* For a run with exact tracking and no pool. It fills in the counters that follow from others. */
void result_finish_plain(struct result *result, const struct swaplab_counters *counted);
/* The ticks that fall among its counted references. */
u64 result_ticks(const struct result *result);

/* These are NAN where they are not known. */
double result_hit_rate(const struct result *result);
double result_warm_hit_rate(const struct result *result);
double result_opt_distance(const struct result *result);
double result_amat_ns(const struct result *result);
double result_stall_ns(const struct result *result);
double result_miss_cost_ns(const struct result *result);
double result_scanned_per_eviction(const struct result *result);
double result_prefetch_accuracy(const struct result *result);
double result_prefetch_coverage(const struct result *result);

/* For walking through the counters by number, in the order of SWAPLAB_COUNTERS(). */
#define NR_COUNTERS (sizeof(struct swaplab_counters) / sizeof(u64))

extern const char *const counter_names[NR_COUNTERS];

static inline u64 counter_at(const struct swaplab_counters *counters, size_t i)
{
	return ((const u64 *)counters)[i];
}

#define COUNTER_NUMBER(name) (offsetof(struct swaplab_counters, name) / sizeof(u64))

/* What was counted after @before. Those that tell a state, such as resident, are @now's. */
struct swaplab_counters counters_since(const struct swaplab_counters *now,
				       const struct swaplab_counters *before);
/* If the result has no counts, this empties them from the field @first on. It keeps the time. */
void record_clear_uncounted(struct record *record, size_t first, const struct result *result);
/* Adds the counters numbered @first to @end - 1, each under its own name. */
void record_counters(struct record *record, const struct swaplab_counters *counters, size_t first,
		     size_t end);

#endif /* SWAPLAB_REPORT_RESULT_H */
