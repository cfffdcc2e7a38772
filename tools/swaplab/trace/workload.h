/* SPDX-License-Identifier: GPL-2.0 */
/* Traces that are computed from a few parameters and a seed. */
#ifndef SWAPLAB_TRACE_WORKLOAD_H
#define SWAPLAB_TRACE_WORKLOAD_H

#include "trace/builder.h"

/* The values of all keys, and what a generator keeps between references. */
struct generator {
	u64 refs, seed, pages, set, run, length, step, rows, columns, per_page, passes;
	double writes, hot, share, alpha;

	u64 random;
	u64 hot_pages;
	double *sums; /* zipf: by page, the weight of it and all before it */
};

struct workload {
	const char *name;
	const char *keys; /* its own, with their defaults: "pages=100:refs=10000" */
	const char *summary;
	/* Optional. Refuses values that do not go together, and works out the rest. */
	int (*prepare)(struct generator *generator, struct sl_error *why);
	/* The page of the reference at @position. Called for each in turn. */
	u64 (*page)(struct generator *generator, u64 position);
};

/* Ends with an entry that has no name. */
extern const struct workload workloads[];

/* From 0 up to, but without, 1. The same on every machine. */
double random_fraction(u64 *state);

/* @spec is NAME[:key=value]... */
int workload_generate(struct builder *builder, const char *spec);

#endif /* SWAPLAB_TRACE_WORKLOAD_H */
