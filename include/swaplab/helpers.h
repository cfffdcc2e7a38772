/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a policy may call. The core owns the lists behind these, so no order of
 * calls can corrupt them, and a number out of range makes a call do nothing.
 * Include <swaplab/policy.h>, not this file.
 */
#ifndef _SWAPLAB_HELPERS_H
#define _SWAPLAB_HELPERS_H

/*
 * The young bit R and the dirty bit M, over every process that maps the page.
 * Each call walks page tables. While the program has other threads running, R
 * may be set again at any moment, so a loop that waits for a clear bit needs a
 * bound.
 */
SWAPLAB_HELPER bool swaplab_young(struct swaplab_frame *frame);
SWAPLAB_HELPER bool swaplab_test_and_clear_young(struct swaplab_frame *frame);
SWAPLAB_HELPER bool swaplab_dirty(struct swaplab_frame *frame);

/*
 * Ask for a dirty frame to be written in the background, once this miss has its
 * frame. Returns false if too many such requests wait already.
 */
SWAPLAB_HELPER bool swaplab_clean_later(struct swaplab_frame *frame);

/* The position in the trace of the page's next reference, or SWAPLAB_NEVER. */
SWAPLAB_HELPER u64 swaplab_next_use(struct swaplab_frame *frame);

/*
 * Queues, numbered from 0. A frame is on at most one, and a push moves it there
 * from wherever it was. Those that return a frame return NULL if there is none.
 */
SWAPLAB_HELPER void swaplab_push(struct swaplab_policy *policy, u32 queue,
				 struct swaplab_frame *frame);
/* The same, but to the old end. */
SWAPLAB_HELPER void swaplab_push_oldest(struct swaplab_policy *policy, u32 queue,
					struct swaplab_frame *frame);
/* Put @frame on the queue of @newer, just before it. */
SWAPLAB_HELPER void swaplab_push_before(struct swaplab_policy *policy, struct swaplab_frame *newer,
					struct swaplab_frame *frame);
SWAPLAB_HELPER void swaplab_unqueue(struct swaplab_policy *policy, struct swaplab_frame *frame);
SWAPLAB_HELPER u32 swaplab_queue_of(struct swaplab_frame *frame); /* or SWAPLAB_NO_QUEUE */
SWAPLAB_HELPER u32 swaplab_length(struct swaplab_policy *policy, u32 queue);
SWAPLAB_HELPER struct swaplab_frame *swaplab_oldest(struct swaplab_policy *policy, u32 queue);
SWAPLAB_HELPER struct swaplab_frame *swaplab_newest(struct swaplab_policy *policy, u32 queue);
SWAPLAB_HELPER struct swaplab_frame *swaplab_newer(struct swaplab_policy *policy,
						   struct swaplab_frame *frame);
SWAPLAB_HELPER struct swaplab_frame *swaplab_older(struct swaplab_policy *policy,
						   struct swaplab_frame *frame);

/*
 * Cursors, numbered from 0, remember a frame from one hook to the next, as a clock's
 * hand does. Each is at NULL at first. After the remove() of its frame, a cursor
 * moves to swaplab_newer() of that frame, so it is never at one that has left.
 */
SWAPLAB_HELPER struct swaplab_frame *swaplab_cursor(struct swaplab_policy *policy, u32 cursor);
SWAPLAB_HELPER void swaplab_cursor_set(struct swaplab_policy *policy, u32 cursor,
				       struct swaplab_frame *frame);
/* To swaplab_newer() of @frame, which may be NULL. */
SWAPLAB_HELPER void swaplab_cursor_after(struct swaplab_policy *policy, u32 cursor,
					 struct swaplab_frame *frame);
SWAPLAB_HELPER void swaplab_cursor_clear(struct swaplab_policy *policy, u32 cursor);

/*
 * The frames that the policy holds, from before their load() until after their remove().
 * Both calls take constant time, and need &swaplab_policy_ops.lookup.
 */
SWAPLAB_HELPER struct swaplab_frame *swaplab_find(struct swaplab_policy *policy, u64 key);
/* They are numbered from 0 with no gap, and a number holds until a frame leaves. */
SWAPLAB_HELPER struct swaplab_frame *swaplab_frame_at(struct swaplab_policy *policy, u32 number);

/* A frame's &swaplab_policy_ops.words, numbered from 0. Like its data, they are zero at load(). */
SWAPLAB_HELPER u64 swaplab_word(struct swaplab_policy *policy, struct swaplab_frame *frame,
				u32 word);
SWAPLAB_HELPER void swaplab_word_set(struct swaplab_policy *policy, struct swaplab_frame *frame,
				     u32 word, u64 value);

/*
 * Frames in the order of a rank that the policy gives them: the lowest rank
 * first, and among equals the lowest tie. A change takes O(log n). It needs
 * &swaplab_policy_ops.ranks.
 */
SWAPLAB_HELPER void swaplab_rank(struct swaplab_policy *policy, struct swaplab_frame *frame,
				 u64 rank, u64 tie);
