/* SPDX-License-Identifier: GPL-2.0 */
/* lru at every size in one pass. */
#ifndef SWAPLAB_SWEEP_LRU_CURVE_H
#define SWAPLAB_SWEEP_LRU_CURVE_H

#include <linux/swaplab.h>

#include "sweep/sizes.h"
#include "trace/trace.h"

/*
 * For each size, what result_finish_plain() needs of the counters that a simulation would
 * give with exact tracking and no mechanism. Returns 0 or -errno.
 */
int lru_curve(const struct trace *trace, const struct sizes *sizes,
	      struct swaplab_counters *counters, struct sl_error *why);

#endif /* SWAPLAB_SWEEP_LRU_CURVE_H */
