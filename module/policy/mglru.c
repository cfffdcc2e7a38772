// SPDX-License-Identifier: GPL-2.0
/*
 * A model of how Linux 6.12's multi-generational LRU reclaims a cgroup's mapped
 * anonymous pages. The functions have the names of those in mm/vmscan.c.
 *
 * A page joins the youngest generation when it is loaded or found used, and victims
 * come from the oldest, so the generations are a coarse order of last use. Finding one
 * page's R through the reverse map is dear, and reading a run of PTEs is cheap. So aging
 * walks whole page tables before it opens a new generation, though only those that a
 * filter names as busy, and eviction looks around each used page that it meets.
 *
 * Linux frees a whole batch at once. Here those pages wait in FREED, out of the model's
 * sight, and each miss takes one. Tiers are left out, since all these pages are in the first.
 */
#include <swaplab/policy.h>

#define DEF_PRIORITY 12
#define PTRS_PER_PTE 512ULL
#define MAX_GENERATIONS 12
#define MAX_RECLAIM_RETRIES 16

enum { GENERATIONS, BATCH, LOOK_AROUND, WALK, FILTER }; /* parameters */
enum { FREED, ISOLATED, FIRST_GENERATION }; /* queues */
/* Histories 0 and 1 take turns as the filter. They have the young PTEs of each page table. */
/*
 * The policy's data: the oldest and the youngest generation, and the state of a reclaim. The BPF
 * verifier would follow local counters through each of their values.
 */
enum { MIN_SEQ, MAX_SEQ, YOUNG_LEFT, PRIORITY, RETRIES };

static u32 generation(struct swaplab_policy *policy, u64 seq)
{
	return FIRST_GENERATION + seq % policy->param[GENERATIONS];
}

static u32 youngest(struct swaplab_policy *policy)
{
	return generation(policy, policy->data[MAX_SEQ]);
}

static u64 nr_gens(struct swaplab_policy *policy)
{
	return policy->data[MAX_SEQ] - policy->data[MIN_SEQ] + 1;
}

/* The youngest generations, which give no victims. */
static u64 min_nr_gens(struct swaplab_policy *policy)
{
	return max(policy->param[GENERATIONS] - 2, 1ULL);
}

static u64 nr_pages(struct swaplab_policy *policy)
{
	return policy->count - swaplab_length(policy, FREED);
}

static bool suitable_to_scan(u64 total, u64 young)
{
	return young * 8 >= total;
}

static u64 young_ptes(struct swaplab_policy *policy, u32 filter, u64 table)
{
	u64 young = swaplab_ghost_value(policy, filter, table);

	return young == SWAPLAB_NEVER ? 0 : young;
}

/* If @frame has been used, clear its R and have it in the youngest generation. */
static bool promote_if_young(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (!policy->data[YOUNG_LEFT] || !swaplab_test_and_clear_young(frame))
		return false;
	policy->data[YOUNG_LEFT]--;
	if (swaplab_queue_of(frame) != youngest(policy))
		swaplab_push(policy, youngest(policy), frame);
	return true;
}

/* Linux only labels the pages, and sorts them later, into much the same order. */
static void walk_generation(struct swaplab_policy *policy, u32 queue)
{
	u64 seq = policy->data[MAX_SEQ];
	bool everywhere = !policy->param[FILTER] || seq < policy->param[GENERATIONS];
	u32 filter = seq % 2, next = !filter;

	swaplab_repeat(swaplab_length(policy, queue)) {
		struct swaplab_frame *frame = swaplab_oldest(policy, queue);
		u64 table;

		if (!frame)
			break;
		swaplab_push(policy, queue, frame);
		table = frame->key / PTRS_PER_PTE;
		if (!everywhere &&
		    !suitable_to_scan(PTRS_PER_PTE, young_ptes(policy, filter, table)))
			continue;
		if (promote_if_young(policy, frame))
			swaplab_ghost_add(policy, next, table, young_ptes(policy, next, table) + 1);
		policy->passed++;
	}
}

static void inc_max_seq(struct swaplab_policy *policy)
{
	u64 seq = policy->data[MIN_SEQ];

	if (policy->param[WALK]) {
		walk_generation(policy, youngest(policy));
		swaplab_repeat(nr_gens(policy) - 1)
			walk_generation(policy, generation(policy, seq++));
	}
	swaplab_ghost_trim(policy, policy->data[MAX_SEQ] % 2, 0);
	policy->data[MAX_SEQ]++;
}

static void look_around(struct swaplab_policy *policy, u64 key)
{
	u64 width = policy->param[LOOK_AROUND], index = key % PTRS_PER_PTE, young = 1;
	u64 start = index - min(index, width / 2);
	u64 at = key - index + min(start, PTRS_PER_PTE - width);

	swaplab_repeat(width) {
		struct swaplab_frame *frame = at == key ? NULL : swaplab_find(policy, at);

		if (frame && swaplab_queue_of(frame) != FREED) {
			young += promote_if_young(policy, frame);
			policy->passed++;
		}
		at++;
	}
	if (width && suitable_to_scan(width, young))
		swaplab_ghost_add(policy, policy->data[MAX_SEQ] % 2, key / PTRS_PER_PTE,
				  PTRS_PER_PTE);
}

