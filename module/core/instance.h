/* SPDX-License-Identifier: GPL-2.0 */
/* A running policy, with the data structures that the core keeps for it. */
#ifndef _SWAPLAB_CORE_INSTANCE_H
#define _SWAPLAB_CORE_INSTANCE_H

#include "registry.h"

struct sl_fault;
struct sl_frame;

struct sl_queue {
	struct list_head frames; /* the oldest first */
	u32 length;
};

struct sl_ranks {
	struct sl_rank *heap;
	u32 count, room;
	bool root_is_empty; /* the first place of @heap, which @count still includes */
};

/* All zero is an empty one. */
struct sl_history {
	struct sl_ghost *ghost;
	u32 *bucket;
	u32 count, room;
	u32 spare;
};

/* All zero is that of a policy with no lookup and no words. */
struct sl_index {
	struct sl_member *member;
	u64 *words;
	u32 *bucket;
	u32 count, room, buckets;
};

struct sl_array {
	u64 *word;
	u64 length;
};

enum sl_mistake { SL_NO_VICTIM, SL_NOT_RESIDENT, SL_PINNED_VICTIM, SL_LOST_GHOST, SL_NO_INSTANCE };

struct sl_policy {
	struct swaplab_policy view;
	const struct swaplab_policy_ops *ops;
	bool external;
	bool lost_ghost; /* since its last victim, for want of memory */
	u8 needs; /* as init() left it */
	u8 mistakes; /* a bit for each kind that has been logged */
	u8 queues; /* how many it has, and so what it calls SWAPLAB_NO_QUEUE */
	u8 cursors; /* those from this one on have never been set */
	struct sl_ranks ranks;
	struct sl_index index;
	struct swaplab_frame *cursor[SWAPLAB_CURSORS];
	struct sl_queue queue[SWAPLAB_QUEUES];
	struct sl_history history[SWAPLAB_HISTORIES];
	struct sl_array array[SWAPLAB_ARRAYS];
	struct swaplab_frame *answer; /* of a BPF program */
	const struct sl_fault *fault; /* while a prefetcher is told of one */
	u32 reach; /* of a prefetcher */
	u64 state[];
};

static inline struct sl_policy *sl_policy_of(struct swaplab_policy *view)
{
	return container_of(view, struct sl_policy, view);
}

/* Whether it must see a trace's own page numbers. A built-in one with a reach looks no further. */
static inline bool sl_prefetcher_has_keys(const struct sl_policy *prefetcher)
{
	return prefetcher->external || !prefetcher->reach;
}

/* For a table with a power of two of buckets. Pages in a row get buckets in one cache line. */
static inline u32 sl_hash_key(u64 key)
{
	return (key / 16 * 0x9e3779b97f4a7c15ULL >> 32) + key % 16;
}

/* instance.c. These two return NULL after setting *@err. */
struct sl_policy *sl_policy_create(const struct sl_policy_spec *spec, u32 frames, int *err);
struct sl_policy *sl_policy_clone(const struct sl_policy *model, u32 frames, int *err);
void sl_policy_destroy(struct sl_policy *policy); /* takes NULL too */
int sl_policy_resize(struct sl_policy *policy, u32 frames);
const char *sl_policy_refusal(int err); /* an error of those three, in words */
void sl_policy_load(struct sl_policy *policy, struct sl_frame *frame);
void sl_policy_remove(struct sl_policy *policy, struct sl_frame *frame, bool evicted);
void sl_policy_touch(struct sl_policy *policy, struct sl_frame *frame);
void sl_policy_show(struct sl_policy *policy, char *buf, size_t size);
void sl_policy_show_frame(struct sl_policy *policy, struct sl_frame *frame, char *buf, size_t size);

/* ranks.c: room for @frames, no fewer than it holds. Fails only when it grows. */
int sl_ranks_reserve(struct sl_ranks *ranks, u32 frames);

/* index.c. The room is as for the ranks. */
int sl_index_reserve(struct sl_policy *policy, u32 frames);
void sl_index_add(struct sl_policy *policy, struct swaplab_frame *frame);
void sl_index_remove(struct sl_policy *policy, struct swaplab_frame *frame);
void sl_index_free(struct sl_index *index);

/* ghosts.c */
void sl_history_free(struct sl_history *history);

#endif /* _SWAPLAB_CORE_INSTANCE_H */
