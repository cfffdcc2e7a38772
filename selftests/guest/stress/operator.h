/* SPDX-License-Identifier: GPL-2.0 */
/* What root does to a pool while programs run in it. */
#ifndef _SELFTESTS_STRESS_OPERATOR_H
#define _SELFTESTS_STRESS_OPERATOR_H

#include "../control.h"
#include "region.h"

#define PICK(random, ...)                                            \
	({                                                           \
		static const char *const _words[] = { __VA_ARGS__ }; \
		_words[below(random, ARRAY_SIZE(_words))];           \
	})

/* A value may clash with another setting, and is then refused. Returns whether it was taken. */
static inline bool change_setting(unsigned int *random)
{
	const char *policies[MAX_POLICIES];
	char words[64], *value = words;
	const char *setting;
	int err;

	if (below(random, 4))
		snprintf(words, sizeof(words), "%s",
			 PICK(random, "frames=2", "frames=12", "frames=32", "frames=64",
			      "frames=100", "frames=400", "tracking=auto", "tracking=bits",
			      "tracking=exact", "tracking=sampled", "prefetch=leap",
			      "prefetch=readahead", "tracking=window:6", "buffer=0", "buffer=0",
			      "buffer=1", "buffer=10", "buffer=28", "prefetch=none",
			      "prefetch=none", "prefetch=next:3", "prefetch=next:24",
			      "prefetch=stride:8", "cluster=1", "cluster=4", "cluster=32",
			      "batch=1", "batch=1", "batch=6", "batch=50", "resident_max=0",
			      "resident_max=0", "resident_max=1", "resident_max=10", "tick_ms=0",
			      "tick_ms=2", "tick_ms=20", "thrashing=report", "thrashing=report",
			      "thrashing=suspend", "store_delay_us=0", "store_delay_us=0",
			      "store_delay_us=200", "flush=exact", "flush=sweep"));
	else
		snprintf(words, sizeof(words), "policy=%s",
			 policies[below(random, live_policies(policies))]);
	setting = strsep(&value, "=");
	err = pool_try(setting, value);
	if (err && err != EINVAL && err != EOPNOTSUPP)
		give_up("%s=%s: %s", setting, value, read_text(POOL_SYSFS "error"));
	return !err;
}

static inline void read_a_table(unsigned int *random)
{
	must(*read_text(PICK(random, POOL_DEBUGFS "frames", POOL_DEBUGFS "spaces",
			     POOL_DEBUGFS "policy", POOL_DEBUGFS "latency",
			     POOL_SYSFS "working_set")));
}

/* The pool is removed under its mapping, or after it, or in the middle of its writes. */
static inline void add_and_remove_a_pool(unsigned int *random)
{
	int ctl = control_open(), fd;
	int id = control(ctl, SWAPLAB_CTL_ADD, SWAPLAB_ANY_POOL, SWAPLAB_POOL_TRANSIENT);
	bool early = below(random, 2);
	struct page *map;
	char path[64];

	must(id > 0);
	snprintf(path, sizeof(path), "/sys/class/swaplab/swaplab%d/frames", id);
	must(!write_text(path, "6"));
	snprintf(path, sizeof(path), "/sys/class/swaplab/swaplab%d/buffer", id);
	must(!write_text(path, PICK(random, "0", "3")));
	snprintf(path, sizeof(path), "/dev/swaplab%d", id);
	fd = open(path, O_RDWR);
	map = space_map(fd, 0, 12);
	close(fd);
	fill(map, 12, 1);
	must(control(ctl, SWAPLAB_CTL_REMOVE, id, 0) == -EBUSY);
	if (early)
		close(ctl);
	verify(map, 12, 1);
	fill(map, 12, 2);
	must(!munmap(map, 12 * PAGE));
	if (!early)
		close(ctl);
}

#endif /* _SELFTESTS_STRESS_OPERATOR_H */
