// SPDX-License-Identifier: GPL-2.0
/* A program that knows only open and mmap gets back what it wrote, and nothing else. */
#include "crowd.h"

#define FRAMES 64
#define PAGES (10 * FRAMES)
#define SPACE_PAGES ((1L << 40) / PAGE)

TEST(ten_times_the_pool)
{
	struct page *map;

	pool_reset("frames=64");
	map = space_new(PAGES);
	fill(map, PAGES, 1);
	for (long page = 0; page < PAGES; page += 32) {
		verify_range(map, page, page + 32, 1);
		ASSERT_EQ(FRAMES, counter("resident"));
		ASSERT_EQ(FRAMES, mapped_pages(map, PAGES));
	}
	EXPECT_EQ(PAGES, counter("compulsory"));
	EXPECT_EQ(2 * PAGES, counter("misses"));
	EXPECT_EQ(PAGES, counter("writebacks"));
	EXPECT_EQ(0, counter("borrowed"));
	EXPECT_EQ(0, counter("tracking_faults"));
}

static void share(int threads, int children, int batch)
{
	struct crowd *crowd;

	pool_reset("frames=64");
	pool_set("batch=%d", batch);
	crowd = crowd_start(PAGES, threads, children);
	while (counter("misses") < 3 * PAGES) {
		crowd_advance(crowd, 100);
		must(counter("resident") <= FRAMES);
	}
	crowd_finish(crowd);
	must(!counter("borrowed"));
	/* Victims that were unmapped without the lock are counted once, like the others. */
	must(counter("evictions") + FRAMES >= counter("misses") + counter("reclaims"));
	must(counter("evictions") <= counter("misses") + counter("reclaims"));
}

TEST(threads)
{
	share(4, 0, 1);
}

TEST(forked_children)
{
	share(0, 4, 1);
}

TEST(threads_and_children)
{
	share(3, 3, 1);
}

TEST(threads_and_children_with_batches_of_victims)
{
	share(3, 2, 24);
}

TEST(child_and_parent_see_each_other)
{
	struct page *map;
	pid_t child;

	pool_reset("frames=8");
	map = space_new(80);
	fill(map, 80, 1);
	child = spawn();
	if (!child) {
		verify(map, 80, 1);
		fill(map, 80, 2);
		_exit(0);
	}
	reap(child);
	verify(map, 80, 2);
}

TEST(sparse_up_to_the_limit)
{
	const long step = SPACE_PAGES / 32;
	struct page *map;
	int fd;

	pool_reset("frames=4");
	fd = space_open();
	map = space_map(fd, 0, SPACE_PAGES);
	for (long page = step - 1; page < SPACE_PAGES; page += step) {
		verify(map + page, 1, 0);
		fill(map + page, 1, page / step + 1);
	}
	for (long page = step - 1; page < SPACE_PAGES; page += step)
		verify(space_map(fd, page, 1), 1, page / step + 1);
	EXPECT_EQ(32, counter("compulsory"));
}

TEST(spaces_keep_apart)
{
	struct page *one, *two, *unwritten;

	pool_reset("frames=8");
	one = space_new(40);
	two = space_new(40);
	unwritten = space_new(40);
	fill(one, 40, 1);
	fill(two, 40, 2);
	for (long page = 0; page < 40; page++) {
		verify_range(one, page, page + 1, 1);
		verify_range(unwritten, page, page + 1, 0);
		verify_range(two, page, page + 1, 2);
	}
	EXPECT_EQ(8, counter("resident"));
}

TEST(an_ended_space_leaves_nothing)
{
	pool_reset("frames=8");
	for (int round = 1; round <= 4; round++) {
		struct page *map = space_new(40);
		long written;

		verify(map, 40, 0);
		fill(map, 40, round);
		written = counter("writebacks");
		must(!munmap(map, 40 * PAGE));
		eventually(!counter("resident") && !counter("stored"));
		EXPECT_EQ(written, counter("writebacks"));
	}
}

TEST(killed_in_the_middle_of_a_miss)
{
	struct crowd *crowd;

	pool_reset("frames=8 store_delay_us=500");
	crowd = crowd_start(40, 1, 0);
	for (int round = 0; round < 8; round++) {
		pid_t child = spawn();
		long misses = counter("misses");

		/* Every other child has a space of its own, which ends with it. */
		if (!child) {
			struct page *own = space_new(20);

			for (;;) {
				peek_all(crowd->map, 40);
				if (round % 2)
					fill(own, 20, 1);
			}
		}
		eventually(counter("misses") > misses + 25L * round);
		must(!kill(child, SIGKILL) && waitpid(child, NULL, 0) == child);
	}
	crowd_finish(crowd);
	eventually(!counter("resident") && !counter("stored"));
}

TEST_HARNESS_MAIN
