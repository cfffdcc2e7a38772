// SPDX-License-Identifier: GPL-2.0
/*
 * Which pages to load beside a miss. A stride is two equal steps in a row, where
 * a step is a miss or the first use of a prefetched page. Each page that leaves
 * memory unused halves the depth, and each that is used adds one.
 */
#include "internal.h"

/* Returns whether the step to @page is the same as the one before. */
static bool step(struct sl_stream *stream, u32 page)
{
	s32 stride = (s32)(page - stream->last);
	bool same = stride == stream->stride;

	stream->last = page;
	stream->stride = stride;
	return same && stride && stride >= -SL_MAX_STRIDE && stride <= SL_MAX_STRIDE;
}

/* How many pages to load after a miss of @page, each *@stride from the last. */
u32 sl_prefetch_plan(struct sl_space *space, u32 page, s32 *stride)
{
	const struct sl_choice *prefetch = &space->pool->settings.prefetch;
	struct sl_stream *stream = &space->stream;

	*stride = 1;
	if (prefetch->word != SL_PREFETCH_STRIDE)
		return prefetch->n;
	if (!step(stream, page))
		return 0;
	/* After backing off fully, the stride has to hold once more. */
	if (!stream->depth) {
		stream->depth = 1;
		return 0;
	}
	*stride = stream->stride;
	stream->depth = min(stream->depth, prefetch->n);
	return stream->depth;
}

void sl_prefetch_used(struct sl_frame *frame)
{
	struct sl_stream *stream = &frame->space->stream;

	frame->flags &= ~SL_PREFETCHED;
	frame->space->pool->stats.prefetch_used++;
	step(stream, sl_page(frame));
	stream->depth = min(stream->depth + 1, SL_MAX_IO);
}

void sl_prefetch_wasted(struct sl_frame *frame)
{
	frame->space->stream.depth /= 2;
}
