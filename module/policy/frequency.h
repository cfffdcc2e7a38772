/* SPDX-License-Identifier: GPL-2.0 */
/* What lfu and mfu share: frames ranked by their references since load, ties by recency. */
#ifndef _SWAPLAB_POLICY_FREQUENCY_H
#define _SWAPLAB_POLICY_FREQUENCY_H

#include <swaplab/policy.h>

enum { NOW }; /* the policy's data */
enum { REFERENCES }; /* a frame's */

static inline void frequency_count(struct swaplab_policy *policy, struct swaplab_frame *frame,
				   bool most_first)
{
	u64 count = ++frame->data[REFERENCES];

	swaplab_rank(policy, frame, most_first ? U64_MAX - count : count, policy->data[NOW]++);
}

static inline void frequency_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
					char *buf, size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[REFERENCES]);
}

#endif /* _SWAPLAB_POLICY_FREQUENCY_H */
