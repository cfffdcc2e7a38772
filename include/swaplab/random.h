/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeded random numbers that are the same in the kernel and in the simulator:
 * Steele, Lea and Flood's SplitMix64. The state is a u64, and any seed will do.
 */
#ifndef _SWAPLAB_RANDOM_H
#define _SWAPLAB_RANDOM_H

#include <swaplab/policy.h>

/* Every bit of the result depends on every bit of @value. */
static inline u64 swaplab_hash(u64 value)
{
	value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL;
	value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL;
	return value ^ (value >> 31);
}

static inline u64 swaplab_random(u64 *state)
{
	*state += 0x9e3779b97f4a7c15ULL;
	return swaplab_hash(*state);
}

/*
 * Uniform from 0 to @bound - 1, where @bound is at least 1. The few draws that would
 * favour low results are thrown away, in a loop that the BPF verifier accepts.
 */
static inline u32 swaplab_random_below(u64 *state, u32 bound)
{
	u32 unfair = -bound % bound;
	u32 draw;

	do {
		draw = swaplab_random(state) >> 32;
	} while (draw < unfair && SWAPLAB_MAY_LOOP);
	return draw % bound;
}

/* Each with equal chance, or NULL if the policy has none. It needs &swaplab_policy_ops.lookup. */
static inline struct swaplab_frame *swaplab_random_frame(struct swaplab_policy *policy, u64 *state)
{
	u32 count = policy->count;

	return count ? swaplab_frame_at(policy, swaplab_random_below(state, count)) : NULL;
}

#endif /* _SWAPLAB_RANDOM_H */
