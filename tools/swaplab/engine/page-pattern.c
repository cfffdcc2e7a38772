// SPDX-License-Identifier: GPL-2.0
#include "engine/page-pattern.h"

#define WORDS (PAGE_BYTES / 8)
#define ODD 0x9e3779b97f4a7c15ULL

static u64 first_word(u32 page, u32 writes)
{
	return writes ? ((u64)page << 32 | writes) * ODD : 0;
}

static int wrong_byte(int word, u64 difference)
{
	return word * 8 + __builtin_ctzll(difference) / 8;
}

int pattern_access(u64 *words, u32 page, u32 *writes, bool write, bool whole)
{
	u64 step = *writes ? first_word(page, 1) : 0, expected = first_word(page, *writes), found;

	/* A write must fault as one, which an exchange does not on arm64 or in an emulator. */
	if (write)
		__atomic_store_n(&words[WORDS - 1], step * (WORDS - 1), __ATOMIC_RELAXED);
	__atomic_signal_fence(__ATOMIC_SEQ_CST);
	found = __atomic_load_n(words, __ATOMIC_RELAXED);
	if (write)
		__atomic_store_n(words, first_word(page, ++*writes), __ATOMIC_RELAXED);
	if (found != expected)
		return wrong_byte(0, found ^ expected);

	for (int i = 1; whole && i < WORDS; i++)
		if (words[i] != step * i)
			return wrong_byte(i, words[i] ^ (step * i));

	if (write && *writes == 1)
		for (int i = 1; i < WORDS; i++)
			words[i] = first_word(page, 1) * i;
	return PATTERN_OK;
}
