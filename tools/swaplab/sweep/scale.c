// SPDX-License-Identifier: GPL-2.0
/*
 * Scales between a trace and a sample of its pages. Counts are scaled by the share of the
 * pages and not of the references: a few hot pages, which hardly ever miss, can make the
 * latter far too large or too small.
 */
#include <math.h>

#include "sweep/scale.h"
#include "util/units.h"
#include "util/util.h"

u32 scale_down(u32 count, double share)
{
	return count ? max(llround(count * share), 1LL) : 0;
}

void scale_job_down(struct job *job, const struct scale *scale)
{
	struct sl_settings *settings = &job->settings;

	settings->frames = scale_down(settings->frames, scale->pages);
	settings->buffer = min(scale_down(settings->buffer, scale->pages), settings->frames - 1);
	settings->batch = scale_down(settings->batch, scale->pages);
	settings->resident_max = scale_down(settings->resident_max, scale->pages);
	settings->store_max = scale_down(settings->store_max, scale->pages);
	if (settings->tracking.word == SL_TRACK_WINDOW)
		settings->tracking.n = scale_down(settings->tracking.n, scale->pages);
	job->tick = scale_down(job->tick, scale->references);
}

void scale_result_up(struct result *result, const struct scale *scale)
{
	struct swaplab_counters *counters = &result->counters;
	u64 sampled_misses = counters->misses, frames = result->frames;

#define SCALE(name, help) counters->name = llround((double)counters->name / scale->pages);
	SWAPLAB_COUNTERS(SCALE)
#undef SCALE
	counters->misses = min(counters->misses, result->references);
	counters->compulsory = min(counters->compulsory, counters->misses);
	counters->resident = min(counters->resident, frames);
	result->mean_resident = llround((double)result->mean_resident / scale->pages);
	result->mean_resident = min(result->mean_resident, frames);
	counters->ticks = result_ticks(result);
	if (sampled_misses)
		result->miss_ns = llround((double)result->miss_ns / (double)sampled_misses *
					  (double)counters->misses);
}

bool sample_advice(const struct results *results, struct sl_error *advice)
{
	const struct result *largest = NULL;

	for_each_result(result, results) {
		u32 sample = result->config->sample;
		u32 filled = min(result->frames, result->trace->pages);

		if (sample && share_of(filled, sample) < FEWEST_SAMPLED_FRAMES &&
		    (!largest || result->frames > largest->frames))
			largest = result;
	}
	if (!largest)
		return false;
	sl_fail(advice, 0,
		"a sample of %s fills fewer than %d frames at sizes up to %u, which is too few to trust; take a larger sample, or none",
		share_label(largest->config->sample).text, FEWEST_SAMPLED_FRAMES, largest->frames);
	return true;
}
