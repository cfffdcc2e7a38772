/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A stand-in for most of the core, which drives one instance of a policy.
 * Unlike the simulator it can discard, resize and clean at any point, keep every
 * R set, refuse memory, and count page-table walks. It defines what the core
 * would, so a test that includes it must use no engine.
 */
#ifndef SELFTESTS_POLICY_RIG_H
#define SELFTESTS_POLICY_RIG_H

#include <core/pool.h>
#include <swaplab/random.h>

#define RIG_REQUESTS 4

struct page {
	struct sl_frame frame;
	bool resident, young, dirty;
	u64 next_use;
	/* Since the load, kept as the definitions say. */
	u64 references, last_use, young_ticks, history;
};

static struct rig {
	const char *name;
	const struct swaplab_policy_ops *ops;
	struct sl_policy *policy;
	struct page *page, *request[RIG_REQUESTS];
	u32 pages, requests;
	u64 seed, random, now, loads, walks;
	bool always_young; /* as if other threads used every page all the time */
	bool short_of_memory;
	struct page *(*choose)(void);
} rig;

#define require(condition) ((condition) ? (void)0 : rig_fail(#condition, __LINE__))

static inline __attribute__((noreturn)) void rig_fail(const char *condition, int line)
{
	printf("# %s, seed %llu, %u frames, reference %llu: line %d: not %s\n", rig.name, rig.seed,
	       rig.policy ? rig.policy->view.frames : 0, rig.now, line, condition);
	fflush(stdout);
	abort();
}

static inline u32 pick(u32 bound)
{
	require(bound);
	return swaplab_random_below(&rig.random, bound);
}

/* This is what swaplab_alloc() calls. */
void *calloc(size_t count, size_t size)
{
	void *memory = rig.short_of_memory && pick(2) ? NULL : reallocarray(NULL, count, size);

	if (memory)
		explicit_bzero(memory, count * size);
	return memory;
}

/* The page of a frame that the policy names, which must be resident. */
static inline struct page *page_of(struct swaplab_frame *frame)
{
	require(frame && frame->key < rig.pages && frame == &rig.page[frame->key].frame.view);
	require(rig.page[frame->key].resident);
	return &rig.page[frame->key];
}

bool swaplab_young(struct swaplab_frame *frame)
{
	rig.walks++;
	return page_of(frame)->young || rig.always_young;
}

bool swaplab_test_and_clear_young(struct swaplab_frame *frame)
{
	bool young = swaplab_young(frame);

	page_of(frame)->young = false;
	return young;
}

bool swaplab_dirty(struct swaplab_frame *frame)
{
	rig.walks++;
	return page_of(frame)->dirty;
}

bool swaplab_clean_later(struct swaplab_frame *frame)
{
	if (rig.requests == RIG_REQUESTS)
		return false;
	rig.request[rig.requests++] = page_of(frame);
	return true;
}

u64 swaplab_next_use(struct swaplab_frame *frame)
{
	return page_of(frame)->next_use;
}

/* The registry has the prefetchers too. None runs here, and these keep the real core out. */
bool swaplab_prefetch(struct swaplab_policy *policy, u64 key)
{
	abort();
}

void swaplab_set_reach(struct swaplab_policy *policy, u32 pages)
{
	abort();
}

u32 swaplab_mapping(struct swaplab_policy *policy)
{
	abort();
}

static inline struct page *rig_choose(void)
{
	u64 walks = rig.walks;
	struct page *victim = page_of(rig.ops->choose(&rig.policy->view));

	require(rig.walks - walks <= 4ULL * rig.policy->view.count + 8);
	return victim;
}

static inline void rig_remove(struct page *page, bool evicted)
{
	sl_policy_remove(rig.policy, &page->frame, evicted);
	page->resident = false;
	/* Whatever still points here will trip over this. */
	memset(&page->frame.view, 0xa5, sizeof(page->frame.view));
}

static inline void rig_evict(void)
{
	rig_remove(rig.choose(), true);
}

static inline void rig_clean(struct page *page)
{
	if (!page->resident || !page->dirty)
		return;
	page->dirty = false;
	if (rig.ops->cleaned)
		rig.ops->cleaned(&rig.policy->view, &page->frame.view);
}

