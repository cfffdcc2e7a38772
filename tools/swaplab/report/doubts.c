// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "report/doubts.h"
#include "sweep/scale.h"
#include "sweep/tick.h"

#define FAIR_FRAMES 2000 /* about what a TLB holds */
#define FAIR_SHORTFALL 0.10 /* of the frames, in what Linux had resident */
#define FAIR_IMBALANCE 0.05 /* of the frames, or of the misses */

static bool was_paged_by_linux(const struct result *result)
{
	return config_is_linux(result->config) && !result_failed(result) &&
	       result->counters.evictions;
}

static bool size_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results)
		if (was_paged_by_linux(result) && result->frames < FAIR_FRAMES)
			return sl_fail(advice, true,
				       "warning: below %d frames the comparison is not fair to Linux, which does not see the use of a page that is in the TLB, and evicts 32 or more pages at once",
				       FAIR_FRAMES);
	return false;
}

static bool resident_advice(const struct results *results, struct sl_error *advice)
{
	const struct result *worst = NULL;
	double most = FAIR_SHORTFALL;

	for_each_result(result, results) {
		double off = fabs((double)result->mean_resident / max(result->frames, 1U) - 1);

		if (was_paged_by_linux(result) && result->mean_resident && off > most) {
			most = off;
			worst = result;
		}
	}
	if (!worst)
		return false;
	return sl_fail(advice, true,
		       "warning: %s had %llu pages resident on average where a pool has %u, because its reclaim freed more than it needed or other charges took those frames",
		       result_policy(worst), worst->mean_resident, worst->frames);
}

static bool had_extra_frames(const struct result *result)
{
	return result->counters.peak_pages > result->frames &&
	       (double)result->facts.extra_frames > FAIR_IMBALANCE * result->frames;
}

static bool was_displaced(const struct result *result)
{
	return (double)result->facts.displaced > FAIR_IMBALANCE * (double)result->counters.misses;
}

bool frames_are_in_doubt(const struct result *result)
{
	return had_extra_frames(result) || was_displaced(result);
}

static bool extra_frames_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results)
		if (!result_failed(result) && had_extra_frames(result))
			return sl_fail(advice, true,
				       "warning: %s may have had up to %llu frames more than a pool's %u, because Linux can take those of cached files and of memory that is not managed",
				       result_policy(result), result->facts.extra_frames,
				       result->frames);
	return false;
}

static bool displacement_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results)
		if (!result_failed(result) && was_displaced(result))
			return sl_fail(advice, true,
				       "warning: cached files or other charges pushed about %llu pages out under %s, which they do not do in a pool; read input files once beforehand, and send output to a pipe or /dev/null",
				       result->facts.displaced, result_policy(result));
	return false;
}

static bool readahead_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results) {
		bool wanted = sl_prefetches(&result->config->settings);
		/* From RAM it reads ahead only for shared pages, unlike a prefetcher. */
		bool done = result->facts.readahead && !(wanted && result->facts.swap_in_ram);

		if (!was_paged_by_linux(result) || done == wanted)
			continue;
		if (wanted)
			return sl_fail(advice, true,
				       "warning: the pools prefetch but Linux did not, since it reads private pages ahead only from a disk and with vm.page-cluster above 0");
		return sl_fail(advice, true,
			       "warning: Linux read ahead but the pools do not prefetch; readahead has no switch for one cgroup, so give --swap, or set vm.page-cluster to 0");
	}
	return false;
}

static bool store_advice(const struct results *results, struct sl_error *advice)
{
	const struct result *kernel = NULL;

	for_each_result(result, results)
		kernel = kernel ?: (was_paged_by_linux(result) ? result : NULL);
	for_each_result(result, results)
		if (kernel && config_has_pool(result->config) &&
		    !results_stores_match(result, kernel))
			return sl_fail(advice, true,
				       "Linux swapped to %s and a pool's store is %s, so their times cannot be compared; see --swap and --store",
				       kernel->facts.swap_in_ram ? "RAM" : "a disk",
				       kernel->facts.swap_in_ram ? "slower" : "RAM");
	return false;
}

static bool disturbance_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results)
		if (result->facts.disturbed)
			return sl_fail(advice, true,
				       "warning: other work swapped during a run of linux, whose evictions and writebacks include that; repeat it on a quieter machine");
	return false;
}

static bool oom_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results)
		if (result->facts.oom_killed)
			return sl_fail(advice, true,
				       "the OOM killer ended a run of linux with %u frame%s, because swap was full, too much was locked in memory, or reclaim did not keep up, which in a small pool may be chance",
				       result->frames, plural(result->frames));
	return false;
}

static bool work_advice(const struct results *results, struct sl_error *advice)
{
	const struct result *first = NULL;

	for_each_result(result, results) {
		u64 own = result->counters.compulsory;

		if (!result_shows_work(result) || result->unlike_first)
			continue;
		if (!first || first->trace != result->trace)
			first = result;
		if (pages_differ(own, first->counters.compulsory))
			return sl_fail(advice, true,
				       "warning: the program did not do the same work in each run: it touched %llu pages under %s and %llu under %s",
				       first->counters.compulsory, result_policy(first), own,
				       result_policy(result));
	}
	return false;
}

static bool first_run_advice(const struct results *results, struct sl_error *advice)
{
	const struct result *kernel = NULL;

	for_each_result(result, results) {
		if (!result->unlike_first || result_failed(result))
			continue;
		if (!config_is_linux(result->config))
			return sl_fail(advice, true,
				       "warning: the program did not do the same work under %s as in its first run, which gave the shares of --frames and Linux's compulsory misses; does it use up its input, or fill a cache?",
				       result_policy(result));
		kernel = result;
	}
	if (!kernel)
		return false;
	return sl_fail(advice, true,
		       "warning: the program needed far fewer pages under %s than in its first run; either it did other work, or it reads memory that it never wrote, which takes a frame in a pool but none under Linux",
		       result_policy(kernel));
}

bool work_is_in_doubt(const struct results *results)
{
	struct sl_error unwanted;

	return work_advice(results, &unwanted) || first_run_advice(results, &unwanted);
}

static bool bound_advice(const struct results *results, struct sl_error *advice)
{
	for_each_result(result, results)
		if (result_opt_is_bound(result))
			return sl_fail(advice, true,
				       "opt is known only between two bounds, and distances are from the lower one; the bounds hold for the order of references in the run that was recorded, which threads or processes may change");
	return false;
}

bool next_doubt(const struct results *results, size_t *position, struct sl_error *advice)
{
	static bool (*const doubts[])(const struct results *results, struct sl_error *advice) = {
		tick_advice,	 sample_advice,	      failure_advice,	   oom_advice,
		bound_advice,	 work_advice,	      first_run_advice,	   size_advice,
		resident_advice, extra_frames_advice, displacement_advice, disturbance_advice,
		store_advice,	 readahead_advice,
	};

	while (*position < ARRAY_SIZE(doubts))
		if (doubts[(*position)++](results, advice))
			return true;
	return false;
}