/* Returns how many pages it took from the oldest generation, but at least 1. */
static u64 evict_folios(struct swaplab_policy *policy)
{
	u32 oldest = generation(policy, policy->data[MIN_SEQ]), isolated;
	struct swaplab_frame *frame;

	swaplab_repeat(policy->param[BATCH]) {
		frame = swaplab_oldest(policy, oldest);
		if (!frame)
			break;
		swaplab_push(policy, ISOLATED, frame);
	}
	while (nr_gens(policy) > min_nr_gens(policy) &&
	       !swaplab_length(policy, generation(policy, policy->data[MIN_SEQ])) &&
	       SWAPLAB_MAY_LOOP)
		policy->data[MIN_SEQ]++;

	isolated = swaplab_length(policy, ISOLATED);
	swaplab_repeat(isolated) {
		frame = swaplab_oldest(policy, ISOLATED);
		if (!frame)
			break;
		if (promote_if_young(policy, frame)) {
			look_around(policy, frame->key);
			policy->passed++;
		} else {
			swaplab_push(policy, FREED, frame);
		}
	}
	return isolated ?: 1;
}

/* With one generation to evict from, age early if it is small or the youngest is large. */
static bool should_run_aging(struct swaplab_policy *policy)
{
	u64 young = swaplab_length(policy, youngest(policy)), least = min_nr_gens(policy);
	u64 old = swaplab_length(policy, generation(policy, policy->data[MIN_SEQ]));

	if (nr_gens(policy) == policy->param[GENERATIONS])
		return false;
	return nr_gens(policy) == least || young * least > nr_pages(policy) ||
	       old * (least + 2) < nr_pages(policy);
}

/* A cgroup's pass does not stop when it has freed enough. */
static void shrink_lruvec(struct swaplab_policy *policy, u32 priority)
{
	u64 scanned = 0;

	do {
		if (priority < DEF_PRIORITY && should_run_aging(policy)) {
			inc_max_seq(policy);
			break;
		}
		if (nr_gens(policy) == min_nr_gens(policy) || !(nr_pages(policy) >> priority))
			break;
		scanned += evict_folios(policy);
	} while (nr_gens(policy) > min_nr_gens(policy) && scanned < nr_pages(policy) >> priority &&
		 SWAPLAB_MAY_LOOP);
}

static void try_to_free_pages(struct swaplab_policy *policy)
{
	policy->data[PRIORITY] = DEF_PRIORITY;
	do {
		shrink_lruvec(policy, policy->data[PRIORITY]);
	} while (policy->data[PRIORITY]-- &&
		 2 * swaplab_length(policy, FREED) < policy->param[BATCH] && SWAPLAB_MAY_LOOP);
}

static struct swaplab_frame *mglru_hand(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame = swaplab_oldest(policy, FREED);
	u64 seq = policy->data[MIN_SEQ];

	while (!frame && seq <= policy->data[MAX_SEQ] && SWAPLAB_MAY_LOOP)
		frame = swaplab_oldest(policy, generation(policy, seq++));
	return frame;
}

static struct swaplab_frame *mglru_choose(struct swaplab_policy *policy)
{
	/* More young pages than that mean that other threads keep setting R. */
	policy->data[YOUNG_LEFT] = policy->count;
	policy->data[RETRIES] = MAX_RECLAIM_RETRIES;
	while (!swaplab_length(policy, FREED) && policy->data[RETRIES]-- && SWAPLAB_MAY_LOOP)
		try_to_free_pages(policy);
	return mglru_hand(policy);
}

static int mglru_init(struct swaplab_policy *policy)
{
	policy->data[MAX_SEQ] = policy->param[GENERATIONS] - 1;
	return 0;
}

static void mglru_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, youngest(policy), frame);
}

/* How many generations older than the youngest it is. */
static void mglru_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			     size_t size)
{
	u32 queue = swaplab_queue_of(frame), ring = policy->param[GENERATIONS];

	if (queue != FREED)
		scnprintf(buf, size, "age=%u", (youngest(policy) + ring - queue) % ring);
}

static void mglru_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	scnprintf(buf, size, "min_seq=%llu max_seq=%llu", policy->data[MIN_SEQ],
		  policy->data[MAX_SEQ]);
}

static const struct swaplab_policy_ops mglru_ops = {
	.name = "mglru",
	.help = "a model of Linux 6.12's multi-generational LRU, for anonymous pages",
	.group = "linux",
	.params = {
		[GENERATIONS] = { "generations", "the most generations", 4, 2, MAX_GENERATIONS },
		[BATCH] = { "batch", "the pages that eviction takes at a time", 64, 1, 4096 },
		[LOOK_AROUND] = { "look_around", "the PTEs that are read around a used page",
				  64, 0, PTRS_PER_PTE },
		[WALK] = { "walk", "whether aging walks the page tables", 1, 0, 1 },
		[FILTER] = { "filter", "whether that walk skips tables with few used pages",
			     1, 0, 1 },
	},
	.queues = { [FREED] = "freed" },
	.lookup = true,
	.init = mglru_init,
	.load = mglru_load,
	.choose = mglru_choose,
	.hand = mglru_hand,
	.show_frame = mglru_show_frame,
	.show = mglru_show,
};

SWAPLAB_POLICY(mglru, mglru_ops);
