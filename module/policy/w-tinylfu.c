// SPDX-License-Identifier: GPL-2.0
/*
 * Einziger, Friedman and Manes's W-TinyLFU. Most policies admit every page, even at
 * the cost of a better one. Here a page that leaves a small lru window may enter the
 * main slru only if it has been used more often than the page that it would evict.
 * References are counted for all pages, resident or not, and every count is halved
 * from time to time, so that old favourites fade and rare pages are forgotten.
 *
 * The counts are exact, where the paper has a sketch. Each is stored with the period
 * in which it was written, and is halved when it is read, so no reference has to wait
 * for a pass over them all.
 */
#include <swaplab/policy.h>

#define TALLY_PER_FRAME 10ULL
#define PERIOD_BITS 8

enum { WINDOW, PROBATION, PROTECTED }; /* queues */
enum { COUNTS }; /* histories: the pages that have a count, the stalest first */
enum { TALLY, PERIOD }; /* the policy's data */

static u32 main_share(struct swaplab_policy *policy)
{
	return 99ULL * policy->frames / 100;
}

static u8 halvings_due(struct swaplab_policy *policy, u64 stored)
{
	return policy->data[PERIOD] - stored;
}

static u64 count_of(struct swaplab_policy *policy, u64 key)
{
	u64 stored = swaplab_ghost_value(policy, COUNTS, key);
	u8 due = halvings_due(policy, stored);

	return stored == SWAPLAB_NEVER || due >= 64 ? 0 : stored >> PERIOD_BITS >> due;
}

static void set_count(struct swaplab_policy *policy, u64 key, u64 count)
{
	if (count)
		swaplab_ghost_add(policy, COUNTS, key,
				  count << PERIOD_BITS | (u8)policy->data[PERIOD]);
	else
		swaplab_ghost_take(policy, COUNTS, key);
}

static void count_reference(struct swaplab_policy *policy, u64 key)
{
	set_count(policy, key, count_of(policy, key) + 1);
	if (++policy->data[TALLY] >= TALLY_PER_FRAME * policy->frames) {
		policy->data[TALLY] /= 2;
		policy->data[PERIOD]++;
	}

	/* Drop the counts that have reached 0. A period has a reference for every two counts. */
	for (int i = 0; i < 2 && swaplab_ghosts(policy, COUNTS); i++) {
		u64 stalest = swaplab_ghost_oldest(policy, COUNTS);

		if (!halvings_due(policy, swaplab_ghost_value(policy, COUNTS, stalest)))
			break;
		set_count(policy, stalest, count_of(policy, stalest));
	}
}

/* Move what @queue has beyond its @share to probation. */
static void overflow(struct swaplab_policy *policy, u32 queue, u32 share)
{
	swaplab_repeat(policy->count) {
		struct swaplab_frame *oldest = swaplab_oldest(policy, queue);

		if (!oldest || swaplab_length(policy, queue) <= share)
			break;
		swaplab_push(policy, PROBATION, oldest);
	}
}

static int tinylfu_balance(struct swaplab_policy *policy)
{
	overflow(policy, WINDOW, policy->frames - main_share(policy));
	overflow(policy, PROTECTED, 4ULL * main_share(policy) / 5);
	return 0;
}

static void tinylfu_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, WINDOW, frame);
	tinylfu_balance(policy);
}

static void tinylfu_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	count_reference(policy, frame->key);
	swaplab_push(policy, swaplab_queue_of(frame) == WINDOW ? WINDOW : PROTECTED, frame);
	tinylfu_balance(policy);
}

static struct swaplab_frame *tinylfu_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *candidate = swaplab_oldest(policy, WINDOW);
	struct swaplab_frame *victim = swaplab_oldest(policy, PROBATION) ?:
					       swaplab_oldest(policy, PROTECTED);

	if (!victim)
		return candidate;
	if (!candidate || swaplab_length(policy, WINDOW) < policy->frames - main_share(policy))
		return victim;
	policy->passed++;
	if (count_of(policy, candidate->key) <= count_of(policy, victim->key))
		return candidate;
	swaplab_push(policy, PROBATION, candidate);
	return victim;
}

static void tinylfu_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
			       char *buf, size_t size)
{
	scnprintf(buf, size, "%llu", count_of(policy, frame->key));
}

static const struct swaplab_policy_ops tinylfu_ops = {
	.name = "w-tinylfu",
	.help = "a page gets past a small lru window only if it is used more often than its victim",
	.group = "scan-resistant",
	.queues = { [WINDOW] = "window", [PROBATION] = "probation", [PROTECTED] = "protected" },
	.histories = { [COUNTS] = "counts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.resize = tinylfu_balance,
	.miss = count_reference,
	.load = tinylfu_load,
	.touch = tinylfu_touch,
	.choose = tinylfu_choose,
	.show_frame = tinylfu_show_frame,
};

SWAPLAB_POLICY(w_tinylfu, tinylfu_ops);
