/* SPDX-License-Identifier: GPL-2.0 */
/* A study is one sweep over any number of traces. A shard is the part that one machine does. */
#ifndef SWAPLAB_SWEEP_STUDY_H
#define SWAPLAB_SWEEP_STUDY_H

#include "sweep/sweep.h"
#include "util/name-table.h"

#define STUDY_MAX_RESULTS 10000000

struct study {
	struct sweep sweep;
	enum input_kind kind;
	struct name_table inputs; /* paths or workloads, or one reference string */
	struct trace_source reading; /* how to read them */
	char *input_options; /* the same, as the user wrote it */
	u32 shard, shards; /* the first counts from 1; both are 0 for a whole study */
	bool describe; /* each trace gets a note with its size */
};

static inline u64 study_size(const struct study *study)
{
	const struct plan *plan = &study->sweep.plan;

	return (u64)study->inputs.count * plan->configs * plan->sizes.count * plan->repeats;
}

/*
 * Adds the study's results, or the shard's. Only one trace is open at a time. If the study
 * has no other, it is left open in *@only, which the caller closes in any case.
 *
 * Returns 0 or -errno, where -EINVAL is a wrong call. If just some of several traces
 * fail, the results of the others are kept.
 */
int study_run(const struct study *study, struct results *results, struct trace *only,
	      struct sl_error *why);
void study_free(struct study *study);

#endif /* SWAPLAB_SWEEP_STUDY_H */
