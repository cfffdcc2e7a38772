// SPDX-License-Identifier: GPL-2.0
/* SWAPLAB_IOC_RECORD by itself: what read() gives, and that nothing is lost. */
/* Tags: one-cpu */
#include <linux/swaplab.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "pool.h"

#define QUEUE 65536 /* references that the module holds */
#define RING 5

static int start_recording(const char *settings)
{
	int reader;

	pool_reset(settings);
	reader = space_open();
	must(!ioctl(reader, SWAPLAB_IOC_RECORD));
	return reader;
}

/* What has come, as "0 1w". */
static const char *references(int reader)
{
	static char text[256];
	struct swaplab_reference one;
	int length = 0;

	text[1] = '\0';
	while (length < 200 && read(reader, &one, sizeof(one)) == sizeof(one))
		length += sprintf(text + length, " %llu%s", one.page,
				  one.flags & SWAPLAB_REFERENCE_WRITE ? "w" : "");
	return text + 1;
}

TEST(reads_and_writes_come_in_order)
{
	int reader = start_recording("frames=2 policy=lru tracking=exact");
	struct page *map = space_new(4);

	EXPECT_STREQ("", references(reader));
	peek(map);
	peek(map);
	poke(map, 1);
	poke(map + 1, 2);
	poke(map + 1, 3);
	peek(map + 2);
	peek(map + 1);
	poke(map + 1, 4);
	EXPECT_EQ(1, peek(map));
	EXPECT_STREQ("0 0w 1w 2 1 1w 0", references(reader));
}

TEST(a_recorded_pool_is_not_sampled)
{
	int reader = start_recording("frames=8 policy=lru");
	struct page *map = space_new(4);

	peek_all(map, 2);
	peek_all(map, 2);
	EXPECT_STREQ("0 1 0 1", references(reader));
	must(!close(reader));
	peek_all(map, 2);
	peek_all(map, 2);
	EXPECT_EQ(2, counter("tracking_faults"));
}

TEST(a_window_hides_the_pages_in_it)
{
	int reader = start_recording("frames=8 policy=lru tracking=window:2");
	struct page *map = space_new(4);

	peek_all(map, 2);
	peek_all(map, 3);
	peek(map);
	EXPECT_STREQ("0 1 2 0", references(reader));
}

TEST(a_discarded_page_is_zero_and_keeps_its_frame)
{
	int reader = start_recording("frames=4 policy=lru tracking=exact");
	struct page *map = space_map(ioctl(reader, SWAPLAB_IOC_PRIVATE), 0, 8);

	fill(map, 8, 1);
	must(!madvise(map, 8 * PAGE, MADV_REMOVE));
	EXPECT_EQ(4, counter("resident"));
	EXPECT_EQ(0, counter("stored"));
	verify_range(map, 4, 8, 0);
	EXPECT_EQ(8, counter("misses"));
	verify(map, 8, 0);
}

TEST(a_pool_in_use_or_on_record_is_refused)
{
	int reader = start_recording("tracking=exact"), other = space_open();
	struct swaplab_reference one;

	EXPECT_EQ(-1, ioctl(other, SWAPLAB_IOC_RECORD));
	EXPECT_EQ(EBUSY, errno);
	EXPECT_EQ(-1, read(other, &one, sizeof(one)));
	EXPECT_EQ(-1, read(reader, &one, sizeof(one) - 1));
	close(reader);
	reader = space_open();
	EXPECT_EQ(-1, ioctl(reader, SWAPLAB_IOC_RECORD));
	EXPECT_EQ(EBUSY, errno);
}

/* Returns once the child has filled the queue, and has more to do. */
static pid_t stall(int reader, long count)
{
	pid_t child = spawn();

	if (!child) {
		struct page *map = space_new(RING);

		close(reader);
		/* With the same registers, a second fault would count as a lack of progress. */
		for (long i = 0; i < count; i++)
			poke(map + i % RING, i);
		_exit(0);
	}
	for (long seen = 0; seen < QUEUE; seen = counter("faults")) {
		eventually(counter("faults") > seen);
		usleep(50000);
	}
	return child;
}

TEST(a_stalled_reader_loses_nothing)
{
	int reader = start_recording("frames=8 policy=lru tracking=exact");
	struct pollfd filling = { .fd = reader, .events = POLLIN };
	struct swaplab_reference one;
	pid_t child;

	EXPECT_EQ(0, poll(&filling, 1, 0));
	child = stall(reader, QUEUE + 100);
	EXPECT_EQ(1, poll(&filling, 1, 0));
	usleep(100000);
	EXPECT_EQ(0, waitpid(child, NULL, WNOHANG));
	for (long i = 0; i < QUEUE + 100; i++) {
		if (i == 100)
			reap(child);
		must(read(reader, &one, sizeof(one)) == sizeof(one));
		must((long)one.page == i % RING && one.flags == SWAPLAB_REFERENCE_WRITE);
	}
	EXPECT_STREQ("", references(reader));
}

TEST(a_stalled_program_goes_on_when_its_reader_leaves)
{
	int reader = start_recording("frames=8 policy=lru tracking=exact");
	pid_t child = stall(reader, QUEUE + 100);

	close(reader);
	reap(child);
}

TEST_HARNESS_MAIN
