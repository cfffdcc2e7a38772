// SPDX-License-Identifier: GPL-2.0
/*
 * What a pool does by the clock while it has spaces: ticks for the policy, and
 * reviews, which give back borrowed frames and watch for thrashing.
 */
#include "internal.h"

#define RANGES_AT_ONCE 8 /* for one hold of the lock, and so for one TLB flush */
#define FRAMES_PER_PERIOD 65536

/* Collect the young bits of the range around *@page, move past it, and count the tick's frames. */
static u32 collect_range(struct sl_kspace *kspace, u32 *page, bool tick)
{
	u32 first = round_down(*page, SL_SCAN_PAGES), end = first + SL_SCAN_PAGES, count = 0, bit;
	DECLARE_BITMAP(young, SL_SCAN_PAGES) = {};
	const struct sl_walk walk = {
		.owner = kspace,
		.first = first,
		.count = SL_SCAN_PAGES,
		.found = young,
		.borrowed = kspace->lent,
		.by_timer = true,
	};
	struct sl_frame *frame;

	sl_clear_young(&walk);
	if (tick) {
		for (; (frame = sl_map_next(&kspace->space, page, end, true)); ++*page) {
			bool referenced = !(frame->flags & SL_READING) && sl_take_referenced(frame);

			if (referenced || test_bit(*page - first, young))
				sl_found_young(frame);
			count += sl_tick_frame(frame);
		}
	} else {
		for_each_set_bit(bit, young, SL_SCAN_PAGES)
			sl_found_young(sl_lookup(&kspace->space, first + bit));
	}
	*page = end;
	return count;
}

/* One pass over all frames. It drops the lock now and then, so spaces may come and go. */
static u32 collect(struct sl_kpool *kpool, bool tick)
{
	u32 page = 0, ranges = 0, count = 0;
	unsigned long id = 0;

	for (;;) {
		unsigned long was = id;
		struct sl_kspace *kspace = xa_find(&kpool->spaces, &id, ULONG_MAX, XA_PRESENT);

		if (!kspace)
			return count;
		if (id != was)
			page = 0;
		if (!sl_map_next(&kspace->space, &page, SL_SPACE_PAGES, true)) {
			id++;
			page = 0;
			continue;
		}

		count += collect_range(kspace, &page, tick);
		if (++ranges % RANGES_AT_ONCE == 0) {
			sl_unlock(&kpool->pool);
			cond_resched();
			sl_lock(&kpool->pool);
		}
	}
}

void sl_tick(struct sl_kpool *kpool)
{
	struct sl_pool *pool = &kpool->pool;

	sl_lock(pool);
	sl_tick_end(pool, sl_wants_ticks(pool) ? collect(kpool, true) : 0);
	sl_unlock(pool);
}

static void arm_tick(struct sl_kpool *kpool)
{
	struct sl_pool *pool = &kpool->pool;

	if (pool->settings.tick_ms && !pool->on_trace && !list_empty(&pool->spaces))
		mod_delayed_work(sl_timer_queue, &kpool->tick,
				 msecs_to_jiffies(pool->settings.tick_ms));
	else
		cancel_delayed_work(&kpool->tick);
}

/* A review looks at every frame, so a large pool has fewer, and pays no larger a share for them. */
static void arm_review(struct sl_kpool *kpool)
{
	u32 periods = 1 + kpool->pool.numbers.used / FRAMES_PER_PERIOD;

	if (!list_empty(&kpool->pool.spaces))
		queue_delayed_work(sl_timer_queue, &kpool->review,
				   msecs_to_jiffies(periods * SL_REVIEW_MS));
}

static void tick_by_timer(struct work_struct *work)
{
	struct sl_kpool *kpool = container_of(work, struct sl_kpool, tick.work);

	sl_tick(kpool);
	sl_lock(&kpool->pool);
	arm_tick(kpool);
	sl_unlock(&kpool->pool);
}

static void watch_load(struct sl_kpool *kpool)
{
	struct sl_pool *pool = &kpool->pool;
	u32 tick_ms = sl_wants_ticks(pool) ? pool->settings.tick_ms : 0;

	if (!tick_ms || tick_ms > SL_REVIEW_MS / 2)
		collect(kpool, false);
	if (sl_review(pool, ktime_get_ns()))
		dev_info_ratelimited(kpool->dev,
				     "thrashing: working sets of %u pages in %u frames, waiting %u%% of the time\n",
				     pool->pressure.working_set, pool->settings.frames,
				     pool->pressure.waiting_percent);
	WRITE_ONCE(kpool->reviews, kpool->reviews + 1);
	wake_up_all(&kpool->turn);
}

static void review(struct work_struct *work)
{
	struct sl_kpool *kpool = container_of(work, struct sl_kpool, review.work);
	struct sl_pool *pool = &kpool->pool;

	sl_lock(pool);
	sl_livelock_prune(&kpool->guard);
	if (!pool->on_trace) {
		watch_load(kpool);
		sl_retry_write(pool);
		sl_trim(pool);
	}
	arm_review(kpool);
	sl_unlock(pool);
}

/* After the first space has joined, and after a change of settings. */
void sl_timers_start(struct sl_kpool *kpool)
{
	sl_assert_locked(&kpool->pool);
	arm_tick(kpool);
	arm_review(kpool);
}

void sl_timers_init(struct sl_kpool *kpool)
{
	INIT_DELAYED_WORK(&kpool->tick, tick_by_timer);
	INIT_DELAYED_WORK(&kpool->review, review);
}

void sl_timers_exit(struct sl_kpool *kpool)
{
	cancel_delayed_work_sync(&kpool->tick);
	cancel_delayed_work_sync(&kpool->review);
}
