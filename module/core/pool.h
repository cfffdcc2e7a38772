/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paging core: every decision that changes a count. It runs on a machine
 * (machine.h), which is either the kernel or the simulator.
 *
 * A frame is always in one place:
 *
 *	           choose()        unmapped           written
 *	miss --> RESIDENT --> PARKED --------> DIRTY -----------> CLEAN --> next miss
 *	            ^            |             ^   \               ^ |
 *	            |            |             FAILED              | |
 *	            |            `------------------- if clean ----' |
 *	            `------ reclaim, from any of the three ----------'
 *
 * A victim stays parked only while it cannot go: it is pinned, or still being
 * read. One that mlock() holds may stay for long, so it is parked apart, in
 * LOCKED. CLEAN and DIRTY are the page buffer. Victims pass through them even
 * with buffer=0, and then the miss that evicted them takes their memory at once.
 *
 * One lock guards a pool with all its spaces and frames, and every function
 * here needs it. Those marked "sleeps" drop it to wait or to do I/O. Meanwhile
 * any frame may go, unless the caller has given it one of the SL_BUSY flags.
 */
#ifndef _SWAPLAB_CORE_POOL_H
#define _SWAPLAB_CORE_POOL_H

#include <linux/swaplab.h>

#include "ids.h"
#include "instance.h"
#include "settings.h"
#include "thrashing.h"

#define SL_SPACE_PAGES ((u32)(SWAPLAB_SPACE_BYTES >> 12))
#define SL_NO_SLOT U32_MAX
#define SL_MAX_TO_CLEAN 16

enum sl_place {
	SL_NOWHERE,
	SL_RESIDENT,
	SL_LOCKED,
	SL_PARKED,
	SL_CLEAN, /* from here on, no page is mapped */
	SL_DIRTY,
	SL_FAILED,
	SL_NR_PLACES
};

enum {
	SL_YOUNG = BIT(0), /* R, taken from the page tables before the policy cleared it */
	SL_UNSAVED = BIT(1), /* M, kept here after a write has failed or the memory was changed */
	SL_READING = BIT(2), /* has no content yet, and maybe no memory */
	SL_WRITING = BIT(3),
	SL_PREFETCHED = BIT(4), /* and not referenced since */
	SL_LEAVING = BIT(5), /* a victim that counts as clean while it is being unmapped */
	SL_EXPOSED = BIT(6), /* has left the window, but mlock() keeps it mapped */
	SL_FRESH = BIT(7), /* sampling has yet to clear the young bit that its last fault left */
	SL_UNTOLD = BIT(8), /* was found young, and sampling has yet to tell the policy */
	SL_WAS_SHARED = BIT(9), /* a relative has had its memory since the last write */
	SL_BORROWED = BIT(10), /* and has faulted on it, so that it may have a PTE */
	SL_GROWS_STORE = BIT(11), /* is being read, and the store has kept its victim's memory */
	SL_BUSY = SL_READING | SL_WRITING | SL_LEAVING,
};

/**
 * struct sl_frame - a page that is in memory, or on its way there
 * @view: What the policy sees.
 * @key: sl_key() of its page. The key in @view differs if the space has &sl_space.keys.
 * @link: On one of the policy's queues while it is resident, else on its place's list.
 * @window: On the pool's window, or among its exposed, while tracking leaves the page mapped.
 * @space: The page's space.
 * @folio: The memory, in the kernel.
 * @pte: All that the simulator has in its stead.
 * @next: The next frame of a batch that is being read, written or unmapped.
 * @slot: Where the store has the page, or an older version if it is dirty.
 * @number: Names the memory, for display; %SL_NO_ID until the frame has some.
 * @ranked: Its position in the policy's ranks plus one, or 0.
 * @hold: For the machine, which keeps the frames that an instruction needs at once.
 * @epoch: The space's epoch at the last known reference; 0 before the first.
 * @error: How its part in the batch ended.
 * @flags: %SL_YOUNG and so on.
 * @place: An &enum sl_place.
 * @queue: Which of the policy's queues it is on.
 */
