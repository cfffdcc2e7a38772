// SPDX-License-Identifier: GPL-2.0
/* A pool, and changes to its settings. */
#include "internal.h"

static void set_limits(struct sl_pool *pool, const struct sl_settings *settings)
{
	u32 limit = settings->resident_max;

	pool->capacity = settings->frames - settings->buffer;
	pool->space_limit = limit && limit < pool->capacity ? limit : U32_MAX;
}

static int change_policy(struct sl_pool *pool, const struct sl_settings *settings,
			 struct sl_error *why)
{
	struct sl_policy_spec spec;
	struct sl_policy *policy;
	int err;

	err = sl_policy_parse(settings->policy, &spec, why);
	if (err)
		return err;
	policy = sl_policy_create(&spec, pool->capacity, &err);
	sl_policy_spec_put(&spec);
	if (policy) {
		int unfit = sl_tracking_check(pool, settings, policy, why);

		err = unfit ?: sl_policy_switch(pool, policy);
		if (!err)
			return 0;
		sl_policy_destroy(policy);
		if (unfit)
			return unfit;
	}
	return sl_fail(why, err, "policy %s cannot start with %u frames: %s", settings->policy,
		       pool->capacity, sl_policy_refusal(err));
}

static int keep_policy(struct sl_pool *pool, const struct sl_settings *settings,
		       struct sl_error *why)
{
	int err = sl_tracking_check(pool, settings, pool->policy, why);

	if (err)
		return err;
	sl_evict_excess(pool);
	err = sl_policy_resize(pool->policy, pool->capacity);
	if (err)
		return sl_fail(why, err, "policy %s cannot change to %u frames: %s",
			       settings->policy, pool->capacity, sl_policy_refusal(err));
	return 0;
}

int sl_pool_configure(struct sl_pool *pool, const struct sl_settings *settings,
		      struct sl_error *why)
{
	u32 old_limit = pool->space_limit;
	struct sl_policy *prefetcher;
	bool same;
	int err;

	if (settings->buffer >= settings->frames)
		return sl_fail(why, -EINVAL,
			       "buffer %u leaves the policy none of %u frames; keep buffer below frames",
			       settings->buffer, settings->frames);

	set_limits(pool, settings);
	same = pool->space_limit == old_limit && !strcmp(settings->policy, pool->settings.policy);
	err = sl_prefetcher_prepare(pool, settings, &prefetcher, why);
	if (!err)
		err = same ? keep_policy(pool, settings, why) : change_policy(pool, settings, why);
	if (err) {
		if (prefetcher != pool->prefetcher)
			sl_policy_destroy(prefetcher);
		set_limits(pool, &pool->settings);
		return err;
	}

	pool->settings = *settings;
	sl_prefetcher_set(pool, prefetcher);
	sl_tracking_update(pool);
	sl_wake(pool);
	return 0;
}

/* @pool is all zero, and gets the default settings. */
int sl_pool_init(struct sl_pool *pool, u32 id, bool on_trace, struct sl_error *why)
{
	pool->id = id;
	pool->on_trace = on_trace;
	pool->victim = SWAPLAB_NO_PAGE;
	INIT_LIST_HEAD(&pool->spaces);
	INIT_LIST_HEAD(&pool->window);
	INIT_LIST_HEAD(&pool->exposed);
	for (int place = 0; place < SL_NR_PLACES; place++)
		INIT_LIST_HEAD(&pool->list[place]);
	sl_settings_init(&pool->settings);
	set_limits(pool, &pool->settings);
	return change_policy(pool, &pool->settings, why);
}

/* After its spaces have ended. */
void sl_pool_exit(struct sl_pool *pool)
{
	sl_policy_destroy(pool->policy);
	sl_policy_destroy(pool->prefetcher);
	sl_ids_clear(&pool->numbers);
	sl_ids_clear(&pool->slots);
}

void sl_pool_counters(const struct sl_pool *pool, struct swaplab_counters *counters)
{
	*counters = pool->stats;
	counters->resident = pool->numbers.used;
	counters->stored = pool->slots.used;
	counters->peak_pages = max(counters->peak_pages, pool->pages);
}

void sl_pool_status(const struct sl_pool *pool, struct swaplab_status *status)
{
	memset(status, 0, sizeof(*status));
	status->pool = pool->id;
	status->victim = pool->victim;
	status->needs = pool->policy->needs;
	status->window = pool->window_size;
	scnprintf(status->policy, sizeof(status->policy), "%s", pool->policy->ops->name);
	sl_pool_counters(pool, &status->counters);
}

void sl_frame_describe(struct sl_frame *frame, struct swaplab_frame_info *info)
{
	struct sl_policy *policy = frame->space->policy;

	memset(info, 0, sizeof(*info));
	info->page = sl_page(frame);
	info->space = frame->space->id;
	info->number = frame->number;
	info->flags = (swaplab_young(&frame->view) ? SWAPLAB_FRAME_YOUNG : 0) |
		      (swaplab_dirty(&frame->view) ? SWAPLAB_FRAME_DIRTY : 0) |
		      (frame->place > SL_PARKED ? SWAPLAB_FRAME_BUFFERED : 0) |
		      (sl_is_parked(frame) ? SWAPLAB_FRAME_PINNED : 0) |
		      (frame->flags & SL_PREFETCHED ? SWAPLAB_FRAME_PREFETCHED : 0) |
		      (frame->flags & SL_BUSY ? SWAPLAB_FRAME_BUSY : 0);
	if (frame->place != SL_RESIDENT)
		return;

	if (policy->ops->hand && policy->ops->hand(&policy->view) == &frame->view)
		info->flags |= SWAPLAB_FRAME_HAND;
	sl_policy_show_frame(policy, frame, info->note, sizeof(info->note));
}
