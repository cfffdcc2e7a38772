// SPDX-License-Identifier: GPL-2.0
/*
 * The policies find their victims by short cuts. Here each must agree, victim
 * for victim, with a model that follows its definition to the letter.
 */
#include <kselftest_harness.h>

#include "policy/rig.h"

#define SEEDS 40
#define STEPS 4000
#define MAX_PAGES 600

struct rank {
	u64 first, second, third;
};

static struct rank (*rank_of)(const struct page *page);
static u64 compared;

static struct rank nru_rank(const struct page *page)
{
	return (struct rank){ page->young, page->dirty, page->frame.view.loaded };
}

static struct rank nfu_rank(const struct page *page)
{
	return (struct rank){ page->young_ticks + page->young, page->frame.view.loaded, 0 };
}

static struct rank aging_rank(const struct page *page)
{
	return (struct rank){ page->young, page->history >> (64 - rig.policy->view.param[0]),
			      page->frame.view.loaded };
}

static struct rank opt_rank(const struct page *page)
{
	return (struct rank){ ~page->next_use, page->next_use == SWAPLAB_NEVER && page->dirty,
			      ~page->frame.view.loaded };
}

static struct rank lfu_rank(const struct page *page)
{
	return (struct rank){ page->references, page->last_use, 0 };
}

static struct rank mfu_rank(const struct page *page)
{
	return (struct rank){ ~page->references, page->last_use, 0 };
}

static bool lower(struct rank a, struct rank b)
{
	if (a.first != b.first)
		return a.first < b.first;
	return a.second != b.second ? a.second < b.second : a.third < b.third;
}

static struct page *choose_lowest(void)
{
	struct page *victim = rig_choose();

	for (u32 i = 0; i < rig.pages; i++)
		require(!rig.page[i].resident || !lower(rank_of(&rig.page[i]), rank_of(victim)));
	compared++;
	return victim;
}

/* A copy of the ring, starting at the hand. */
static void copy_ring(struct page *ring)
{
	struct swaplab_policy *policy = &rig.policy->view;
	struct swaplab_frame *at = rig.ops->hand(policy);

	for (u32 i = 0; i < policy->count; i++) {
		ring[i] = *page_of(at);
		at = swaplab_newer(policy, at) ?: swaplab_front(policy);
	}
}

static struct page *enhanced_round(struct page *ring)
{
	struct page *noted = NULL;

	for (struct page *page = ring; page < ring + rig.policy->view.count; page++) {
		if (!page->young && !page->dirty)
			return page;
		if (!noted && !page->young)
			noted = page;
		if (!noted)
			page->young = false;
	}
	return noted;
}

static struct page *choose_enhanced(void)
{
	static struct page ring[MAX_PAGES];
	struct page *expected, *victim;

	copy_ring(ring);
	expected = enhanced_round(ring) ?: enhanced_round(ring);
	victim = rig_choose();
	require(expected && victim->frame.view.key == expected->frame.view.key);
	for (u32 i = 0; i < rig.policy->view.count; i++)
		require(rig.page[ring[i].frame.view.key].young == ring[i].young);
	compared++;
	return victim;
}

/* Returns how many victims were compared. */
static u64 compare(const char *name, struct page *(*choose)(void))
{
	compared = 0;
	for (u32 seed = 1; seed <= SEEDS; seed++) {
		u32 frames = seed <= 20 ? 1 + seed / 2 : 2 * seed;

		rig_open(name, frames, 3 * frames, seed);
		rig.choose = choose;
		for (u32 step = 0; step < STEPS; step++)
			rig_step();
		rig_close();
	}
	return compared;
}

