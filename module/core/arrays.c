// SPDX-License-Identifier: GPL-2.0
/* A policy's arrays: see <swaplab/helpers.h>. */
#include "pool.h"

#define MAX_WORDS BIT_ULL(20)
#define MAX_WORDS_PER_FRAME 64ULL

int swaplab_array_resize(struct swaplab_policy *policy, u32 array, u64 length)
{
	struct sl_array *old, new = { .length = length };

	if (array >= SWAPLAB_ARRAYS)
		return -EINVAL;
	old = &sl_policy_of(policy)->array[array];
	if (length == old->length)
		return 0;
	if (length > max(MAX_WORDS, MAX_WORDS_PER_FRAME * policy->frames))
		return -ENOMEM;
	new.word = length ? swaplab_alloc(length, sizeof(u64)) : NULL;
	if (!new.word && length > old->length)
		return -ENOMEM;

	/* With no memory for a smaller one, it keeps what it has. */
	if (!new.word && length) {
		old->length = length;
		return 0;
	}
	if (length && old->length)
		memcpy(new.word, old->word, min(length, old->length) * sizeof(u64));
	swaplab_free(old->word);
	*old = new;
	return 0;
}

u64 swaplab_array_length(struct swaplab_policy *policy, u32 array)
{
	return array < SWAPLAB_ARRAYS ? sl_policy_of(policy)->array[array].length : 0;
}

u64 swaplab_array_get(struct swaplab_policy *policy, u32 array, u64 index)
{
	if (index >= swaplab_array_length(policy, array))
		return 0;
	return sl_policy_of(policy)->array[array].word[index];
}

void swaplab_array_set(struct swaplab_policy *policy, u32 array, u64 index, u64 value)
{
	if (index < swaplab_array_length(policy, array))
		sl_policy_of(policy)->array[array].word[index] = value;
}

void swaplab_array_fill(struct swaplab_policy *policy, u32 array, u64 value)
{
	for (u64 left = swaplab_array_length(policy, array); left; left--)
		sl_policy_of(policy)->array[array].word[left - 1] = value;
}
