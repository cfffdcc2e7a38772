/* SPDX-License-Identifier: GPL-2.0 */
/* This folder lets other modules and BPF programs add policies. */
#ifndef _SWAPLAB_EXTEND_H
#define _SWAPLAB_EXTEND_H

#include <linux/seq_file.h>

#include "core/pool.h"

struct sl_external {
	struct swaplab_policy_ops ops;
	struct list_head link;
	const void *source; /* the module's entry, or the BPF programs */
	struct module *owner; /* NULL for BPF */
	atomic_t users;
};

/* @external has its source and owner. The reason for a refusal goes to the log. */
int sl_external_add(struct sl_external *external, const struct swaplab_policy_entry *entry);
/*
 * Pools that run it get clock, or no prefetcher. After that nothing calls it, and the
 * caller frees the result.
 */
struct sl_external *sl_external_remove(const void *source);
/* Loads the module of the policy in NAME[:key=value]..., if it is not known yet. */
void sl_external_request(const char *text);
void sl_external_for_each(void (*visit)(const struct sl_external *external, void *data),
			  void *data);

/* When a policy is unloaded, @retire_policy has to give the pools that run it another. */
void sl_extend_init(void (*retire_policy)(const struct swaplab_policy_ops *ops));
void sl_bpf_init(void);

#endif /* _SWAPLAB_EXTEND_H */
