/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Frames in the order of a rank that the policy gives them: the lowest rank
 * first, and among equals the lowest tie. A change takes O(log n) and cannot
 * fail. A frame is in at most one heap, which owns its data[3].
 */
#ifndef _SWAPLAB_HEAP_H
#define _SWAPLAB_HEAP_H

#include <swaplab/policy.h>

struct swaplab_heap_entry {
	u64 rank;
	u64 tie;
	struct swaplab_frame *frame;
};

/**
 * struct swaplab_heap - all zero is an empty heap with no room
 * @entry: May be read: entry[0] is the lowest, the rest are in no useful order.
 * @count: The entries in use.
 * @room: The entries allocated.
 */
struct swaplab_heap {
	struct swaplab_heap_entry *entry;
	u32 count;
	u32 room;
};

/* Make room for @frames, no fewer than it holds. Returns 0, or -ENOMEM only when it grows. */
int swaplab_heap_reserve(struct swaplab_heap *heap, u32 frames);
void swaplab_heap_free(struct swaplab_heap *heap);

/* Add @frame, or move it if it is there already. */
void swaplab_heap_set(struct swaplab_heap *heap, struct swaplab_frame *frame, u64 rank, u64 tie);
/* Take @frame out, if it is there. */
void swaplab_heap_del(struct swaplab_heap *heap, struct swaplab_frame *frame);

/*
 * The lowest frame by @rank(), for ranks that depend on R or M. Those bits rise
 * unseen, so the heap holds lower bounds, and only its top is looked at: the
 * first frame found to be no higher than its bound is the true lowest. The
 * policy must lower a frame's bound whenever its rank falls. @rank() must not
 * change the heap, which must not be empty.
 */
struct swaplab_frame *swaplab_heap_settle(struct swaplab_heap *heap, struct swaplab_policy *policy,
					  u64 (*rank)(struct swaplab_policy *policy,
						      struct swaplab_frame *frame));

/* Ready-made hooks for a policy whose state starts with a heap. */
int swaplab_heap_resize(struct swaplab_policy *policy);
void swaplab_heap_exit(struct swaplab_policy *policy);
struct swaplab_frame *swaplab_heap_choose(struct swaplab_policy *policy);
void swaplab_heap_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted);

#endif /* _SWAPLAB_HEAP_H */
