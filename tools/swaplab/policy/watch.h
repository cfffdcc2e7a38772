/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For swaplab policy check: stands between the core and a policy, and sees every hook
 * and every call of a helper. The first broken rule ends the process.
 */
#ifndef SWAPLAB_WATCH_H
#define SWAPLAB_WATCH_H

#include <core/pool.h>

enum fault {
	FAULT_NONE,
	FAULT_CRASH,
	FAULT_ENDLESS,
	FAULT_NO_VICTIM,
	FAULT_WRONG_FRAME,
	FAULT_WRONG_CALL,
	FAULT_WRONG_WRITE,
	FAULT_LEAK,
	FAULT_UNSTEADY,
	FAULT_OBSERVED,
};

/* It outlives the process that it is about. */
struct verdict {
	enum fault fault;
	u32 steps; /* that were begun */
	bool finished, refused, timed_out;
	u64 victims;
	char hook[16]; /* the one that is running, or "" */
	char text[256];
};

extern struct watch {
	struct verdict *verdict;
	struct sl_pool *pool;
	bool busy, no_memory;
	long allocated; /* blocks that the policy has not freed */
	u64 digest; /* of the victims so far */
	u64 progress; /* rises when a hook starts, ends or calls a helper */
} watch;

/* The compiler's options that send a policy's calls here. They end with NULL. */
extern const char *const watch_flags[];

/* What they make of swaplab_alloc() and swaplab_free(). */
void *swaplab_watched_alloc(size_t count, size_t size);
void swaplab_watched_free(void *memory);

/* A policy that acts as @ops does. There can be only one. */
const struct swaplab_policy_entry *watch_policy(const struct swaplab_policy_ops *ops);

__attribute__((noreturn)) __printf(2, 3) void convict(enum fault fault, const char *format, ...);

#endif /* SWAPLAB_WATCH_H */