SWAPLAB_HELPER void swaplab_unrank(struct swaplab_policy *policy, struct swaplab_frame *frame);
/* SWAPLAB_NEVER if @frame has none. */
SWAPLAB_HELPER u64 swaplab_rank_of(struct swaplab_policy *policy, struct swaplab_frame *frame);
SWAPLAB_HELPER u64 swaplab_tie_of(struct swaplab_policy *policy, struct swaplab_frame *frame);
/* Number 0 is the lowest, and the rest are in no useful order. NULL past the last. */
SWAPLAB_HELPER struct swaplab_frame *swaplab_ranked(struct swaplab_policy *policy, u32 number);

/*
 * Histories, numbered from 0, hold ghosts: the keys of pages that have left, in
 * the order that they were added, each with a value of the policy's. A call takes
 * constant time for each ghost that it adds or drops. If memory is short, a new
 * ghost is forgotten at once. An outside policy's history holds at most 2^20
 * ghosts, or 16 for each frame if that is more, and then drops its oldest.
 */
SWAPLAB_HELPER void swaplab_ghost_add(struct swaplab_policy *policy, u32 history, u64 key,
				      u64 value);
/* Whether @key had a ghost. It has none now. */
SWAPLAB_HELPER bool swaplab_ghost_take(struct swaplab_policy *policy, u32 history, u64 key);
/* SWAPLAB_NEVER if @key has no ghost. */
SWAPLAB_HELPER u64 swaplab_ghost_value(struct swaplab_policy *policy, u32 history, u64 key);
/* Give @key's ghost a new value, and leave it in its place. Returns whether there is one. */
SWAPLAB_HELPER bool swaplab_ghost_set(struct swaplab_policy *policy, u32 history, u64 key,
				      u64 value);
SWAPLAB_HELPER u32 swaplab_ghosts(struct swaplab_policy *policy, u32 history);
/*
 * The key of the oldest ghost, and of the one after @key's. Both return SWAPLAB_NEVER if
 * there is none. On a trace that may be a key too, so let swaplab_ghosts() end a walk.
 */
SWAPLAB_HELPER u64 swaplab_ghost_oldest(struct swaplab_policy *policy, u32 history);
SWAPLAB_HELPER u64 swaplab_ghost_newer(struct swaplab_policy *policy, u32 history, u64 key);
/* Drop the oldest until at most @count are left. */
SWAPLAB_HELPER void swaplab_ghost_trim(struct swaplab_policy *policy, u32 history, u64 count);
/* Drop the oldest while their values, times for example, are below @value. */
SWAPLAB_HELPER void swaplab_ghost_expire(struct swaplab_policy *policy, u32 history, u64 value);

/*
 * Arrays of words, numbered from 0, for sketches and tables. Each is empty at first, and
 * the core frees it. A resize keeps the words that fit, and new ones are zero. It returns
 * 0, or -ENOMEM and changes nothing. That is also the answer to a request for more than
 * 2^20 words, or 64 for each frame if that is more. Past the end, a word reads as 0.
 */
SWAPLAB_HELPER int swaplab_array_resize(struct swaplab_policy *policy, u32 array, u64 length);
SWAPLAB_HELPER u64 swaplab_array_length(struct swaplab_policy *policy, u32 array);
SWAPLAB_HELPER u64 swaplab_array_get(struct swaplab_policy *policy, u32 array, u64 index);
SWAPLAB_HELPER void swaplab_array_set(struct swaplab_policy *policy, u32 array, u64 index,
				      u64 value);
SWAPLAB_HELPER void swaplab_array_fill(struct swaplab_policy *policy, u32 array, u64 value);

/* A loop of at most @times turns, in the form that the BPF verifier accepts. */
#define swaplab_repeat(times) for (u64 _left = (times); _left && SWAPLAB_MAY_LOOP; _left--)

/* Ready-made hooks. The first two use queue 0. */
static inline void swaplab_enqueue(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, 0, frame);
}

static inline struct swaplab_frame *swaplab_front(struct swaplab_policy *policy)
{
	return swaplab_oldest(policy, 0);
}

static inline struct swaplab_frame *swaplab_lowest(struct swaplab_policy *policy)
{
	return swaplab_ranked(policy, 0);
}

/*
 * The lowest frame by @rank(), for ranks that depend on R or M. Those bits rise
 * unseen, so the ranks given are lower bounds, and only the lowest is looked at:
 * the first frame found to be no higher than its bound is the true lowest. The
 * policy must lower a frame's bound whenever its rank falls.
 */
static inline struct swaplab_frame *swaplab_settle(struct swaplab_policy *policy,
						   u64 (*rank)(struct swaplab_policy *policy,
							       struct swaplab_frame *frame))
{
	struct swaplab_frame *frame = swaplab_lowest(policy);

	/* Each turn raises a bound, and bits can rise only so far. */
	while (frame && SWAPLAB_MAY_LOOP) {
		u64 now = rank(policy, frame), key = frame->key;

		if (now <= swaplab_rank_of(policy, frame))
			break;
		swaplab_rank(policy, frame, now, swaplab_tie_of(policy, frame));
		frame = swaplab_lowest(policy);
		if (frame && frame->key == key)
			break;
		policy->passed++;
	}
	return frame;
}

#endif /* _SWAPLAB_HELPERS_H */
