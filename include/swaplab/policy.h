/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The policy API. A policy chooses victims, and knows nothing of page tables,
 * locks or I/O.
 *
 * A miss calls these hooks in this order, with no other hook in between:
 *
 *	miss(key)			once
 *	choose(), remove(victim)	until there is room: maybe not at all
 *	load(frame)			once
 *
 * choose() and remove() also come outside a miss, when the pool shrinks, and
 * remove() alone when a page is discarded. choose() may come before the policy
 * is full, because pinned frames and other spaces take room too. So:
 *
 *	0 < policy->count			in choose()
 *	    policy->count <= policy->frames	always
 *
 * Every hook runs under the pool's lock and may sleep to allocate memory. Only
 * init() and resize() can fail.
 */
#ifndef _SWAPLAB_POLICY_H
#define _SWAPLAB_POLICY_H

#include <swaplab/port.h>

/* Structures grow at their ends. This changes only if that is not enough. */
#define SWAPLAB_POLICY_API 1

#define SWAPLAB_PARAMS 4 /* the most that one policy has */
#define SWAPLAB_NEVER U64_MAX

/**
 * struct swaplab_frame - a resident page, as its policy sees it
 * @link: The policy's, from load() to remove().
 * @data: The policy's too. All zero at load().
 * @key: Names the page and its space. It stays the same across evictions.
 * @loaded: Rises with each load(): the lowest is the page loaded first.
 */
struct swaplab_frame {
	struct list_head link;
	u64 data[4];
	u64 key;
	u64 loaded;
};

/* What a policy must get to see. Each level includes those before it. */
enum swaplab_needs {
	SWAPLAB_NEEDS_BITS, /* the young and dirty bits */
	SWAPLAB_NEEDS_REFERENCES, /* touch(), from a window or exact tracking */
	SWAPLAB_NEEDS_FUTURE, /* exact tracking and swaplab_next_use() */
};

/**
 * struct swaplab_policy - one running instance of a policy
 * @queue: A list for the policy's use, empty at first.
 * @state: @state_size bytes for the policy's use, zero at first.
 * @param: The values of its parameters, in the order of their table.
 * @ticks: The ticks that have ended.
 * @passed: Add one for each frame that choose() looks at and does not take.
 * @frames: The most frames that it holds: c in the papers, at least 1.
 * @count: The frames that it holds. A frame counts from after its load() until
 *	after its remove().
 * @needs: Starts as in the ops. init() may raise it.
 */
struct swaplab_policy {
	struct list_head queue;
	void *state;
	u64 param[SWAPLAB_PARAMS];
	u64 ticks;
	u64 passed;
	u32 frames;
	u32 count;
	enum swaplab_needs needs;
};

/* A number that the user sets as NAME:key=value. */
struct swaplab_param {
	const char *key;
	const char *help;
	u64 initial, min, max;
};

/**
 * struct swaplab_policy_ops - a policy; load, choose and remove are required
 * @name: Lower-case letters, digits and dashes.
 * @help: What it does, in one line.
 * @params: Its parameters.
 * @state_size: The size of &swaplab_policy.state.
 * @needs: What it must get to see.
 * @init: Set up. Returns 0 or -errno.
 * @exit: Free what the hooks allocated. It follows every init() that worked,
 *	and frames that the policy still holds get no remove().
 * @resize: &swaplab_policy.frames is new. Also follows init(). Returns 0 or
 *	-errno; after an error the old size is back, with no further call.
 * @miss: The page @key is about to be loaded. No room has been made yet.
 * @choose: Name a victim among the frames held. Its remove() follows.
 * @remove: Let go of @frame. If @evicted, choose() named it and the page may
 *	come back; if not, it was discarded or its space suspended.
 * @load: Take in @frame. It is young unless it was prefetched. The faulting
 *	access runs after this hook, and sets the bit again if the hook clears it.
 * @touch: A reference to @frame was seen, other than the one that loaded it.
 *	Only called if the policy needs references.
 * @sample: This tick found @frame young, and cleared the bit.
 * @tick: Every young frame has had its sample(). If a policy has either hook,
 *	each tick clears every young bit. On a live pool, misses may come between
 *	the samples of one tick.
 * @cleaned: @frame was written to the store and its dirty bit cleared. Nothing
 *	else clears that bit.
 * @hand: The frame at which the next choose() starts to look, for display.
 * @show_frame: A few characters on @frame, such as its counter, for display.
 * @show: One line on the policy's state, for display.
 */
