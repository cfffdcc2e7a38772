/* SPDX-License-Identifier: GPL-2.0 */
/* Policies from other modules and from BPF. */
#ifndef _SWAPLAB_OUTSIDE_H
#define _SWAPLAB_OUTSIDE_H

#include <linux/seq_file.h>

#include "core/pool.h"

/* X(name, flags as a kfunc) for all of <swaplab/helpers.h>. */
#define SL_HELPERS(X)                                 \
	X(swaplab_young, KF_SLEEPABLE)                \
	X(swaplab_test_and_clear_young, KF_SLEEPABLE) \
	X(swaplab_dirty, KF_SLEEPABLE)                \
	X(swaplab_clean_later, 0)                     \
	X(swaplab_next_use, 0)                        \
	X(swaplab_push, 0)                            \
	X(swaplab_push_before, 0)                     \
	X(swaplab_unqueue, 0)                         \
	X(swaplab_queue_of, 0)                        \
	X(swaplab_length, 0)                          \
	X(swaplab_oldest, KF_RET_NULL)                \
	X(swaplab_newest, KF_RET_NULL)                \
	X(swaplab_newer, KF_RET_NULL)                 \
	X(swaplab_rank, 0)                            \
	X(swaplab_unrank, 0)                          \
	X(swaplab_rank_of, 0)                         \
	X(swaplab_tie_of, 0)                          \
	X(swaplab_ranked, KF_RET_NULL)                \
	X(swaplab_ghost_add, KF_SLEEPABLE)            \
	X(swaplab_ghost_take, 0)                      \
	X(swaplab_ghost_value, 0)                     \
	X(swaplab_ghosts, 0)                          \
	X(swaplab_ghost_trim, 0)                      \
	X(swaplab_ghost_expire, 0)

struct sl_outside {
	struct swaplab_policy_ops ops;
	struct list_head link;
	const void *source; /* the module's entry, or the BPF programs */
	struct module *owner; /* NULL for BPF */
	atomic_t users;
};

/* @outside has its source and owner. The reason for a refusal goes to the log. */
int sl_outside_add(struct sl_outside *outside, const struct swaplab_policy_entry *entry);
/* Pools that run it get clock. After that nothing calls it, and the caller frees the result. */
struct sl_outside *sl_outside_remove(const void *source);
/* Loads the module of the policy in NAME[:key=value]..., if it is not known yet. */
void sl_outside_request(const char *text);
void sl_outside_for_each(void (*visit)(const struct sl_outside *outside, void *data), void *data);

void sl_bpf_init(void);

#endif /* _SWAPLAB_OUTSIDE_H */
