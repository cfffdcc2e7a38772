// SPDX-License-Identifier: GPL-2.0
/*
 * A policy's frames by key and by number, and their words: see <swaplab/helpers.h>. They
 * are the members of one packed array, and on the chains of a hash table. Member 0 is the
 * end of every chain. Nothing of this is in the frame, so other policies do not pay for it.
 */
#include "pool.h"

#define MAX_BUCKETS BIT(30)

struct sl_member {
	u64 key;
	struct swaplab_frame *frame;
	u32 chain; /* the next in its bucket */
};

static u32 *first_in_bucket(const struct sl_index *index, u64 key)
{
	return &index->bucket[sl_hash_key(key) & (index->buckets - 1)];
}

/* Where the number of @frame is kept, or the 0 that ends its chain. */
static u32 *find_member(const struct sl_index *index, const struct swaplab_frame *frame)
{
	u32 *at = first_in_bucket(index, frame->key);

	while (*at && index->member[*at].frame != frame)
		at = &index->member[*at].chain;
	return at;
}

static u64 *words_at(const struct sl_policy *policy, u32 number)
{
	return &policy->index.words[(size_t)number * policy->ops->words];
}

static void append_member(struct sl_index *index, struct swaplab_frame *frame)
{
	u32 *first = first_in_bucket(index, frame->key);

	index->member[++index->count] = (struct sl_member){ frame->key, frame, *first };
	*first = index->count;
}

void sl_index_add(struct sl_policy *policy, struct swaplab_frame *frame)
{
	if (policy->index.count == policy->index.room)
		return;
	append_member(&policy->index, frame);
	for (u32 word = 0; word < policy->ops->words; word++)
		words_at(policy, policy->index.count)[word] = 0;
}

/* The last member fills the gap. */
void sl_index_remove(struct sl_policy *policy, struct swaplab_frame *frame)
{
	struct sl_index *index = &policy->index;
	u32 *at = find_member(index, frame), gap = *at, last = index->count;

	if (!gap)
		return;
	*at = index->member[gap].chain;
	index->count--;
	if (gap == last)
		return;
	*find_member(index, index->member[last].frame) = gap;
	index->member[gap] = index->member[last];
	for (u32 word = 0; word < policy->ops->words; word++)
		words_at(policy, gap)[word] = words_at(policy, last)[word];
}

int sl_index_reserve(struct sl_policy *policy, u32 frames)
{
	struct sl_index *old = &policy->index, fresh = { .room = frames, .buckets = 1 };
	size_t row = policy->ops->words * sizeof(u64);

	if (frames <= old->room && frames >= old->room / 2)
		return 0;
	while (fresh.buckets / 2 < frames && fresh.buckets < MAX_BUCKETS)
		fresh.buckets *= 2;
	fresh.member = swaplab_alloc(frames + 1UL, sizeof(*fresh.member));
	fresh.bucket = swaplab_alloc(fresh.buckets, sizeof(*fresh.bucket));
	fresh.words = row ? swaplab_alloc(frames + 1UL, row) : NULL;
	if (!fresh.member || !fresh.bucket || (row && !fresh.words)) {
		sl_index_free(&fresh);
		return frames > old->room ? -ENOMEM : 0;
	}

	while (fresh.count < old->count)
		append_member(&fresh, old->member[fresh.count + 1].frame);
	if (row && old->count)
		memcpy(fresh.words, old->words, (old->count + 1UL) * row);
	sl_index_free(old);
	*old = fresh;
	return 0;
}

void sl_index_free(struct sl_index *index)
{
	swaplab_free(index->member);
	swaplab_free(index->bucket);
	swaplab_free(index->words);
}

struct swaplab_frame *swaplab_find(struct swaplab_policy *policy, u64 key)
{
	const struct sl_index *index = &sl_policy_of(policy)->index;
	u32 number = index->count ? *first_in_bucket(index, key) : 0;

	while (number && index->member[number].key != key)
		number = index->member[number].chain;
	return number ? index->member[number].frame : NULL;
}

struct swaplab_frame *swaplab_frame_at(struct swaplab_policy *policy, u32 number)
{
	const struct sl_index *index = &sl_policy_of(policy)->index;

	return number < index->count ? index->member[number + 1].frame : NULL;
}

static u64 *find_word(const struct sl_policy *policy, const struct swaplab_frame *frame, u32 word)
{
	u32 number = word < policy->ops->words ? *find_member(&policy->index, frame) : 0;

	return number ? &words_at(policy, number)[word] : NULL;
}

u64 swaplab_word(struct swaplab_policy *policy, struct swaplab_frame *frame, u32 word)
{
	const u64 *at = find_word(sl_policy_of(policy), frame, word);

	return at ? *at : 0;
}

void swaplab_word_set(struct swaplab_policy *policy, struct swaplab_frame *frame, u32 word,
		      u64 value)
{
	u64 *at = find_word(sl_policy_of(policy), frame, word);

	if (at)
		*at = value;
}
