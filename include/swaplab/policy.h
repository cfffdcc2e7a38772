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
 * init() and resize() can fail. What is marked "C only" is missing from BPF.
 */
#ifndef _SWAPLAB_POLICY_H
#define _SWAPLAB_POLICY_H

#include <swaplab/port.h>

/* Structures grow at their ends. This rises if that is not enough, and older policies still run. */
#define SWAPLAB_POLICY_API 2

#define SWAPLAB_NAME_SIZE 32
#define SWAPLAB_PARAMS 16
#define SWAPLAB_QUEUES 16
#define SWAPLAB_CURSORS 4
#define SWAPLAB_HISTORIES 8
#define SWAPLAB_ARRAYS 8
#define SWAPLAB_WORDS 16
#define SWAPLAB_NO_QUEUE SWAPLAB_QUEUES
#define SWAPLAB_NEVER U64_MAX

/**
 * struct swaplab_frame - a resident page, as its policy sees it
 * @data: The policy's own. Zero at load(). swaplab_word() has more.
 * @key: Names the page, and stays the same across evictions. On a trace it is the
 *	page's number in that trace. In a live pool it is the space's id << 32, plus
 *	the page's number in that space.
 * @loaded: Rises with each load(): the lowest is the page loaded first.
 * @unforgeable: Never used.
 */
struct swaplab_frame {
	u64 data[2];
	u64 key;
	union {
		u64 loaded;
		void *unforgeable; /* BPF's verifier takes any memory for a structure of numbers */
	};
};

/* What a policy must get to see. Each level includes those before it. */
enum swaplab_needs {
	SWAPLAB_NEEDS_BITS, /* the young and dirty bits */
	SWAPLAB_NEEDS_REFERENCES, /* touch(), from a window or exact tracking */
	SWAPLAB_NEEDS_FUTURE, /* exact tracking and swaplab_next_use() */
};

enum swaplab_access_kind {
	SWAPLAB_ACCESS_UNKNOWN, /* there is no access, or it caused no fault */
	SWAPLAB_ACCESS_READ,
	SWAPLAB_ACCESS_WRITE,
	SWAPLAB_ACCESS_PREFETCH, /* the page is loaded with no reference */
};

/**
 * struct swaplab_access - why a page comes in, or is touched; all zero if that is unknown
 * @ip: The address of the instruction. It is 0 on a trace, in a system call and for a prefetch.
 * @space: The id of the page's space. A trace has only space 0.
 * @kind: What the access does.
 */
struct swaplab_access {
	u64 ip;
	u32 space;
	enum swaplab_access_kind kind;
};

/**
 * struct swaplab_policy - one running instance of a policy
 * @data: The policy's own. Zero at first.
 * @passed: Add one for each frame that choose() looks at and does not take.
 * @needs: Starts as in the ops. init() may raise it.
 * @frames: The most frames that it holds: c in the papers, at least 1.
 * @count: The frames that it holds. A frame counts from after its load() until
 *	after its remove().
 * @ticks: The ticks that have ended.
 * @param_v1: Where a policy that was built for version 1 finds its parameters.
 * @state: &swaplab_policy_ops.state_size more bytes of its own, zero at first. C only.
 * @now: The references that it has been told of. It rises after each touch(), and after
 *	each load() but that of a prefetched page.
 * @access: The fault that is being served, from miss() to load(), and in touch().
 * @param: The values of its parameters, in the order of their table.
 *
 * A policy may write the first three.
 */
struct swaplab_policy {
	u64 data[8];
	u64 passed;
	enum swaplab_needs needs;
	u32 frames;
	u32 count;
	u64 ticks;
	u64 param_v1[4];
	void *state;
	u64 now;
	struct swaplab_access access;
	u64 param[SWAPLAB_PARAMS];
};

/* A number that the user sets as NAME:key=value. */
struct swaplab_param {
	const char *key;
	const char *help;
	u64 initial, min, max;
};

/**
 * struct swaplab_policy_ops - a policy; name is required, and either choose or fetch
 * @name: Lower-case letters, digits and dashes.
 * @help: What it does, in one line.
 * @params: Its parameters.
 * @queues: Names for its queues, for display. C only.
 * @histories: The same for its histories.
 * @state_size: The size of &swaplab_policy.state.
 * @needs: What it must get to see.
 * @ranks: Whether it uses swaplab_rank(), which then never lacks memory.
 * @sampled: Whether it does well with a touch() for only some references, and late.
 *	Tracking "auto" then samples young bits on a live pool, and takes no fault.
 * @init: Set up. Returns 0 or -errno.
 * @exit: Free what the hooks allocated. It follows every init() that worked,
 *	and frames that the policy still holds get no remove().
 * @resize: &swaplab_policy.frames is new. Also follows init(). Returns 0 or
 *	-errno; after an error the old size is back, with no further call.
 * @miss: The page @key is about to be loaded. No room has been made yet.
 * @choose: Name a victim among the frames held. After any other answer the core
 *	takes one itself, and counts a fallback.
 * @remove: @frame leaves. If @evicted, it is a victim and the page may come back;
 *	if not, it was discarded or its space suspended. After this hook the core
 *	takes it off its queue and out of the ranks.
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
 * @show_frame: A few characters on @frame, such as its counter. C only.
 * @show: One line on the policy's state. C only.
 * @group: Where "swaplab policy list" shows it, if it is built in.
 * @words: How many words each frame has for swaplab_word(), up to %SWAPLAB_WORDS.
 * @lookup: Whether it uses swaplab_find(), swaplab_frame_at() or swaplab_random_frame().
 * @version_1: The core sets this in its copy of a table that was built for that version.
 * @fetch: Makes the table a prefetcher's: see <swaplab/prefetch.h>. The page @key has missed,
 *	and if @first, this is its first reference. Ask for the pages to load beside it.
 * @used: The prefetched page @key has had its first reference.
 * @wasted: The prefetched page @key has left memory with none.
 */
struct swaplab_policy_ops {
	const char *name;
	const char *help;
	struct swaplab_param params[SWAPLAB_PARAMS];
	const char *queues[SWAPLAB_QUEUES];
	const char *histories[SWAPLAB_HISTORIES];
	size_t state_size;
	enum swaplab_needs needs;
	bool ranks;
	bool sampled;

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

	const char *group;
	u32 words;
	bool lookup;
	bool version_1;

	void (*fetch)(struct swaplab_policy *policy, u64 key, bool first);
	void (*used)(struct swaplab_policy *policy, u64 key);
	void (*wasted)(struct swaplab_policy *policy, u64 key);
};

/* A table with the version that it was compiled for. */
struct swaplab_policy_entry {
	u32 api;
	u32 ops_size;
	const struct swaplab_policy_ops *ops;
};

#define SWAPLAB_DEFINE_ENTRY(symbol, table)              \
	extern const struct swaplab_policy_entry symbol; \
	const struct swaplab_policy_entry symbol = { SWAPLAB_POLICY_API, sizeof(table), &(table) }

/*
 * SWAPLAB_POLICY(id, table) ends a policy's file. @id is its name, with underscores
 * for dashes. Passing it on as an argument would expand one such as "linux".
 */
#define SWAPLAB_POLICY SWAPLAB_DEFINE_POLICY

#include <swaplab/helpers.h>

#endif /* _SWAPLAB_POLICY_H */