static inline void rig_resize(u32 frames)
{
	u32 old = rig.policy->view.frames;

	while (rig.policy->view.count > frames)
		rig_evict();
	if (sl_policy_resize(rig.policy, frames))
		require(rig.short_of_memory && frames > old);
}

/* Bring a page in, with no reference yet. */
static inline void rig_load(u32 number, u64 next_use)
{
	struct page *page = &rig.page[number];

	if (rig.ops->miss)
		rig.ops->miss(&rig.policy->view, number);
	while (rig.policy->view.count == rig.policy->view.frames)
		rig_evict();
	*page = (struct page){
		.frame.view = { .key = number, .loaded = ++rig.loads },
		.resident = true,
		.next_use = next_use,
		.references = 1,
		.last_use = ++rig.now,
	};
	sl_policy_load(rig.policy, &page->frame);
	while (rig.requests)
		rig_clean(rig.request[--rig.requests]);
}

/* Returns whether it hit. */
static inline bool rig_refer(u32 number, bool write)
{
	u64 next_use = pick(3) ? rig.now + pick(1000) : SWAPLAB_NEVER;
	struct page *page = &rig.page[number];
	bool hit = page->resident;

	if (hit) {
		page->next_use = next_use;
		page->references++;
		page->last_use = ++rig.now;
		if (rig.policy->view.needs != SWAPLAB_NEEDS_BITS)
			sl_policy_touch(rig.policy, &page->frame);
	} else {
		rig_load(number, next_use);
	}
	page->young = true;
	page->dirty |= write;
	return hit;
}

static inline void rig_tick(void)
{
	for (u32 i = 0; i < rig.pages && (rig.ops->sample || rig.ops->tick); i++) {
		struct page *page = &rig.page[i];
		bool young = page->resident && page->young;

		page->young = false;
		page->young_ticks += young;
		page->history = page->history >> 1 | (u64)young << 63;
		if (young && rig.ops->sample)
			rig.ops->sample(&rig.policy->view, &page->frame.view);
	}
	if (rig.ops->tick)
		rig.ops->tick(&rig.policy->view);
	rig.policy->view.ticks++;
}

static inline void rig_show(struct page *page)
{
	size_t size = 1 + pick(80);
	char *text = malloc(size);

	require(text);
	if (rig.ops->hand && rig.ops->hand(&rig.policy->view))
		page_of(rig.ops->hand(&rig.policy->view));
	memset(text, 'x', size);
	sl_policy_show(rig.policy, text, size);
	require(memchr(text, 0, size));
	if (page->resident) {
		memset(text, 'x', size);
		sl_policy_show_frame(rig.policy, &page->frame, text, size);
		require(memchr(text, 0, size));
	}
	free(text);
}

/* Mostly a reference, skewed to low pages; else anything that the core may do. */
static inline void rig_step(void)
{
	u32 number = pick(1 + pick(rig.pages));
	struct page *page = &rig.page[number];
	u32 dice = pick(200);

	if (dice < 10)
		rig_tick();
	else if (dice < 20)
		rig_clean(page);
	else if (dice < 26 && page->resident)
		rig_remove(page, false);
	else if (dice < 26)
		rig_load(number, SWAPLAB_NEVER);
	else if (dice < 29 && rig.policy->view.count)
		rig_evict();
	else if (dice < 30)
		rig_resize(1 + pick(rig.pages));
	else if (dice < 40)
		rig_show(page);
	else
		rig_refer(number, pick(4) < rig.seed % 5);
}

static inline void rig_open(const char *name, u32 frames, u32 pages, u64 seed)
{
	struct sl_policy_spec spec;
	struct sl_error why;
	int err;

	rig = (struct rig){ .name = name, .pages = pages, .seed = seed, .random = seed };
	require(!sl_policy_parse(name, &spec, &why));
	rig.ops = spec.ops;
	rig.choose = rig_choose;
	rig.page = calloc(pages, sizeof(*rig.page));
	rig.policy = sl_policy_create(&spec, frames, &err);
	require(rig.page && rig.policy);
}

static inline void rig_close(void)
{
	rig.short_of_memory = false;
	sl_policy_destroy(rig.policy);
	free(rig.page);
}

#endif /* SELFTESTS_POLICY_RIG_H */
