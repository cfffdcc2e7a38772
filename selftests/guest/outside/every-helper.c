// SPDX-License-Identifier: GPL-2.0
/*
 * A policy that calls every helper, to show that each one passes the BPF verifier. Their
 * results go into a digest that picks the victims, so a helper that acts differently in
 * BPF and in the simulator makes replay --check fail.
 */
#include <swaplab/policy.h>
#include <swaplab/random.h>

enum { DIGEST, RANDOM };
enum { LAST_PARAM = SWAPLAB_PARAMS - 1, LAST_QUEUE = SWAPLAB_QUEUES - 1 };
enum { HISTORY = SWAPLAB_HISTORIES - 1, ARRAY = SWAPLAB_ARRAYS - 1, WORDS = 3 };

static void mix(struct swaplab_policy *policy, u64 value)
{
	policy->data[DIGEST] = swaplab_hash(policy->data[DIGEST] + value);
}

/* Refuses to start unless a seed gives the numbers that it gives in every release. */
static int check_sequence(struct swaplab_policy *policy)
{
	policy->data[RANDOM] = 1;
	swaplab_repeat(64) {
		mix(policy, swaplab_random_below(&policy->data[RANDOM], 1));
		mix(policy, swaplab_random_below(&policy->data[RANDOM], 10));
		/* With this bound, half of the draws are thrown away. */
		mix(policy, swaplab_random_below(&policy->data[RANDOM], 0x80000001));
		mix(policy, swaplab_random_below(&policy->data[RANDOM], U32_MAX));
	}
	if (policy->data[DIGEST] != 0x8d602152bebd01d5)
		return -EINVAL;
	return swaplab_random(&policy->data[RANDOM]) == 0xb3b1bbb3f5ff6aee ? 0 : -EINVAL;
}

static void use_access(struct swaplab_policy *policy)
{
	mix(policy, policy->now + policy->param[LAST_PARAM]);
	mix(policy, policy->access.kind);
	mix(policy, policy->access.space + policy->access.ip);
}

static int size_array(struct swaplab_policy *policy)
{
	return swaplab_array_resize(policy, ARRAY, 3ULL * policy->frames);
}

static void use_array(struct swaplab_policy *policy, u64 key)
{
	u64 index = key % swaplab_array_length(policy, ARRAY);

	mix(policy, swaplab_array_get(policy, ARRAY, index));
	swaplab_array_set(policy, ARRAY, index, policy->data[DIGEST]);
	if (policy->now % 50 == 0)
		swaplab_array_fill(policy, ARRAY, key);
}

static void mix_frame(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	mix(policy, frame ? frame->key + swaplab_word(policy, frame, WORDS - 1) : 0);
}

static void use_cursors(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	use_access(policy);
	mix_frame(policy, swaplab_cursor(policy, 0));
	mix_frame(policy, swaplab_cursor(policy, 1));
	swaplab_cursor_set(policy, 0, frame);
	swaplab_cursor_after(policy, 1, frame);
	if (policy->now % 5 == 0)
		swaplab_cursor_clear(policy, 0);
}

static void use_index(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_word_set(policy, frame, WORDS - 1, policy->data[DIGEST]);
	mix_frame(policy, swaplab_find(policy, frame->key + 1));
	mix_frame(policy, swaplab_frame_at(policy, 1));
	mix_frame(policy, swaplab_random_frame(policy, &policy->data[RANDOM]));
}

static void use_ghosts(struct swaplab_policy *policy, u64 key)
{
	u64 seed = key, oldest = swaplab_ghost_oldest(policy, HISTORY);

	use_access(policy);
	use_array(policy, key);
	mix(policy, swaplab_ghost_newer(policy, HISTORY, oldest));
	mix(policy, swaplab_ghost_set(policy, HISTORY, oldest, policy->ticks));
	mix(policy, swaplab_ghost_value(policy, HISTORY, key));
	mix(policy, swaplab_ghost_take(policy, HISTORY, key));
	swaplab_ghost_add(policy, HISTORY, key, policy->ticks);
	swaplab_ghost_trim(policy, HISTORY, 1 + swaplab_random_below(&seed, 20));
	swaplab_ghost_expire(policy, HISTORY, policy->ticks / 2);
	mix(policy, swaplab_ghosts(policy, HISTORY));
}

static void use_queues(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct swaplab_frame *newest = swaplab_newest(policy, 0), *other;

	swaplab_push_oldest(policy, 1, frame);
	swaplab_push(policy, LAST_QUEUE, frame);
	mix(policy, swaplab_queue_of(frame) + swaplab_length(policy, LAST_QUEUE));
	swaplab_unqueue(policy, frame);
	if (newest)
		swaplab_push_before(policy, newest, frame);
	else
		swaplab_enqueue(policy, frame);
	other = swaplab_oldest(policy, 0);
	mix_frame(policy, other ? swaplab_newer(policy, other) : NULL);
	mix_frame(policy, swaplab_older(policy, frame));
}

static void take_in(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	use_queues(policy, frame);
	use_index(policy, frame);
	swaplab_rank(policy, frame, 7, 7);
	swaplab_unrank(policy, frame);
	mix(policy, swaplab_rank_of(policy, frame));
	swaplab_rank(policy, frame, 0, frame->loaded);
	mix(policy, swaplab_tie_of(policy, frame));
}

static u64 dirtiness(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	return swaplab_dirty(frame);
}

static struct swaplab_frame *choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame = swaplab_settle(policy, dirtiness);

	if (frame) {
		mix(policy, swaplab_young(frame));
		mix(policy, swaplab_test_and_clear_young(frame));
		mix(policy, swaplab_next_use(frame));
		mix(policy, swaplab_clean_later(frame));
	}
	policy->passed += clamp(policy->data[DIGEST] % 8, 2ULL, 5ULL);
	mix(policy, min(policy->ticks, 2ULL) + max(policy->ticks, 5ULL));
	if (policy->data[DIGEST] % 3 == 0)
		return swaplab_front(policy);
	if (policy->data[DIGEST] % 3 == 1)
		return swaplab_lowest(policy);
	return swaplab_ranked(policy, swaplab_random_below(&policy->data[RANDOM], policy->count));
}

#define UNUSED_4(name)                                                 \
	{ .key = name "0" }, { .key = name "1" }, { .key = name "2" }, \
	{                                                              \
		.key = name "3"                                        \
	}

static const struct swaplab_policy_ops ops = {
	.name = "every-helper",
	.params = { UNUSED_4("a"),
		    UNUSED_4("b"),
		    UNUSED_4("c"),
		    { .key = "d0" },
		    { .key = "d1" },
		    { .key = "d2" },
		    [LAST_PARAM] = { "salt", "changes every choice", 1, 0, 9 } },
	.lookup = true,
	.words = WORDS,
	.needs = SWAPLAB_NEEDS_FUTURE,
	.ranks = true,
	.init = check_sequence,
	.resize = size_array,
	.miss = use_ghosts,
	.touch = use_cursors,
	.load = take_in,
	.choose = choose,
};

SWAPLAB_POLICY(every_helper, ops);
