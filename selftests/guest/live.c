// SPDX-License-Identifier: GPL-2.0
/* Settings change under a running program, take effect, and lose nothing. */
#include "crowd.h"

TEST(from_any_policy_to_any_other)
{
	const char *policies[MAX_POLICIES];
	int count = live_policies(policies);
	struct crowd *crowd;

	pool_reset("frames=16 tick_ms=2");
	crowd = crowd_start(64, 1, 1);
	for (int i = 0; i < count; i++) {
		/* There and back, so that each pair is met in both orders. */
		for (int turn = 2 * i + 1; turn <= 2 * count - 1; turn++) {
			pool_set("policy=%s", policies[turn % 2 ? i : turn / 2]);
			crowd_advance(crowd, 30);
		}
	}
	crowd_finish(crowd);
}

TEST(a_new_policy_keeps_the_pages_and_takes_over)
{
	struct page *map;

	pool_reset("frames=4 policy=fifo");
	map = space_new(5);
	fill(map, 4, 1);
	pool_set("policy=mru");
	verify(map, 4, 1);
	EXPECT_EQ(4, counter("misses"));

	/* Under fifo this would cost page 0. */
	peek(map + 4);
	verify(map, 3, 1);
	EXPECT_EQ(5, counter("misses"));
}

TEST(frames_shrink_and_grow)
{
	struct page *map;

	pool_reset("frames=64");
	map = space_new(64);
	fill(map, 64, 1);
	pool_set("frames=8");
	EXPECT_EQ(8, counter("resident"));
	EXPECT_EQ(8, mapped_pages(map, 64));
	EXPECT_EQ(56, counter("writebacks"));

	pool_set("frames=64 reset_stats=1");
	verify(map, 64, 1);
	EXPECT_EQ(56, counter("misses"));
	EXPECT_EQ(0, counter("evictions"));
}

TEST(ticks_stop_and_start)
{
	struct page *map;
	long ticks;

	pool_reset("policy=aging tick_ms=3600000");
	map = space_new(1);
	poke(map, 1);
	pool_set("tick_ms=1");
	eventually(counter("ticks") >= 5);

	pool_set("tick_ms=0");
	/* One may have been under way. */
	ticks = counter("ticks") + 1;
	usleep(100000);
	EXPECT_LE(counter("ticks"), ticks);
	pool_set("tick_ms=1");
	eventually(counter("ticks") >= ticks + 5);
}

TEST(every_setting_at_random)
{
	static const char *const changes[] = {
		"frames=9",	    "frames=24",	  "frames=200",	       "buffer=0",
		"buffer=3",	    "buffer=8",		  "policy=clock",      "policy=wsclock",
		"policy=arc",	    "policy=aging",	  "policy=lirs",       "tracking=auto",
		"tracking=exact",   "tracking=sampled:2", "tracking=window:5", "tick_ms=0",
		"tick_ms=1",	    "prefetch=none",	  "prefetch=next:3",   "prefetch=stride:8",
		"cluster=1",	    "cluster=8",	  "resident_max=0",    "resident_max=4",
		"store_delay_us=0", "store_delay_us=50",  "thrashing=report",  "thrashing=suspend",
		"reset_stats=1"
	};
	struct crowd *one, *two;
	unsigned int seed = 1;

	pool_reset("frames=24");
	one = crowd_start(64, 0, 2);
	two = crowd_start(48, 2, 0);
	for (int round = 0; round < 200; round++) {
		long steps = crowd_steps(one) + crowd_steps(two);

		pool_set("%s", changes[rand_r(&seed) % ARRAY_SIZE(changes)]);
		eventually(crowd_steps(one) + crowd_steps(two) >= steps + 30);
		if (round % 8 == 0)
			must(*read_text(POOL_DEBUGFS "frames") &&
			     *read_text(POOL_DEBUGFS "spaces"));
	}
	crowd_finish(one);
	crowd_finish(two);
	eventually(!counter("resident") && !counter("stored"));
}

TEST_HARNESS_MAIN
