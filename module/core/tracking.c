// SPDX-License-Identifier: GPL-2.0
/*
 * What a policy gets to see: the bits, the ticks, and the faults that a window
 * causes. Whoever clears a young bit without the policy asking for it, as the
 * window does by unmapping the page, keeps it in SL_YOUNG. So R is the same in
 * every mode. sampling.c has the mode that takes no fault.
 */
#include "internal.h"

#define AUTO_WINDOW_SHARE 16
#define AUTO_WINDOW_MAX 64U
#define DEFAULT_SAMPLE_SIZE 4
#define LOOK_AHEAD 64 /* frames */

/* The hardware's young bit is set, and it or its mapping is about to go. */
void sl_found_young(struct sl_frame *frame)
{
	frame->flags |= SL_YOUNG | SL_UNTOLD;
	sl_note_use(frame);
}

/* Moves the hardware's young bits of a group to the frames' flags. */
void sl_collect_young(const struct sl_group *group)
{
	for (u32 young = sl_mmu_clear_young(group); young; young &= young - 1)
		sl_found_young(group->frame[__builtin_ctz(young)]);
}

/* A group of up to @count frames, from @view on along its queue. Returns the frame after those. */
struct swaplab_frame *sl_group_along(struct sl_group *group, struct swaplab_policy *policy,
				     struct swaplab_frame *view, u32 count)
{
	group->count = 0;
	for (count = min(count, SL_GROUP_FRAMES); view && count; count--) {
		if (!(sl_frame_of(view)->flags & SL_READING))
			group->frame[group->count++] = sl_frame_of(view);
		view = swaplab_newer(policy, view);
	}
	return view;
}

static bool take_young(struct sl_frame *frame)
{
	bool young = frame->flags & SL_YOUNG;

	frame->flags &= ~SL_YOUNG;
	return young;
}

bool swaplab_young(struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);

	return frame->flags & SL_YOUNG ||
	       (!(frame->flags & SL_READING) && sl_mmu_young(frame, false));
}

bool swaplab_test_and_clear_young(struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);

	if (!(frame->flags & SL_READING) && sl_mmu_young(frame, true))
		sl_found_young(frame);
	return take_young(frame);
}

/*
 * A hand that has stopped at @victim will go on along the queue, and each young bit that it
 * clears there would cost a flush. So when one is due anyway, the next bits move to SL_YOUNG.
 * The hand then needs another flush only for a page that was used again in between.
 */
void sl_look_ahead(struct sl_policy *policy, struct sl_frame *victim)
{
	struct sl_pool *pool = victim->space->pool;
	struct swaplab_frame *view;
	struct sl_group group;

	if (!sl_mmu_flush_is_due(pool) || pool->stats.scanned - pool->looked_ahead < LOOK_AHEAD)
		return;
	pool->looked_ahead = pool->stats.scanned;
	view = swaplab_newer(&policy->view, &victim->view);
	for (u32 done = 0; done < LOOK_AHEAD; done += SL_GROUP_FRAMES) {
		view = sl_group_along(&group, &policy->view, view, SL_GROUP_FRAMES);
		sl_collect_young(&group);
	}
}

bool swaplab_dirty(struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);

	return frame->flags & SL_UNSAVED || (!(frame->flags & SL_READING) && sl_mmu_dirty(frame));
}

void sl_touch(struct sl_frame *frame)
{
	struct sl_policy *policy = frame->space->policy;

	if (frame->place == SL_RESIDENT && policy->needs != SWAPLAB_NEEDS_BITS)
		sl_policy_touch(policy, frame);
}

bool sl_wants_ticks(const struct sl_pool *pool)
{
	return pool->policy->ops->sample || pool->policy->ops->tick;
}

/* Returns whether the frame was young. Its hardware bit must have been collected. */
bool sl_tick_frame(struct sl_frame *frame)
{
	struct sl_policy *policy = frame->space->policy;

	if (!take_young(frame))
		return false;
	if (frame->place == SL_RESIDENT && policy->ops->sample)
		policy->ops->sample(&policy->view, &frame->view);
	return true;
}

static void end_tick(struct sl_policy *policy)
{
	if (policy->ops->tick)
		policy->ops->tick(&policy->view);
	policy->view.ticks++;
}

void sl_tick_end(struct sl_pool *pool, u32 young)
{
	struct sl_space *space;

	end_tick(pool->policy);
	list_for_each_entry(space, &pool->spaces, link)
		if (space->policy != pool->policy)
			end_tick(space->policy);
	pool->stats.ticks++;
	trace_swaplab_tick(pool->id, young);
}

/* The window that @settings mean for @policy. With none, a need for references is sampled. */
static u32 window_for(const struct sl_pool *pool, const struct sl_settings *settings,
		      const struct sl_policy *policy)
{
	u32 mode = settings->tracking.word;

	if (mode == SL_TRACK_EXACT)
		return 1;
	if (mode == SL_TRACK_WINDOW)
		return settings->tracking.n;
	if (mode == SL_TRACK_BITS || policy->needs == SWAPLAB_NEEDS_BITS)
		return 0;
	if (mode == SL_TRACK_AUTO && pool->on_trace)
		return 1;
	/* A recording has only the references that fault. */
	if (!pool->recorded && (mode != SL_TRACK_AUTO || policy->ops->sampled))
		return 0;
	return clamp(settings->frames / AUTO_WINDOW_SHARE, 1U, AUTO_WINDOW_MAX);
}

