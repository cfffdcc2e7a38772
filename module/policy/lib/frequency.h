/* SPDX-License-Identifier: GPL-2.0 */
/* What lfu and mfu share: frames ranked by their references since load, ties by recency. */
#ifndef _SWAPLAB_POLICY_FREQUENCY_H
#define _SWAPLAB_POLICY_FREQUENCY_H

#include <swaplab/heap.h>

enum { SL_REFERENCES }; /* a frame's data */

struct sl_frequency {
	struct swaplab_heap heap;
	u64 now;
};

static inline void sl_frequency_count(struct swaplab_policy *policy, struct swaplab_frame *frame,
				      bool most_first)
{
	struct sl_frequency *state = policy->state;
	u64 count = ++frame->data[SL_REFERENCES];

	swaplab_heap_set(&state->heap, frame, most_first ? U64_MAX - count : count, state->now++);
}

static inline void sl_frequency_show_frame(struct swaplab_policy *policy,
					   struct swaplab_frame *frame, char *buf, size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[SL_REFERENCES]);
}

#endif /* _SWAPLAB_POLICY_FREQUENCY_H */
