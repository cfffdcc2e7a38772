/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For swaplab policy check: stands between the core and a policy, and sees every hook
 * and every call of a helper. The first broken rule ends the process.
 */
#ifndef SWAPLAB_CHECK_MONITOR_H
#define SWAPLAB_CHECK_MONITOR_H

#include <core/pool.h>

enum violation {
	VIOLATION_NONE,
	VIOLATION_CRASH,
	VIOLATION_ENDLESS,
	VIOLATION_NO_VICTIM,
	VIOLATION_WRONG_FRAME,
	VIOLATION_WRONG_CALL,
	VIOLATION_WRONG_WRITE,
	VIOLATION_LEAK,
	VIOLATION_NONDETERMINISM,
	VIOLATION_SIDE_EFFECT,
};

/* It outlives the process that it is about. */
struct outcome {
	enum violation violation;
	u32 steps; /* that were begun */
	bool finished, refused, timed_out;
	u64 victims; /* or the pages that a prefetcher asked for */
	char hook[16]; /* the one that is running, or "" */
	char text[256];
};

extern struct monitor {
	struct outcome *outcome;
	struct sl_pool *pool;
	bool busy, no_memory;
	long allocated; /* blocks that the policy has not freed */
	u64 digest; /* of the victims so far */
	u64 progress; /* rises when a hook starts, ends or calls a helper */
} monitor;

/* The compiler's options that send a policy's calls here. They end with NULL. */
extern const char *const monitor_flags[];

/* What they make of swaplab_alloc() and swaplab_free(). */
void *swaplab_monitored_alloc(size_t count, size_t size);
void swaplab_monitored_free(void *memory);

/* A policy that acts as @ops does. There can be only one. */
const struct swaplab_policy_entry *monitor_policy(const struct swaplab_policy_ops *ops);

__attribute__((noreturn))
__printf(2, 3) void monitor_fail(enum violation violation, const char *format, ...);

#endif /* SWAPLAB_CHECK_MONITOR_H */
