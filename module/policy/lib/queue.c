// SPDX-License-Identifier: GPL-2.0
#include <swaplab/queue.h>

#define QUEUE 2 /* in a frame's data: the address of its queue, or 0 */

void swaplab_queue_init(struct swaplab_queue *queue, const char *name)
{
	INIT_LIST_HEAD(&queue->frames);
	queue->name = name;
	queue->count = 0;
}

struct swaplab_queue *swaplab_queue_of(struct swaplab_frame *frame)
{
	return (struct swaplab_queue *)(unsigned long)frame->data[QUEUE];
}

void swaplab_queue_del(struct swaplab_frame *frame)
{
	struct swaplab_queue *queue = swaplab_queue_of(frame);

	if (!queue)
		return;
	list_del(&frame->link);
	queue->count--;
	frame->data[QUEUE] = 0;
}

void swaplab_queue_push(struct swaplab_queue *queue, struct swaplab_frame *frame)
{
	swaplab_queue_del(frame);
	list_add_tail(&frame->link, &queue->frames);
	queue->count++;
	frame->data[QUEUE] = (unsigned long)queue;
}

void swaplab_queue_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	swaplab_queue_del(frame);
}

void swaplab_queue_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			      size_t size)
{
	struct swaplab_queue *queue = swaplab_queue_of(frame);

	scnprintf(buf, size, "%s", queue ? queue->name : "");
}