struct swaplab_policy_ops {
	const char *name;
	const char *help;
	struct swaplab_param params[SWAPLAB_PARAMS];
	size_t state_size;
	enum swaplab_needs needs;

	int (*init)(struct swaplab_policy *policy);
	void (*exit)(struct swaplab_policy *policy);
	int (*resize)(struct swaplab_policy *policy);

	void (*miss)(struct swaplab_policy *policy, u64 key);
	struct swaplab_frame *(*choose)(struct swaplab_policy *policy);
	void (*remove)(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted);
	void (*load)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*touch)(struct swaplab_policy *policy, struct swaplab_frame *frame);

	void (*sample)(struct swaplab_policy *policy, struct swaplab_frame *frame);
	void (*tick)(struct swaplab_policy *policy);
	void (*cleaned)(struct swaplab_policy *policy, struct swaplab_frame *frame);

	struct swaplab_frame *(*hand)(struct swaplab_policy *policy);
	void (*show_frame)(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			   size_t size);
	void (*show)(struct swaplab_policy *policy, char *buf, size_t size);
};

/* What SWAPLAB_POLICY() defines. */
struct swaplab_policy_entry {
	u32 api;
	u32 ops_size;
	const struct swaplab_policy_ops *ops;
};

/* Ends a policy's file. @id is the file's name, with underscores for dashes. */
#define SWAPLAB_POLICY(id, table)                                     \
	extern const struct swaplab_policy_entry swaplab_policy_##id; \
	const struct swaplab_policy_entry swaplab_policy_##id = {     \
		.api = SWAPLAB_POLICY_API,                            \
		.ops_size = sizeof(table),                            \
		.ops = &(table),                                      \
	}

/*
 * The young bit R and the dirty bit M, over every process that maps the page.
 * Each call walks page tables. While the program has other threads running, R
 * may be set again at any moment, so a loop that waits for a clear bit needs a
 * bound.
 */
bool swaplab_young(struct swaplab_frame *frame);
bool swaplab_test_and_clear_young(struct swaplab_frame *frame);
bool swaplab_dirty(struct swaplab_frame *frame);

/*
 * Ask for a dirty frame to be written in the background, once this miss has its
 * frame. Returns false if too many such requests wait already.
 */
bool swaplab_clean_later(struct swaplab_frame *frame);

/* The position in the trace of the page's next reference, or SWAPLAB_NEVER. */
u64 swaplab_next_use(struct swaplab_frame *frame);

/* The frame that has been on @list longest, if frames join at its tail. */
static inline struct swaplab_frame *swaplab_oldest(struct list_head *list)
{
	return list_first_entry_or_null(list, struct swaplab_frame, link);
}

/* Ready-made hooks for a policy that keeps its frames on &swaplab_policy.queue. */
static inline void swaplab_enqueue(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	list_add_tail(&frame->link, &policy->queue);
}

static inline void swaplab_requeue(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	list_move_tail(&frame->link, &policy->queue);
}

static inline void swaplab_dequeue(struct swaplab_policy *policy, struct swaplab_frame *frame,
				   bool evicted)
{
	list_del(&frame->link);
}

static inline struct swaplab_frame *swaplab_front(struct swaplab_policy *policy)
{
	return swaplab_oldest(&policy->queue);
}

#endif /* _SWAPLAB_POLICY_H */