TEST(ranked_policies_take_the_lowest)
{
	static const struct {
		const char *name;
		struct rank (*rank)(const struct page *page);
	} models[] = {
		{ "nru", nru_rank },
		{ "nfu", nfu_rank },
		{ "aging", aging_rank },
		{ "aging:bits=1", aging_rank },
		{ "aging:bits=63", aging_rank },
		{ "opt", opt_rank },
		{ "lfu", lfu_rank },
		{ "mfu", mfu_rank },
	};

	for (u32 i = 0; i < ARRAY_SIZE(models); i++) {
		rank_of = models[i].rank;
		EXPECT_GT(compare(models[i].name, choose_lowest), 10000ULL);
	}
}

TEST(enhanced_clock_takes_what_a_full_round_would)
{
	EXPECT_GT(compare("enhanced-clock", choose_enhanced), 10000ULL);
}

/* LIRS as in its paper, with the stack and the queue as arrays of pages, the oldest first. */
struct order {
	u32 page[MAX_PAGES];
	u32 count;
};

static struct lirs_model {
	struct order stack, queue;
	enum { ABSENT, HIR, LIR } status[MAX_PAGES];
	u32 frames, lir_share, lirs, max_ghosts, last;
} model;

static bool take(struct order *order, u32 page)
{
	u32 kept = 0, count = order->count;

	for (u32 i = 0; i < count; i++)
		if (order->page[i] != page)
			order->page[kept++] = order->page[i];
	order->count = kept;
	return kept < count;
}

static void prune_stack(void)
{
	struct order *stack = &model.stack;
	u32 ghosts = 0;

	while (stack->count && model.status[stack->page[0]] != LIR)
		take(stack, stack->page[0]);
	for (u32 i = stack->count; i--;)
		if (model.status[stack->page[i]] == ABSENT && ++ghosts > model.max_ghosts)
			take(stack, stack->page[i]);
}

static void make_hir(u32 page)
{
	model.status[page] = HIR;
	model.queue.page[model.queue.count++] = page;
}

static void lirs_refer(u32 page)
{
	bool on_stack;

	if (page == model.last)
		return;
	model.last = page;
	if (model.status[page] == ABSENT && model.lirs + model.queue.count == model.frames) {
		model.status[model.queue.page[0]] = ABSENT;
		take(&model.queue, model.queue.page[0]);
	}
	take(&model.queue, page);
	on_stack = take(&model.stack, page);
	model.stack.page[model.stack.count++] = page;
	if (on_stack || model.lirs < model.lir_share) {
		model.lirs += model.status[page] != LIR;
		model.status[page] = LIR;
	} else {
		make_hir(page);
	}
	if (model.lirs > model.lir_share) {
		make_hir(model.stack.page[0]);
		model.lirs--;
	}
	prune_stack();
}

/* Returns the number of references after which the two held the same pages. */
static u32 compare_lirs(const char *name, u32 frames)
{
	u32 step = 0, hir = max(2U, frames / 100);

	rig_open(name, frames, min(8 * frames, (u32)MAX_PAGES), frames);
	model = (struct lirs_model){
		.frames = frames,
		.lir_share = frames - min(frames, hir),
		.max_ghosts = rig.policy->view.param[0] * frames ?: U32_MAX,
		.last = U32_MAX,
	};
	for (bool same = true; same && step < STEPS; step += same) {
		u32 page = pick(1 + pick(rig.pages));

		rig_refer(page, false);
		lirs_refer(page);
		for (u32 i = 0; i < rig.pages; i++)
			same &= rig.page[i].resident == (model.status[i] != ABSENT);
	}
	rig_close();
	return step;
}

TEST(lirs_holds_what_a_real_stack_would)
{
	static const char *const names[] = { "lirs", "lirs:history=0", "lirs:history=1" };
	static const u32 sizes[] = { 1, 2, 3, 4, 5, 8, 20, 50, 300 };

	for (u32 i = 0; i < ARRAY_SIZE(names); i++) {
		for (u32 j = 0; j < ARRAY_SIZE(sizes); j++) {
			EXPECT_EQ((u32)STEPS, compare_lirs(names[i], sizes[j]))
			TH_LOG("%s with %u frames", names[i], sizes[j]);
		}
	}
}

TEST_HARNESS_MAIN
