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
#ifndef _SWAPLAB_POLICY_ADAPTIVE_H
#define _SWAPLAB_POLICY_ADAPTIVE_H

#include <swaplab/history.h>
#include <swaplab/queue.h>

/* The policy's state starts with this. */
struct sl_adaptive {
	struct swaplab_queue t1, t2;
	struct swaplab_history b1, b2;
	u32 target; /* p */
};

enum sl_ghost_hit { SL_IN_NEITHER, SL_IN_B1, SL_IN_B2 };

/* Take @key out of the ghosts, and move the target if it was there. */
enum sl_ghost_hit sl_adaptive_learn(struct swaplab_policy *policy, u64 key);
void sl_adaptive_admit(struct swaplab_policy *policy, struct swaplab_frame *frame,
		       enum sl_ghost_hit hit);

/* Hooks. */
int sl_adaptive_init(struct swaplab_policy *policy);
void sl_adaptive_exit(struct swaplab_policy *policy);
int sl_adaptive_resize(struct swaplab_policy *policy);
void sl_adaptive_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted);
void sl_adaptive_show(struct swaplab_policy *policy, char *buf, size_t size);

#endif /* _SWAPLAB_POLICY_ADAPTIVE_H */
