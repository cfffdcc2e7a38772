/* SPDX-License-Identifier: GPL-2.0 */
/* What one policy did at one size, and the figures that follow from it. */
#ifndef SWAPLAB_RESULT_H
#define SWAPLAB_RESULT_H

#include <core/settings.h>
#include <linux/swaplab.h>

#include "report/records.h"

/* Each of the four figures in the middle is 0 where it is not known. */
struct result {
	const char *policy;
	char ran[SWAPLAB_NAME_SIZE]; /* the policy that took over from it, or "" */
	u32 frames;
	bool anomaly; /* more misses than at the size before */
	u64 references;
	u64 opt_misses;
	u64 elapsed_ns;
	u64 miss_ns;
	struct swaplab_counters counters;
};

/* AMAT = memory_ns + P(miss) * store_ns. */
struct costs {
	double memory_ns;
	double store_ns;
};

/* A grid of results, with each policy's sizes together and rising. */
struct results {
	struct result *result;
	size_t policies;
	size_t sizes;
	struct costs costs;
};

static inline struct result *result_at(const struct results *results, size_t policy, size_t size)
{
	return &results->result[policy * results->sizes + size];
}

/* Takes the counters from a pool's @last status, and its policy if that is not the @first's. */
void result_finish(struct result *result, const struct swaplab_status *first,
		   const struct swaplab_status *last);

/* These are NAN where they are not known. */
double result_hit_rate(const struct result *result);
double result_opt_hit_rate(const struct result *result);
double result_opt_distance(const struct result *result);
double result_amat_ns(const struct result *result, const struct costs *costs);

/* @settings decide which of the mechanisms' counters a table shows. */
void results_print(const struct results *results, const struct sl_settings *settings,
		   enum style style, FILE *out);

/* Sets &result.anomaly, and says so in a note. */
void results_find_anomalies(struct results *results);

/* For walking through the counters by number, in the order of SWAPLAB_COUNTERS(). */
#define NR_COUNTERS (sizeof(struct swaplab_counters) / sizeof(u64))

extern const char *const counter_names[NR_COUNTERS];

static inline u64 counter_at(const struct swaplab_counters *counters, size_t i)
{
	return ((const u64 *)counters)[i];
}

#define COUNTER_NUMBER(name) (offsetof(struct swaplab_counters, name) / sizeof(u64))

/* Adds every counter, under its own name. */
void record_counters(struct record *record, const struct swaplab_counters *counters);

#endif /* SWAPLAB_RESULT_H */
