// SPDX-License-Identifier: GPL-2.0
/* A binary heap. Ranks sit in the array, so that a comparison touches no frame. */
#include <swaplab/heap.h>

#define POSITION 3 /* in a frame's data: its index plus one, or 0 outside the heap */

static bool before(const struct swaplab_heap_entry *a, const struct swaplab_heap_entry *b)
{
	return a->rank != b->rank ? a->rank < b->rank : a->tie < b->tie;
}

static void put(struct swaplab_heap *heap, u32 at, const struct swaplab_heap_entry *entry)
{
	heap->entry[at] = *entry;
	entry->frame->data[POSITION] = at + 1;
}

/* Move the hole at @at up or down to where @entry belongs, and fill it. */
static void sift(struct swaplab_heap *heap, u32 at, const struct swaplab_heap_entry *entry)
{
	while (at && before(entry, &heap->entry[(at - 1) / 2])) {
		put(heap, at, &heap->entry[(at - 1) / 2]);
		at = (at - 1) / 2;
	}
	while (at < heap->count / 2) {
		u32 child = 2 * at + 1;

		if (child + 1 < heap->count && before(&heap->entry[child + 1], &heap->entry[child]))
			child++;
		if (!before(&heap->entry[child], entry))
			break;
		put(heap, at, &heap->entry[child]);
		at = child;
	}
	put(heap, at, entry);
}

int swaplab_heap_reserve(struct swaplab_heap *heap, u32 frames)
{
	struct swaplab_heap_entry *entry;

	if (frames <= heap->room && frames >= heap->room / 2)
		return 0;
	entry = swaplab_alloc(frames, sizeof(*entry));
	if (!entry)
		return frames > heap->room ? -ENOMEM : 0;
	if (heap->count)
		memcpy(entry, heap->entry, heap->count * sizeof(*entry));
	swaplab_free(heap->entry);
	heap->entry = entry;
	heap->room = frames;
	return 0;
}

void swaplab_heap_free(struct swaplab_heap *heap)
{
	swaplab_free(heap->entry);
	*heap = (struct swaplab_heap){};
}

void swaplab_heap_set(struct swaplab_heap *heap, struct swaplab_frame *frame, u64 rank, u64 tie)
{
	struct swaplab_heap_entry entry = { .rank = rank, .tie = tie, .frame = frame };
	u32 position = frame->data[POSITION];

	if (!position)
		position = ++heap->count;
	sift(heap, position - 1, &entry);
}

void swaplab_heap_del(struct swaplab_heap *heap, struct swaplab_frame *frame)
{
	u32 position = frame->data[POSITION];
	struct swaplab_heap_entry last;

	if (!position)
		return;
	frame->data[POSITION] = 0;
	last = heap->entry[--heap->count];
	if (last.frame != frame)
		sift(heap, position - 1, &last);
}

/* Each turn raises a bound, and bits can rise only so far, so the loop ends. */
struct swaplab_frame *swaplab_heap_settle(struct swaplab_heap *heap, struct swaplab_policy *policy,
					  u64 (*rank)(struct swaplab_policy *policy,
						      struct swaplab_frame *frame))
{
	for (;;) {
		struct swaplab_heap_entry top = heap->entry[0];
		u64 bound = top.rank;

		top.rank = rank(policy, top.frame);
		if (top.rank <= bound)
			return top.frame;
		sift(heap, 0, &top);
		if (heap->entry[0].frame == top.frame)
			return top.frame;
		policy->passed++;
	}
}

int swaplab_heap_resize(struct swaplab_policy *policy)
{
	return swaplab_heap_reserve(policy->state, policy->frames);
}

void swaplab_heap_exit(struct swaplab_policy *policy)
{
	swaplab_heap_free(policy->state);
}

struct swaplab_frame *swaplab_heap_choose(struct swaplab_policy *policy)
{
	struct swaplab_heap *heap = policy->state;

	return heap->entry[0].frame;
}

void swaplab_heap_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	swaplab_heap_del(policy->state, frame);
}