static u32 sample_for(const struct sl_settings *settings)
{
	return settings->tracking.n ?: DEFAULT_SAMPLE_SIZE;
}

/* -EOPNOTSUPP if @policy would not see enough under @settings. */
int sl_tracking_check(const struct sl_pool *pool, const struct sl_settings *settings,
		      const struct sl_policy *policy, struct sl_error *why)
{
	enum swaplab_needs needs = policy->needs;

	if (needs == SWAPLAB_NEEDS_FUTURE && !pool->on_trace)
		return sl_fail(why, -EOPNOTSUPP,
			       "policy %s needs the future, which only a trace has; use swaplab replay or sim",
			       settings->policy);
	if (needs == SWAPLAB_NEEDS_FUTURE && window_for(pool, settings, policy) != 1)
		return sl_fail(why, -EOPNOTSUPP,
			       "policy %s must see every reference; set tracking to auto or exact",
			       settings->policy);
	if (needs == SWAPLAB_NEEDS_REFERENCES && settings->tracking.word == SL_TRACK_BITS)
		return sl_fail(why, -EOPNOTSUPP,
			       "policy %s needs references, which bits do not show; set tracking to auto, sampled, exact or window:N",
			       settings->policy);
	return 0;
}

void sl_tracking_update(struct sl_pool *pool)
{
	u32 window = window_for(pool, &pool->settings, pool->policy);
	bool sampled = !window && pool->policy->needs != SWAPLAB_NEEDS_BITS;

	sl_set_tracking(pool, window, sampled ? sample_for(&pool->settings) : 0);
}

struct sl_choice sl_tracking_in_effect(const struct sl_settings *settings,
				       const struct swaplab_status *status)
{
	if (status->window == 1)
		return (struct sl_choice){ .word = SL_TRACK_EXACT };
	if (status->window)
		return (struct sl_choice){ .word = SL_TRACK_WINDOW, .n = status->window };
	if (status->needs == SWAPLAB_NEEDS_BITS)
		return (struct sl_choice){ .word = SL_TRACK_BITS };
	return (struct sl_choice){ .word = SL_TRACK_SAMPLED_N, .n = sample_for(settings) };
}

static void enter_window(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;

	list_add_tail(&frame->window, &pool->window);
	pool->in_window++;
}

void sl_window_remove(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;

	if (list_empty(&frame->window))
		return;
	list_del_init(&frame->window);
	if (frame->flags & SL_EXPOSED)
		pool->nr_exposed--;
	else
		pool->in_window--;
	frame->flags &= ~(SL_EXPOSED | SL_FRESH);
}

/* mlock() promises that there are no faults, so such a page goes untracked for now. */
static void expose(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;

	sl_window_remove(frame);
	frame->flags |= SL_EXPOSED;
	list_add_tail(&frame->window, &pool->exposed);
	pool->nr_exposed++;
}

/*
 * No driver hears of munlock(). So look at the exposed pages in turn, until @tries of
 * them were still locked. The others become the oldest in the window, to be hidden next.
 */
static void find_unlocked(struct sl_pool *pool, u32 tries)
{
	for (u32 left = pool->nr_exposed; left && tries; left--) {
		struct sl_frame *frame = list_first_entry(&pool->exposed, struct sl_frame, window);

		if (sl_mmu_locked(frame)) {
			list_move_tail(&frame->window, &pool->exposed);
			tries--;
		} else {
			sl_window_remove(frame);
			list_add(&frame->window, &pool->window);
			pool->in_window++;
		}
		sl_relax();
	}
}

/* Hide the oldest pages until @size are left. One that an instruction needs stays. */
static void narrow(struct sl_pool *pool, u32 size)
{
	struct sl_frame *frame, *next;

	list_for_each_entry_safe(frame, next, &pool->window, window) {
		if (pool->in_window <= size)
			break;
		if (sl_mmu_young(frame, false))
			sl_found_young(frame);
		if (sl_mmu_locked(frame))
			expose(frame);
		else if (sl_mmu_hide(frame))
			sl_window_remove(frame);
		sl_relax();
	}
}

void sl_window_trim(struct sl_pool *pool)
{
	if (!pool->window_size)
		return;
	find_unlocked(pool, U32_MAX);
	narrow(pool, pool->window_size);
}

/* @frame is about to be mapped. */
void sl_window_add(struct sl_frame *frame)
{
	struct sl_pool *pool = frame->space->pool;

	if (pool->window_size) {
		sl_window_remove(frame);
		find_unlocked(pool, 1);
		narrow(pool, pool->window_size - 1);
		enter_window(frame);
	} else if (pool->sample_size) {
		sl_window_remove(frame);
		frame->flags |= SL_FRESH;
		list_add(&frame->window, &pool->window);
		pool->in_window++;
	}
}

/* In a new mode any page may be mapped. So all enter its window, and sl_trim() hides them. */
void sl_set_tracking(struct sl_pool *pool, u32 window_size, u32 sample_size)
{
	bool switched = !window_size != !pool->window_size || !sample_size != !pool->sample_size;
	struct sl_space *space;
	struct sl_frame *frame;
	u32 page;

	pool->window_size = window_size;
	pool->sample_size = sample_size;
	if (!switched)
		return;
	list_for_each_entry(space, &pool->spaces, link) {
		sl_for_each_frame(frame, space, page) {
			sl_window_remove(frame);
			frame->flags &= ~SL_UNTOLD;
			if ((window_size || sample_size) && frame->place <= SL_PARKED &&
			    !(frame->flags & SL_READING))
				enter_window(frame);
			sl_relax();
		}
	}
}
