// SPDX-License-Identifier: GPL-2.0
/* What each tracking mode leaves mapped on a live pool, and what that costs in faults. */
#include "crowd.h"

#define PAGES 16
#define TWO_REVIEWS_US 400000

/* A TLB flush unmaps a page, and takes one that is not mapped if the mapping has any. */
static struct page *space_with_a_spare(long pages)
{
	return space_new(pages + 1);
}

/* Touches all pages twice over, with room for all, and checks how many stay mapped. */
static void expect_window(const char *settings, long window, long pages)
{
	struct page *map;

	pool_reset(settings);
	map = space_with_a_spare(pages);
	fill(map, pages, 1);
	verify(map, pages, 1);
	usleep(TWO_REVIEWS_US);
	if (mapped_pages(map, pages) != window || counter("misses") != pages ||
	    counter("tracking_faults") != (window < pages ? pages : 0))
		give_up("%s: %ld pages mapped, %ld misses, %ld tracking faults", settings,
			mapped_pages(map, pages), counter("misses"), counter("tracking_faults"));
	must(!munmap(map, (pages + 1) * PAGE));
}

TEST(bits_cost_no_fault)
{
	expect_window("tracking=bits", PAGES, PAGES);
	expect_window("policy=aging", PAGES, PAGES);
}

static bool is_young(int space)
{
	struct swaplab_frame_info info;
	struct swaplab_array array = { .count = 1, .items = (uintptr_t)&info };

	must(ioctl(space, SWAPLAB_IOC_FRAMES, &array) == 1);
	return info.flags & SWAPLAB_FRAME_YOUNG;
}

/* Twice too, since a second reference can clear the flag in which the kernel keeps the first. */
TEST(r_outlives_the_last_mapping)
{
	int space;

	pool_reset("policy=aging tick_ms=0");
	space = space_open();
	for (int mappings = 1; mappings <= 3; mappings++) {
		for (int i = 0; i < mappings; i++) {
			struct page *page = space_map(space, 0, 2); /* with a spare */

			peek(page);
			if (!i)
				must(!ioctl(space, SWAPLAB_IOC_TICK) && !is_young(space));
			peek(page);
			must(!munmap(page, 2 * PAGE));
		}
		EXPECT_TRUE(is_young(space));
		must(!ioctl(space, SWAPLAB_IOC_TICK));
		EXPECT_FALSE(is_young(space));
	}
}

TEST(exact_is_one_page)
{
	expect_window("policy=lru tracking=exact", 1, PAGES);
	expect_window("policy=clock tracking=exact", 1, PAGES);
}

TEST(window_is_n_pages)
{
	expect_window("policy=lru tracking=window:5", 5, PAGES);
	expect_window("policy=lru tracking=window:16", PAGES, PAGES);
}

TEST(autos_window_follows_the_pools_size)
{
	expect_window("policy=lfu frames=8", 1, 8);
	expect_window("policy=lfu frames=64", 4, PAGES);
	expect_window("policy=lfu frames=4096", 64, 100);
}

TEST(sampling_costs_no_fault)
{
	expect_window("policy=arc", PAGES, PAGES);
	expect_window("policy=lfu tracking=sampled:2", PAGES, PAGES);
}

/* With no touch(), lru would be fifo, and evict it again and again. */
TEST(sampled_lru_keeps_a_hot_page)
{
	struct page *map;

	pool_reset("frames=8 policy=lru");
	map = space_with_a_spare(100);
	for (int page = 1; page < 100; page++) {
		peek(map);
		peek(map + page);
	}
	EXPECT_EQ(100, counter("misses"));
	EXPECT_EQ(100, counter("faults"));
}

TEST(the_mode_changes_under_a_program)
{
	struct page *map;

	pool_reset("policy=lru tracking=sampled");
	map = space_with_a_spare(PAGES);
	fill(map, PAGES, 1);
	pool_set("tracking=window:2");
	EXPECT_LE(mapped_pages(map, PAGES), 2);
	pool_set("tracking=auto");
	verify(map, PAGES, 1);
	usleep(TWO_REVIEWS_US);
	EXPECT_EQ(PAGES, mapped_pages(map, PAGES));
	EXPECT_EQ(0, counter("tracking_faults"));
}

TEST(a_new_window_hides_mapped_pages)
{
	struct page *map;

	pool_reset("tracking=bits");
	map = space_with_a_spare(PAGES);
	fill(map, PAGES, 1);
	pool_set("tracking=window:2");
	EXPECT_LE(mapped_pages(map, PAGES), 2);
	pool_set("tracking=bits");
	verify(map, PAGES, 1);
	EXPECT_EQ(PAGES, mapped_pages(map, PAGES));
	EXPECT_EQ(PAGES, counter("misses"));
}

TEST(a_flush_with_no_spare_costs_one_minor_fault)
{
	struct page *map;

	pool_reset("tracking=bits");
	map = space_new(PAGES);
	fill(map, PAGES, 1);
	eventually(mapped_pages(map, PAGES) < PAGES);
	usleep(TWO_REVIEWS_US);
	EXPECT_EQ(PAGES - 1, mapped_pages(map, PAGES));
	verify(map, PAGES, 1);
	EXPECT_EQ(PAGES, counter("misses"));
	EXPECT_EQ(0, counter("tracking_faults"));
}

TEST(exact_lru_sees_a_childs_references)
{
	struct page *map;
	pid_t child;

	pool_reset("frames=3 policy=lru tracking=exact");
	map = space_new(4);
	peek_all(map, 3);
	child = spawn();
	if (!child)
		_exit(peek(map) != 0);
	reap(child);
	peek(map + 3);
	peek(map);
	EXPECT_EQ(4, counter("misses"));
	peek(map + 1);
	EXPECT_EQ(5, counter("misses"));
}

TEST(threads_and_children_in_each_mode)
{
	static const char *const pools[] = {
		"frames=32 policy=lru tracking=exact",
		"frames=32 policy=lirs tracking=window:4",
		"frames=32 policy=aging tracking=window:8 tick_ms=1",
	};

	for (size_t i = 0; i < ARRAY_SIZE(pools); i++) {
		struct crowd *crowd;

		pool_reset(pools[i]);
		crowd = crowd_start(64, 3, 2);
		eventually(counter("tracking_faults") >= 500);
		crowd_finish(crowd);
	}
}

TEST(threads_and_children_are_sampled)
{
	struct crowd *crowd;

	pool_reset("frames=32 policy=arc");
	crowd = crowd_start(64, 3, 2);
	eventually(counter("misses") >= 500);
	crowd_finish(crowd);
	EXPECT_EQ(0, counter("tracking_faults"));
}

TEST_HARNESS_MAIN