struct sl_frame {
	struct swaplab_frame view;
	u64 key;
	struct list_head link;
	struct list_head window;
	struct sl_space *space;
	union {
		struct folio *folio;
		unsigned long pte;
	};
	struct sl_frame *next;
	u32 slot;
	u32 number;
	u32 ranked;
	u32 hold;
	u16 epoch;
	short error;
	u16 flags;
	u8 place;
	u8 queue;
};

struct sl_space {
	struct sl_pool *pool;
	struct list_head link;
	struct sl_policy *policy; /* the pool's, or its own under resident_max */
	struct sl_policy *successor; /* only while the policy changes */
	struct sl_policy *prefetcher; /* its own, or NULL until it needs one */
	u32 id;
	u32 count[SL_NR_PLACES];
	u32 reading, leaving;
	u32 stored;
	u32 hand; /* the page from which a fallback searches */
	u32 nr_keys;
	const u64 *keys; /* what policies call the first @nr_keys pages; the machine owns it */
	u64 misses;
	struct sl_demand demand;
};

struct sl_pool {
	u32 id;
	bool on_trace; /* SWAPLAB_POOL_TRACE */
	bool recorded; /* so only what a trace can say may change what is resident */
	struct sl_settings settings;
	u32 capacity; /* frames that may be resident or parked */
	u32 space_limit; /* the same for each space, or U32_MAX */
	u32 window_size; /* 0 if tracking is by bits, or sampled */
	u32 sample_size; /* frames to look at for each miss; 0 unless tracking is sampled */
	u32 unsampled; /* misses since the last round of sampling */
	bool hasty; /* the last victim was new, so the next round must not wait */

	struct sl_policy *policy;
	struct sl_policy *prefetcher; /* or NULL */
	struct list_head spaces;
	struct list_head list[SL_NR_PLACES]; /* oldest first; the policy has the resident ones */
	u32 count[SL_NR_PLACES];
	u32 reading, writing, leaving;
	struct list_head window, exposed;
	u32 in_window, nr_exposed;
	struct sl_frame *to_clean[SL_MAX_TO_CLEAN];
	u32 nr_to_clean;

	struct sl_ids numbers; /* one for each frame that has memory */
	struct sl_ids slots;
	u32 store_size; /* in slots; the machine sets it */
	int write_error; /* why the last write failed, or 0 if it worked */

	u64 pages; /* that have been referenced, and not discarded */
	u64 loads;
	u64 looked_ahead; /* when stats.scanned was this */
	u64 victim;
	struct swaplab_counters stats;
	struct sl_pressure pressure;

	u32 nr_wanted;
	u32 wanted[SWAPLAB_PREFETCH_MAX]; /* the pages that the prefetcher asks for */
};

enum sl_outcome { SL_FOUND, SL_TRACKED, SL_RECLAIMED, SL_MISSED };

struct sl_fault {
	struct sl_space *space;
	u32 page;
	u32 first, end; /* the pages that prefetch may load */
	u64 ip; /* the address of the program's instruction, or 0 */
	bool write;
	bool in_kernel; /* a system call made the reference */
	bool urgent; /* its instruction holds other frames, and must not wait for more */
	bool borrowed; /* by a process that does not own the space, and must add no page to it */
	bool crowded; /* threads on other CPUs are faulting too */

	struct sl_frame *frame; /* to be mapped before the lock is dropped */
	enum sl_outcome outcome;
};

static inline u64 sl_key(const struct sl_space *space, u32 page)
{
	return (u64)space->id << 32 | page;
}

/* The key that a policy sees. On a trace it is the page's number in that trace. */
static inline u64 sl_policy_key(const struct sl_space *space, u32 page)
{
	return page < space->nr_keys ? space->keys[page] : sl_key(space, page);
}

static inline u32 sl_page(const struct sl_frame *frame)
{
	return (u32)frame->key;
}

