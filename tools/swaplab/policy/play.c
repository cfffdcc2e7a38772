// SPDX-License-Identifier: GPL-2.0
#include <core/internal.h>

#include "engine/soft.h"
#include "policy/play.h"
#include "policy/watch.h"

struct stage {
	const struct script *script;
	u32 at; /* the step */
	struct sl_pool pool;
	struct soft_space space[SCRIPT_SPACES];
	bool open[SCRIPT_SPACES];
	u32 closed[SCRIPT_SPACES];
	const struct event *previous; /* the last step, if that was a reference */
};

static bool same_page(const struct event *a, const struct event *b)
{
	return a->space == b->space && a->number == b->number;
}

/* Going backwards leaves each page with its first use after this step. */
static void foretell(struct stage *stage, const struct event *event)
{
	struct soft_space *space = &stage->space[event->space];

	for (u32 page = 0; page < SCRIPT_PAGES; page++)
		soft_foretell(space, page, U32_MAX);
	for (u32 i = stage->script->length - 1; i > stage->at; i--) {
		const struct event *later = &stage->script->step[i];

		if (is_reference(later) && later->space == event->space)
			soft_foretell(space, later->number, i);
	}
}

/* A space starts at its first use. NULL if its instance of the policy refuses. */
static struct soft_space *open_space(struct stage *stage, u32 number)
{
	u32 id = number + SCRIPT_SPACES * stage->closed[number];

	if (!stage->open[number])
		stage->open[number] = !soft_space_init(&stage->space[number], &stage->pool, id,
						       SCRIPT_PAGES);
	return stage->open[number] ? &stage->space[number] : NULL;
}

static void close_space(struct stage *stage, u32 number)
{
	if (!stage->open[number])
		return;
	soft_space_exit(&stage->space[number]);
	stage->open[number] = false;
	stage->closed[number]++;
}

static void refer(struct stage *stage, struct soft_space *space, const struct event *event)
{
	soft_access(space, event->number, event->kind == EVENT_WRITE);
	if (stage->pool.window_size == 1 && stage->previous && same_page(stage->previous, event))
		sl_repeat(&space->core, event->number);
}

static void play_on_page(struct stage *stage, const struct event *event)
{
	struct soft_space *space = open_space(stage, event->space);
	struct sl_frame *frame;

	if (!space)
		return;
	if (stage->pool.policy->needs == SWAPLAB_NEEDS_FUTURE)
		foretell(stage, event);
	frame = sl_lookup(&space->core, event->number);
	if (is_reference(event))
		refer(stage, space, event);
	else if (event->kind == EVENT_DISCARD)
		sl_discard(&space->core, event->number, event->number + 1);
	else if (event->kind == EVENT_FETCH)
		sl_request(&space->core, event->number, event->number + 1);
	else if (frame && frame->place == SL_RESIDENT && swaplab_dirty(&frame->view))
		sl_save(frame);
}

static void show(struct sl_pool *pool)
{
	struct swaplab_frame_info info;
	struct sl_space *space;
	struct sl_frame *frame;
	char line[256];
	u32 page;

	sl_policy_show(pool->policy, line, sizeof(line));
	list_for_each_entry(space, &pool->spaces, link) {
		sl_policy_show(space->policy, line, sizeof(line));
		sl_for_each_frame(frame, space, page)
			sl_frame_describe(frame, &info);
	}
}

/* The pool or the policy may refuse, and then all goes on as it was. */
static void change_setting(struct sl_pool *pool, const struct event *event)
{
	struct sl_settings settings = pool->settings;
	char text[32], *value = text;
	struct sl_error why;
	const char *name;

	event_format(event, text, sizeof(text));
	name = strsep(&value, "=");
	for (int i = 0; i < SL_NR_SETTINGS; i++)
		if (!strcmp(name, sl_setting_table[i].name) &&
		    !sl_setting_parse(&sl_setting_table[i], &settings, value, &why))
			soft_pool_configure(pool, &settings, &why);
}

static void play_step(struct stage *stage, const struct event *event)
{
	if (has_page(event))
		play_on_page(stage, event);
	else if (event->kind == EVENT_TICK)
		soft_tick(&stage->pool);
	else if (event->kind == EVENT_SHOW)
		show(&stage->pool);
	else if (event->kind == EVENT_BUSY)
		watch.busy = !watch.busy;
	else if (event->kind == EVENT_NOMEM)
		watch.no_memory = true;
	else if (event->kind == EVENT_CLOSE)
		close_space(stage, event->space);
	else
		change_setting(&stage->pool, event);

	if (event->kind != EVENT_TICK && event->kind != EVENT_SHOW)
		stage->previous = is_reference(event) ? event : NULL;
}

static bool start_policy(struct sl_pool *pool, const char *policy, u32 frames)
{
	struct sl_settings settings = pool->settings;
	struct sl_error why;

	settings.frames = frames;
	scnprintf(settings.policy, sizeof(settings.policy), "%s", policy);
	return !soft_pool_configure(pool, &settings, &why);
}

bool script_play(const struct script *script, const char *policy, bool with_shows, u64 *digests)
{
	struct stage stage = { .script = script };
	struct sl_error why;
	bool started;

	watch = (struct watch){ .verdict = watch.verdict, .pool = &stage.pool };
	watch.verdict->steps = 0;
	if (soft_pool_init(&stage.pool, &why))
		return false;
	started = start_policy(&stage.pool, policy, script->frames);
	for (; started && stage.at < script->length; stage.at++) {
		watch.verdict->steps++;
		if (with_shows || script->step[stage.at].kind != EVENT_SHOW)
			play_step(&stage, &script->step[stage.at]);
		digests[stage.at] = watch.digest;
	}
	for (u32 i = 0; i < SCRIPT_SPACES; i++)
		close_space(&stage, i);
	sl_pool_exit(&stage.pool);
	watch.pool = NULL;
	if (watch.allocated > 0)
		convict(FAULT_LEAK, "the policy ended without freeing %ld of its allocations",
			watch.allocated);
	return started;
}
