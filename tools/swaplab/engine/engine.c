// SPDX-License-Identifier: GPL-2.0
/* Feeds a trace to an engine in chunks, with a tick after every so many references. */
#include "engine/driver.h"
#include "engine/sim-mmu.h"

/* Tries the settings on a simulated pool. */
int engine_check(const struct sl_settings *settings, enum swaplab_needs *needs,
		 struct sl_error *why)
{
	struct sl_pool pool;
	int err = sim_pool_init(&pool, why);

	if (err)
		return err;
	err = sim_pool_configure(&pool, settings, why);
	if (needs)
		*needs = pool.policy->needs;
	sl_pool_exit(&pool);
	return err;
}

/* The pool is asked, since only the module knows some policies. */
static int learn_needs(struct engine *engine, struct sl_error *why)
{
	struct swaplab_status status;
	int err = engine->ops->status(engine, &status, why);

	if (err)
		return err;
	engine->wants_repeats = status.window == 1 && status.needs != SWAPLAB_NEEDS_BITS;
	engine->wants_future = status.needs == SWAPLAB_NEEDS_FUTURE;
	return 0;
}

static int foretell_first_uses(struct engine *engine, struct sl_error *why)
{
	const struct trace *trace = engine->job.trace;
	int err = 0;

	if (!engine->wants_future || !sl_prefetches(&engine->job.settings))
		return 0;
	for (u32 id = 0; id < trace->pages && !err; id++)
		err = engine->ops->foretell(engine, layout_place(&engine->layout, id),
					    trace_first_use(trace, id), why);
	return err;
}

static int start(struct engine *engine, struct sl_error *why)
{
	int err = layout_init(&engine->layout, &engine->job, why);

	if (err)
		return err;
	err = engine->ops->open(engine, why);
	if (err)
		layout_exit(&engine->layout);
	return err;
}

int engine_open(const struct engine_ops *ops, const struct job *job, struct engine **result,
		struct sl_error *why)
{
	struct engine *engine = calloc(1, ops->size);
	int err;

	if (!engine)
		return sl_fail(why, -ENOMEM, "out of memory");
	engine->ops = ops;
	engine->job = *job;
	err = start(engine, why);
	if (err) {
		free(engine);
		return err;
	}

	err = learn_needs(engine, why) ?: foretell_first_uses(engine, why);
	if (err)
		engine_close(engine);
	else
		*result = engine;
	return err;
}

void engine_close(struct engine *engine)
{
	if (!engine)
		return;
	engine->ops->close(engine);
	layout_exit(&engine->layout);
	free(engine);
}

static int read_chunk(struct engine *engine, struct sl_error *why)
{
	const struct trace *trace = engine->job.trace;
	u64 first = engine->position, count = min(trace->references - first, (u64)ENGINE_CHUNK);
	const u32 *place = engine->layout.place;
	int err = trace_read(trace, first, count, engine->refs, why);

	if (!err && engine->wants_future)
		err = trace_read_next_uses(trace, first, count, engine->next_uses, why);
	if (err)
		return err;

	for (u64 i = 0; place && i < count; i++)
		engine->refs[i] = place[ref_id(engine->refs[i])] << 1 | ref_writes(engine->refs[i]);
	engine->chunk_start = first;
	engine->chunk_end = first + count;
	return 0;
}

static int run_event(struct engine *engine, const struct trace_event *event, struct sl_error *why)
{
	u32 place = layout_place(&engine->layout, event->page), to;
	int err;

	if (event->to == TRACE_FREED)
		return engine->ops->discard(engine, place, why);
	to = layout_place(&engine->layout, event->to);
	/* Prefetch may have loaded the page that is now to be replaced. */
	err = engine->ops->discard(engine, to, why);
	if (!err && engine->wants_future)
		err = engine->ops->foretell(engine, to, event->next_use, why);
	return err ?: engine->ops->move(engine, place, to, why);
}

/* Up to @end, the chunk's end, the next event or the next tick. */
static int run_stretch(struct engine *engine, u64 end, struct sl_error *why)
{
	u64 tick = engine->job.tick, at = engine->position - engine->chunk_start;
	u64 next_tick = tick ? (engine->position / tick + 1) * tick : U64_MAX;
	const struct trace *trace = engine->job.trace;
	int err;

	if (trace_event_is_due(trace, engine->event, engine->position))
		return run_event(engine, &trace->event[engine->event++], why);
	if (engine->event < trace->events)
		end = min(end, (u64)trace->event[engine->event].position);
	end = min(end, engine->chunk_end);
	end = min(end, next_tick);
	err = engine->ops->run(engine, engine->refs + at, engine->next_uses + at,
			       end - engine->position, why);
	if (err)
		return err;
	engine->position = end;
	return end == next_tick ? engine->ops->tick(engine, why) : 0;
}

int engine_run(struct engine *engine, u64 count, struct sl_error *why)
{
	u64 end = engine->position + min(count, engine->job.trace->references - engine->position);
	int err = 0;

	while (!err && engine->position < end) {
		if (engine->position == engine->chunk_end)
			err = read_chunk(engine, why);
		else
			err = run_stretch(engine, end, why);
	}
	return err;
}

int engine_status(struct engine *engine, struct swaplab_status *status, struct sl_error *why)
{
	int err = engine->ops->status(engine, status, why);

	if (!err && status->victim != SWAPLAB_NO_PAGE)
		status->victim = layout_page(&engine->layout, status->victim);
	return err;
}

static int by_number(const void *a, const void *b)
{
	const struct swaplab_frame_info *x = a, *y = b;

	return (x->number > y->number) - (x->number < y->number);
}

int engine_frames(struct engine *engine, struct swaplab_frame_info *frames, u32 max,
		  struct sl_error *why)
{
	int count = engine->ops->frames(engine, frames, max, why);

	for (int i = 0; i < count; i++)
		frames[i].page = layout_page(&engine->layout, frames[i].page);
	if (count > 0)
		qsort(frames, count, sizeof(*frames), by_number);
	return count;
}