static inline struct sl_frame *sl_frame_of(struct swaplab_frame *view)
{
	return container_of(view, struct sl_frame, view);
}

static inline struct sl_frame *sl_first_frame(struct list_head *list)
{
	return list_first_entry(list, struct sl_frame, link);
}

static inline bool sl_is_parked(const struct sl_frame *frame)
{
	return frame->place == SL_PARKED || frame->place == SL_LOCKED;
}

static inline bool sl_in_window(const struct sl_frame *frame)
{
	return !list_empty(&frame->window) && !(frame->flags & SL_EXPOSED);
}

/* These take the count[] of a pool or a space. */
static inline u32 sl_admitted(const u32 *count)
{
	return count[SL_RESIDENT] + count[SL_LOCKED] + count[SL_PARKED];
}

static inline u32 sl_buffered(const u32 *count)
{
	return count[SL_CLEAN] + count[SL_DIRTY];
}

/* pool.c */
int sl_pool_init(struct sl_pool *pool, u32 id, bool on_trace, struct sl_error *why);
void sl_pool_exit(struct sl_pool *pool);
/*
 * Applies all of @settings or none, though a policy that refuses to shrink has lost
 * its excess pages by then. Follow it with sl_trim().
 */
int sl_pool_configure(struct sl_pool *pool, const struct sl_settings *settings,
		      struct sl_error *why);
void sl_pool_counters(const struct sl_pool *pool, struct swaplab_counters *counters);
/* All but the space and miss_ns. */
void sl_pool_status(const struct sl_pool *pool, struct swaplab_status *status);
void sl_frame_describe(struct sl_frame *frame, struct swaplab_frame_info *info);

/* space.c */
int sl_space_init(struct sl_space *space, struct sl_pool *pool, u32 id);
void sl_space_exit(struct sl_space *space); /* sleeps */
void sl_discard(struct sl_space *space, u32 first, u32 end); /* sleeps */
void sl_wipe(struct sl_space *space, u32 first, u32 end); /* sleeps */
void sl_wait_for_page(struct sl_space *space, u32 page); /* sleeps */
int sl_rename(struct sl_space *from, u32 page, struct sl_space *to, u32 to_page);

/* copy.c */
int sl_copy(struct sl_space *to, struct sl_space *from, u32 first, u32 end); /* sleeps */

/* frame.c */
struct sl_frame *sl_lookup(struct sl_space *space, u32 page);
struct sl_frame *sl_next_frame(struct sl_space *space, u32 page);
bool sl_is_used(struct sl_space *space, u32 page);

/* In page order. The body may free the frame. */
#define sl_for_each_frame(frame, space, page) \
	for ((page) = 0; ((frame) = sl_next_frame(space, page)) && ((page) = sl_page(frame) + 1);)

/* fault.c */
int sl_fault(struct sl_fault *fault); /* sleeps */
int sl_request(struct sl_space *space, u32 first, u32 end); /* sleeps */
void sl_repeat(struct sl_space *space, u32 page);

/* buffer.c: give back whatever the pool holds beyond its settings. Sleeps. */
void sl_trim(struct sl_pool *pool);

/* writeback.c */
void sl_retry_write(struct sl_pool *pool);

/* tracking.c. A tick is sl_tick_frame() for each young frame in page order, then its end. */
void sl_tracking_update(struct sl_pool *pool); /* after a change of the settings or of @recorded */
/* What the pool of @status has made of its setting: bits, sampled:N, window:N or exact. */
struct sl_choice sl_tracking_in_effect(const struct sl_settings *settings,
				       const struct swaplab_status *status);
void sl_found_young(struct sl_frame *frame);
void sl_touch(struct sl_frame *frame);
void sl_window_add(struct sl_frame *frame);
bool sl_wants_ticks(const struct sl_pool *pool);
bool sl_tick_frame(struct sl_frame *frame);
void sl_tick_end(struct sl_pool *pool, u32 young);

#endif /* _SWAPLAB_CORE_POOL_H */
