/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counted queues, for a policy that sorts its frames into several. A frame is
 * on at most one, which owns its link and its data[2].
 */
#ifndef _SWAPLAB_QUEUE_H
#define _SWAPLAB_QUEUE_H

#include <swaplab/policy.h>

struct swaplab_queue {
	struct list_head frames; /* the oldest first */
	const char *name; /* for display */
	u32 count;
};

void swaplab_queue_init(struct swaplab_queue *queue, const char *name);

/* Make @frame the newest of @queue, wherever it was before. */
void swaplab_queue_push(struct swaplab_queue *queue, struct swaplab_frame *frame);
/* Take @frame off its queue, if it is on one. */
void swaplab_queue_del(struct swaplab_frame *frame);
/* The queue that @frame is on, or NULL. */
struct swaplab_queue *swaplab_queue_of(struct swaplab_frame *frame);

/* NULL if @queue is empty. */
static inline struct swaplab_frame *swaplab_queue_oldest(struct swaplab_queue *queue)
{
	return swaplab_oldest(&queue->frames);
}

/* Ready-made hooks: one takes a frame off its queue, one shows that queue's name. */
void swaplab_queue_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted);
void swaplab_queue_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			      size_t size);

#endif /* _SWAPLAB_QUEUE_H */
