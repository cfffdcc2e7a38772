// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the prefetchers, and checks what they ask for. A prefetcher only writes a list of
 * pages, and fault.c loads them. The pool's own instance never runs: it keeps the code
 * loaded, and is the model of those that the spaces get when they first need one.
 */
#include "internal.h"

/* @settings are about to apply. *@result is the prefetcher for them: the pool's, or a new one. */
int sl_prefetcher_prepare(struct sl_pool *pool, const struct sl_settings *settings,
			  struct sl_policy **result, struct sl_error *why)
{
	struct sl_policy_spec spec;
	int err;

	*result = NULL;
	if (!sl_prefetches(settings))
		return 0;
	if (!strcmp(settings->prefetch, pool->settings.prefetch) &&
	    pool->prefetcher->view.frames == pool->capacity) {
		*result = pool->prefetcher;
		return 0;
	}
	err = sl_prefetcher_parse(settings->prefetch, &spec, why);
	if (err)
		return err;
	*result = sl_policy_create(&spec, pool->capacity, &err);
	sl_policy_spec_put(&spec);
	if (*result)
		return 0;
	return sl_fail(why, err, "prefetcher %s cannot start with %u frames: %s",
		       settings->prefetch, pool->capacity, sl_policy_refusal(err));
}

/* Takes NULL too. */
void sl_prefetcher_set(struct sl_pool *pool, struct sl_policy *prefetcher)
{
	struct sl_space *space;

	if (prefetcher == pool->prefetcher)
		return;
	list_for_each_entry(space, &pool->spaces, link) {
		sl_policy_destroy(space->prefetcher);
		space->prefetcher = NULL;
	}
	sl_policy_destroy(pool->prefetcher);
	pool->prefetcher = prefetcher;
}

/* The space's instance, told of @fault. NULL if there is none to be had. */
static struct sl_policy *begin_hook(const struct sl_fault *fault)
{
	struct sl_space *space = fault->space;
	struct sl_policy *model = space->pool->prefetcher;
	int err;

	if (!space->prefetcher)
		space->prefetcher = sl_policy_clone(model, model->view.frames, &err);
	if (!space->prefetcher) {
		sl_note_mistake(space->pool, model, SL_NO_INSTANCE);
		return NULL;
	}
	space->prefetcher->fault = fault;
	sl_describe_access(space->prefetcher, fault);
	return space->prefetcher;
}

static void end_hook(struct sl_pool *pool, struct sl_policy *prefetcher)
{
	prefetcher->fault = NULL;
	prefetcher->view.access = (struct swaplab_access){};
	if (unlikely(prefetcher->lost_ghost)) {
		prefetcher->lost_ghost = false;
		sl_note_mistake(pool, prefetcher, SL_LOST_GHOST);
	}
}

static u64 key_of(const struct sl_space *space, u32 page)
{
	return sl_prefetcher_has_keys(space->pool->prefetcher) ? sl_policy_key(space, page) :
								 sl_key(space, page);
}

/*
 * The page with @key, or %SL_SPACE_PAGES. It is most often at that distance from @near. A page
 * past the table of keys has its own number for a key, which one in the table may have too.
 */
static u32 page_of(const struct sl_space *space, u32 near, u64 key)
{
	u64 guess = near + (key - key_of(space, near));
	bool fits = guess < SL_SPACE_PAGES && key_of(space, guess) == key;
	u32 low = 0, high = space->nr_keys;

	if (fits && guess < high)
		return guess;
	while (low < high) {
		u32 middle = low + (high - low) / 2;

		if (key_of(space, middle) < key)
			low = middle + 1;
		else
			high = middle;
	}
	if (low < space->nr_keys && key_of(space, low) == key)
		return low;
	return fits ? guess : SL_SPACE_PAGES;
}

/*
 * The reach is there for traces. Their pages may lie too far apart for a space, which
 * then has room only for those that they reference, and for so many on each side.
 */
bool swaplab_prefetch(struct swaplab_policy *view, u64 key)
{
	const struct sl_fault *fault = sl_policy_of(view)->fault;
	struct sl_pool *pool;
	u64 missed;
	u32 page;

	if (!fault || fault->outcome != SL_MISSED)
		return false;
	pool = fault->space->pool;
	missed = key_of(fault->space, fault->page);
	page = page_of(fault->space, fault->page, key);
	if (pool->nr_wanted == SWAPLAB_PREFETCH_MAX || page < fault->first || page >= fault->end)
		return false;
	if (max(key, missed) - min(key, missed) > (fault->borrowed ? 0 : pool->prefetcher->reach) &&
	    !sl_is_used(fault->space, page))
		return false;
	pool->wanted[pool->nr_wanted++] = page;
	return true;
}

/* Only the model's counts, and its init() is all that runs. */
void swaplab_set_reach(struct swaplab_policy *view, u32 pages)
{
	sl_policy_of(view)->reach = pages < SWAPLAB_REACH_MAX ? pages : SWAPLAB_REACH_MAX;
}

u32 swaplab_mapping(struct swaplab_policy *view)
{
	const struct sl_fault *fault = sl_policy_of(view)->fault;

	return fault ? fault->first : 0;
}

/* Fills the pool's list of wanted pages, which lasts until the lock is dropped. */
void sl_prefetch_plan(const struct sl_fault *fault)
{
	struct sl_pool *pool = fault->space->pool;
	struct sl_policy *prefetcher = pool->prefetcher ? begin_hook(fault) : NULL;

	pool->nr_wanted = 0;
	if (!prefetcher)
		return;
	prefetcher->ops->fetch(&prefetcher->view, key_of(fault->space, fault->page),
			       !fault->frame->epoch);
	prefetcher->view.now++;
	end_hook(pool, prefetcher);
}

void sl_prefetch_used(const struct sl_fault *fault)
{
	struct sl_pool *pool = fault->space->pool;
	struct sl_policy *prefetcher;

	fault->frame->flags &= ~SL_PREFETCHED;
	pool->stats.prefetch_used++;
	prefetcher = pool->prefetcher && pool->prefetcher->ops->used ? begin_hook(fault) : NULL;
	if (!prefetcher)
		return;
	prefetcher->ops->used(&prefetcher->view, key_of(fault->space, fault->page));
	prefetcher->view.now++;
	end_hook(pool, prefetcher);
}

void sl_prefetch_wasted(struct sl_frame *frame)
{
	struct sl_policy *prefetcher = frame->space->prefetcher;

	if (!prefetcher || !prefetcher->ops->wasted)
		return;
	prefetcher->ops->wasted(&prefetcher->view, key_of(frame->space, sl_page(frame)));
	end_hook(frame->space->pool, prefetcher);
}
