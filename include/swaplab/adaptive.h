/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The directory that arc and car share, named as in their papers:
 *
 *	 <- B1 -- [ <- T1 -- | -- T2 -> ] -- B2 ->
 *	  ghosts    used once    again      ghosts
 *
 * A miss in B1 shows that T1 was too short, and one in B2 that T2 was. Each
 * moves the target for T1, faster if it came from the shorter list of ghosts.
 */
#ifndef _SWAPLAB_ADAPTIVE_H
#define _SWAPLAB_ADAPTIVE_H

#include <swaplab/policy.h>

enum { T1, T2 }; /* queues */
enum { B1, B2, NEITHER }; /* histories */
enum { TARGET, FOUND_IN }; /* the policy's data: p, and the history of this miss's ghost */

static inline u64 adaptive_step(u32 other, u32 own)
{
	return other > own ? other / own : 1;
}

/* Take @key out of the ghosts, and move the target if it was there. */
static inline void adaptive_learn(struct swaplab_policy *policy, u64 key)
{
	u32 b1 = swaplab_ghosts(policy, B1), b2 = swaplab_ghosts(policy, B2);
	u64 *target = &policy->data[TARGET];

	policy->data[FOUND_IN] = NEITHER;
	if (b1 && swaplab_ghost_take(policy, B1, key)) {
		*target = min(*target + adaptive_step(b2, b1), (u64)policy->frames);
		policy->data[FOUND_IN] = B1;
	} else if (b2 && swaplab_ghost_take(policy, B2, key)) {
		*target -= min(*target, adaptive_step(b1, b2));
		policy->data[FOUND_IN] = B2;
	}
}

/* The papers' invariants: T1 and B1 hold at most c pages, and all four lists 2c. */
static inline void adaptive_trim(struct swaplab_policy *policy)
{
	u64 room = policy->frames - swaplab_length(policy, T1);

	swaplab_ghost_trim(policy, B1, room);
	room += policy->frames - swaplab_length(policy, T2);
	swaplab_ghost_trim(policy, B2, room - swaplab_ghosts(policy, B1));
}

static inline void adaptive_admit(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, policy->data[FOUND_IN] == NEITHER ? T1 : T2, frame);
	policy->data[FOUND_IN] = NEITHER;
	adaptive_trim(policy);
}

static inline int adaptive_resize(struct swaplab_policy *policy)
{
	if (policy->data[TARGET] > policy->frames)
		policy->data[TARGET] = policy->frames;
	adaptive_trim(policy);
	return 0;
}

static inline void adaptive_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
				   bool evicted)
{
	if (evicted)
		swaplab_ghost_add(policy, swaplab_queue_of(frame) == T1 ? B1 : B2, frame->key, 0);
}

static inline void adaptive_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	scnprintf(buf, size, "p=%llu", policy->data[TARGET]);
}

#endif /* _SWAPLAB_ADAPTIVE_H */
