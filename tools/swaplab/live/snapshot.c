// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "util/sysfs.h"
#include "live/snapshot.h"
#include "report/result.h"
#include "util/units.h"
#include "util/util.h"

#define WATCH_US 200000 /* to tell which of several pools is busy */

static int explain_absence(u32 pool, struct sl_error *why)
{
	struct sl_error others = {};

	if (!swaplab_is_loaded())
		return sl_fail(why, -ENODEV, "there is no pool %u%s", pool, module_advice(ENOENT));
	for (u32 other = 0; other < SWAPLAB_MAX_POOLS; other++)
		if (pool_exists(other))
			sl_error_add(&others, "%s%u", *others.text ? ", " : "", other);
	return sl_fail(why, -ENOENT, "there is no pool %u; %s%s", pool,
		       *others.text ? "--pool takes one of: " : "the module has none", others.text);
}

static int read_number(u32 pool, const char *file, u64 *number, struct sl_error *why)
{
	char text[32];
	int err = sysfs_get(pool, file, text, sizeof(text), why);

	if (err < 0)
		return err;
	return parse_count(file, text, 0, U64_MAX, number, why);
}

static int read_policy(u32 pool, struct snapshot *snapshot, struct sl_error *why)
{
	int err = sysfs_get(pool, "policy", snapshot->policies, sizeof(snapshot->policies), why);
	const char *current;

	if (err < 0)
		return err;
	current = strchr(snapshot->policies, '[');
	current = current ? current + 1 : "";
	scnprintf(snapshot->policy, sizeof(snapshot->policy), "%.*s", (int)strcspn(current, "]"),
		  current);
	return 0;
}

int snapshot_take(u32 pool, struct snapshot *snapshot, struct sl_error *why)
{
	u64 frames = 0;
	int err = read_policy(pool, snapshot, why) ?: read_number(pool, "frames", &frames, why);

	snapshot->frames = frames;
	snapshot->time_ns = now_ns();
#define READ(name, help) \
	err = err ?: read_number(pool, "stats/" #name, &snapshot->counters.name, why);
	SWAPLAB_COUNTERS(READ)
#undef READ
	return err && !pool_exists(pool) ? explain_absence(pool, why) : err;
}

struct swaplab_counters snapshot_since(const struct snapshot *now, const struct snapshot *before)
{
	struct swaplab_counters since = counters_since(&now->counters, &before->counters);
	bool reset = false;

	/* A difference that is larger than its counter has wrapped round. */
#define FELL(name, help) reset |= since.name > now->counters.name;
	SWAPLAB_COUNTERS(FELL)
#undef FELL
	return reset ? now->counters : since;
}

static u64 counter_of(u32 pool, const char *file)
{
	struct sl_error why;
	char text[32];

	return sysfs_get(pool, file, text, sizeof(text), &why) ? 0 : strtoull(text, NULL, 10);
}

/* Between two processes of a program, a small pool may have all its pages in the store. */
static u64 pages_in_use(u32 pool)
{
	if (!pool_exists(pool))
		return 0;
	return counter_of(pool, "stats/resident") + counter_of(pool, "stats/stored");
}

u32 find_busy_pool(void)
{
	u64 pages[SWAPLAB_MAX_POOLS] = {}, faults[SWAPLAB_MAX_POOLS] = {};
	u32 used = 0, best = 0;

	for (u32 pool = 0; pool < SWAPLAB_MAX_POOLS; pool++) {
		pages[pool] = pages_in_use(pool);
		faults[pool] = pages[pool] ? counter_of(pool, "stats/faults") : 0;
		used += !!pages[pool];
	}
	if (used > 1)
		usleep(WATCH_US);
	for (u32 pool = 0; pool < SWAPLAB_MAX_POOLS; pool++) {
		u64 now = pages[pool] ? counter_of(pool, "stats/faults") : 0;

		faults[pool] = now - min(now, faults[pool]);
		if ((COMPARE(faults[pool], faults[best]) ?: COMPARE(pages[pool], pages[best])) > 0)
			best = pool;
	}
	return best;
}
