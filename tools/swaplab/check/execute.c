// SPDX-License-Identifier: GPL-2.0
#include <core/internal.h>

#include "engine/sim-mmu.h"
#include "check/execute.h"
#include "check/monitor.h"

struct execution {
	const struct script *script;
	bool of_prefetcher; /* which is then the one under test, beside clock */
	u32 at; /* the step */
	struct sl_pool pool;
	struct sim_space space[SCRIPT_SPACES];
	bool open[SCRIPT_SPACES];
	u32 closed[SCRIPT_SPACES];
	const struct event *previous; /* the last step, if that was a reference */
};

static bool same_page(const struct event *a, const struct event *b)
{
	return a->space == b->space && a->number == b->number;
}

/* Going backwards leaves each page with its first use after this step. */
static void foretell(struct execution *execution, const struct event *event)
{
	struct sim_space *space = &execution->space[event->space];

	for (u32 page = 0; page < SCRIPT_PAGES; page++)
		sim_set_next_use(space, page, U32_MAX);
	for (u32 i = execution->script->length - 1; i > execution->at; i--) {
		const struct event *later = &execution->script->step[i];

		if (is_reference(later) && later->space == event->space)
			sim_set_next_use(space, later->number, i);
	}
}

/* A space starts at its first use. NULL if its instance of the policy refuses. */
static struct sim_space *open_space(struct execution *execution, u32 number)
{
	u32 id = number + SCRIPT_SPACES * execution->closed[number];

	if (!execution->open[number])
		execution->open[number] = !sim_space_init(&execution->space[number],
							  &execution->pool, id, SCRIPT_PAGES);
	return execution->open[number] ? &execution->space[number] : NULL;
}

static void close_space(struct execution *execution, u32 number)
{
	if (!execution->open[number])
		return;
	sim_space_exit(&execution->space[number]);
	execution->open[number] = false;
	execution->closed[number]++;
}

static void refer(struct execution *execution, struct sim_space *space, const struct event *event)
{
	sim_access(space, event->number, event->kind == EVENT_WRITE);
	if (execution->pool.window_size == 1 && execution->previous &&
	    same_page(execution->previous, event))
		sl_repeat(&space->core, event->number);
}

static void execute_on_page(struct execution *execution, const struct event *event)
{
	struct sim_space *space = open_space(execution, event->space);
	struct sl_frame *frame;

	if (!space)
		return;
	if (execution->pool.policy->needs == SWAPLAB_NEEDS_FUTURE)
		foretell(execution, event);
	frame = sl_lookup(&space->core, event->number);
	if (is_reference(event))
		refer(execution, space, event);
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
			sim_pool_configure(pool, &settings, &why);
}

static void execute_step(struct execution *execution, const struct event *event)
{
	if (has_page(event))
		execute_on_page(execution, event);
	else if (event->kind == EVENT_TICK)
		sim_pool_tick(&execution->pool);
	else if (event->kind == EVENT_SHOW)
		show(&execution->pool);
	else if (event->kind == EVENT_BUSY)
		monitor.busy = !monitor.busy;
	else if (event->kind == EVENT_NOMEM)
		monitor.no_memory = true;
	else if (event->kind == EVENT_CLOSE)
		close_space(execution, event->space);
	else if (event->kind != EVENT_PREFETCH || !execution->of_prefetcher)
		change_setting(&execution->pool, event);

	if (event->kind != EVENT_TICK && event->kind != EVENT_SHOW)
		execution->previous = is_reference(event) ? event : NULL;
}

static bool start_policy(struct execution *execution, const char *policy, u32 frames)
{
	struct sl_pool *pool = &execution->pool;
	struct sl_settings settings = pool->settings;
	struct sl_error why;

	settings.frames = frames;
	execution->of_prefetcher = sl_is_prefetcher(sl_external_get(policy, strcspn(policy, ":")));
	scnprintf(execution->of_prefetcher ? settings.prefetch : settings.policy, SL_TEXT_SIZE,
		  "%s", policy);
	return !sim_pool_configure(pool, &settings, &why);
}

bool script_execute(const struct script *script, const char *policy, bool with_shows, u64 *digests)
{
	struct execution execution = { .script = script };
	struct sl_error why;
	bool started;

	monitor = (struct monitor){ .outcome = monitor.outcome, .pool = &execution.pool };
	monitor.outcome->steps = 0;
	if (sim_pool_init(&execution.pool, &why))
		return false;
	started = start_policy(&execution, policy, script->frames);
	for (; started && execution.at < script->length; execution.at++) {
		monitor.outcome->steps++;
		if (with_shows || script->step[execution.at].kind != EVENT_SHOW)
			execute_step(&execution, &script->step[execution.at]);
		digests[execution.at] = monitor.digest;
	}
	for (u32 i = 0; i < SCRIPT_SPACES; i++)
		close_space(&execution, i);
	sl_pool_exit(&execution.pool);
	monitor.pool = NULL;
	if (monitor.allocated > 0)
		monitor_fail(VIOLATION_LEAK,
			     "the policy ended without freeing %ld of its allocations",
			     monitor.allocated);
	return started;
}
