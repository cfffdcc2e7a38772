// SPDX-License-Identifier: GPL-2.0
/* A policy's queues and cursors: see <swaplab/helpers.h>. */
#include "pool.h"

static struct swaplab_frame *frame_on(struct sl_queue *queue, struct list_head *link)
{
	return link == &queue->frames ? NULL : &list_entry(link, struct sl_frame, link)->view;
}

static bool is_queued(struct swaplab_policy *policy, const struct sl_frame *frame)
{
	return frame->queue != sl_policy_of(policy)->queues;
}

static void link_before(struct sl_policy *policy, u32 queue, struct list_head *newer,
			struct sl_frame *frame)
{
	swaplab_unqueue(&policy->view, &frame->view);
	list_add_tail(&frame->link, newer);
	frame->queue = queue;
	policy->queue[queue].length++;
}

void swaplab_unqueue(struct swaplab_policy *policy, struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);

	if (!is_queued(policy, frame))
		return;
	list_del(&frame->link);
	sl_policy_of(policy)->queue[frame->queue].length--;
	frame->queue = sl_policy_of(policy)->queues;
}

void swaplab_push(struct swaplab_policy *view, u32 queue, struct swaplab_frame *frame)
{
	struct sl_policy *policy = sl_policy_of(view);

	if (queue < policy->queues)
		link_before(policy, queue, &policy->queue[queue].frames, sl_frame_of(frame));
}

void swaplab_push_oldest(struct swaplab_policy *policy, u32 queue, struct swaplab_frame *frame)
{
	struct swaplab_frame *oldest = swaplab_oldest(policy, queue);

	if (oldest)
		swaplab_push_before(policy, oldest, frame);
	else
		swaplab_push(policy, queue, frame);
}

void swaplab_push_before(struct swaplab_policy *policy, struct swaplab_frame *newer,
			 struct swaplab_frame *frame)
{
	if (is_queued(policy, sl_frame_of(newer)) && newer != frame)
		link_before(sl_policy_of(policy), swaplab_queue_of(newer),
			    &sl_frame_of(newer)->link, sl_frame_of(frame));
}

u32 swaplab_queue_of(struct swaplab_frame *frame)
{
	return sl_frame_of(frame)->queue;
}

u32 swaplab_length(struct swaplab_policy *policy, u32 queue)
{
	return queue < SWAPLAB_QUEUES ? sl_policy_of(policy)->queue[queue].length : 0;
}

struct swaplab_frame *swaplab_oldest(struct swaplab_policy *policy, u32 queue)
{
	struct sl_queue *all = sl_policy_of(policy)->queue;

	return queue < SWAPLAB_QUEUES ? frame_on(&all[queue], all[queue].frames.next) : NULL;
}

struct swaplab_frame *swaplab_newest(struct swaplab_policy *policy, u32 queue)
{
	struct sl_queue *all = sl_policy_of(policy)->queue;

	return queue < SWAPLAB_QUEUES ? frame_on(&all[queue], all[queue].frames.prev) : NULL;
}

struct swaplab_frame *swaplab_newer(struct swaplab_policy *policy, struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);

	if (!is_queued(policy, frame))
		return NULL;
	return frame_on(&sl_policy_of(policy)->queue[frame->queue], frame->link.next);
}

struct swaplab_frame *swaplab_older(struct swaplab_policy *policy, struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);

	if (!is_queued(policy, frame))
		return NULL;
	return frame_on(&sl_policy_of(policy)->queue[frame->queue], frame->link.prev);
}

struct swaplab_frame *swaplab_cursor(struct swaplab_policy *policy, u32 cursor)
{
	return cursor < SWAPLAB_CURSORS ? sl_policy_of(policy)->cursor[cursor] : NULL;
}

void swaplab_cursor_set(struct swaplab_policy *view, u32 cursor, struct swaplab_frame *frame)
{
	struct sl_policy *policy = sl_policy_of(view);

	if (cursor >= SWAPLAB_CURSORS)
		return;
	policy->cursor[cursor] = frame;
	if (cursor >= policy->cursors)
		policy->cursors = cursor + 1;
}

void swaplab_cursor_after(struct swaplab_policy *policy, u32 cursor, struct swaplab_frame *frame)
{
	swaplab_cursor_set(policy, cursor, swaplab_newer(policy, frame));
}

void swaplab_cursor_clear(struct swaplab_policy *policy, u32 cursor)
{
	swaplab_cursor_set(policy, cursor, NULL);
}
