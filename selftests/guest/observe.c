// SPDX-License-Identifier: GPL-2.0
/* Counters, tables and tracepoints all tell the same story of one short reference string. */
/* Tags: one-cpu */
#include <linux/swaplab.h>
#include <regex.h>
#include <sys/ioctl.h>

#include "tracing.h"

/*
 * The textbook string, with its first reference a write. Three frames under fifo
 * miss 0 1 2 3 0 1 2, evict 0 1 2 3, and end with 2 0 1.
 */
static int run_textbook(void)
{
	static const int string[] = { 1, 2, 0, 1, 3, 0, 3, 1, 2, 1 };
	struct page *map;
	int fd;

	pool_reset("frames=3 policy=fifo tick_ms=0");
	fd = space_open();
	map = space_map(fd, 0, 4);
	poke(map, 1);
	for (size_t i = 0; i < ARRAY_SIZE(string); i++)
		peek(map + string[i]);
	return fd;
}

static struct swaplab_status status_of(int fd)
{
	struct swaplab_status status;

	must(!ioctl(fd, SWAPLAB_IOC_STATUS, &status));
	return status;
}

/* @format gives an extended regular expression, in which "^" and "$" match at lines. */
static __attribute__((format(printf, 2, 3))) void expect_in(const char *path, const char *format,
							    ...)
{
	const char *text = read_text(path);
	char expression[256];
	regex_t regex;
	va_list args;

	va_start(args, format);
	vsnprintf(expression, sizeof(expression), format, args);
	va_end(args);
	must(!regcomp(&regex, expression, REG_EXTENDED | REG_NEWLINE));
	if (regexec(&regex, text, 0, NULL, 0))
		give_up("no /%s/ in %s:\n%s", expression, path, text);
	regfree(&regex);
}

TEST(counters)
{
	struct swaplab_status status = status_of(run_textbook());

	EXPECT_EQ(7, counter("faults"));
	EXPECT_EQ(7, counter("misses"));
	EXPECT_EQ(4, counter("compulsory"));
	EXPECT_EQ(4, counter("evictions"));
	EXPECT_EQ(4, counter("scanned"));
	EXPECT_EQ(1, counter("writebacks"));
	EXPECT_EQ(1, counter("store_writes"));
	EXPECT_EQ(1, counter("store_reads"));
	EXPECT_EQ(3, counter("resident"));
	EXPECT_EQ(3, status.victim);
	EXPECT_GT(status.miss_ns, 0);

#define SAME_IN_STATUS(name, help) must(counter(#name) == (long)status.counters.name);
	SWAPLAB_COUNTERS(SAME_IN_STATUS)
}

TEST(reset_leaves_only_the_gauges)
{
	long sum = 0;

	run_textbook();
	EXPECT_EQ(EINVAL, pool_try("reset_stats", "many"));
	EXPECT_EQ(7, counter("misses"));
	pool_set("reset_stats=1");
	EXPECT_EQ(3, counter("resident"));
	EXPECT_EQ(1, counter("stored"));
	EXPECT_EQ(4, counter("peak_pages"));

#define ADD_UP(name, help) sum += counter(#name);
	SWAPLAB_COUNTERS(ADD_UP)
	EXPECT_EQ(3 + 1 + 4, sum);
}

TEST(stat_finds_a_pool_whose_pages_are_all_in_its_store)
{
	struct page *other;

	pool_reset("frames=4 policy=fifo");
	fill(space_new(4), 4, 1);
	other = space_new(4);
	fill(other, 4, 1);
	must(!munmap(other, 4 * PAGE));
	eventually(!counter("resident"));
	EXPECT_EQ(0, system("swaplab stat --csv | cut -d , -f 2 | grep -qx " NUMBER_TEXT(POOL_ID)));
}

TEST(tables)
{
	int fd = run_textbook();
	unsigned int space = status_of(fd).space;

	poke(space_map(fd, 1, 1), 1);
	expect_in(POOL_DEBUGFS "frames", "^ *frame +space +page +R +M +state");
	expect_in(POOL_DEBUGFS "frames", "^ *0 +%u +2 +1 +0 ", space);
	expect_in(POOL_DEBUGFS "frames", "^ *1 +%u +0 +1 +0 ", space);
	expect_in(POOL_DEBUGFS "frames", "^ *2 +%u +1 +1 +1 +resident", space);
	expect_in(POOL_DEBUGFS "spaces", "^ *space +pid +resident +stored +misses +working_set");
	expect_in(POOL_DEBUGFS "spaces", "^ *%u +%d +3 +1 +7 .* observe$", space, getpid());
	expect_in(POOL_DEBUGFS "policy", "fifo");
	expect_in(POOL_DEBUGFS "latency", "miss");
}

TEST(a_miss_under_way_adds_no_resident_page)
{
	struct page *map;
	pid_t child;

	pool_reset("frames=4 store_delay_us=2000");
	map = space_new(8);
	fill(map, 8, 1);
	child = spawn();
	if (!child)
		for (;;)
			fill(map, 8, 1);
	while (counter("misses") < 50)
		expect_in(POOL_DEBUGFS "spaces", "^ *[0-9]+ +%d +[0-4] ", getpid());
	must(!kill(child, SIGKILL) && waitpid(child, NULL, 0) == child);
}

TEST(a_tick_clears_young_and_reading_the_table_does_not)
{
	struct page *map;
	int fd;

	pool_reset("policy=nru tick_ms=0");
	fd = space_open();
	map = space_map(fd, 9, 1);
	poke(map, 1);
	expect_in(POOL_DEBUGFS "frames", " 9 +1 +1 ");
	expect_in(POOL_DEBUGFS "frames", " 9 +1 +1 ");
	must(!ioctl(fd, SWAPLAB_IOC_TICK));
	expect_in(POOL_DEBUGFS "frames", " 9 +0 +1 ");
	peek(map);
	expect_in(POOL_DEBUGFS "frames", " 9 +1 +1 ");
}

/* The values of one field in the recorded events of one kind, each as a digit. */
static const char *digits_of(const char *event, const char *field)
{
	static char digits[64];
	char *rest = read_text(TRACING "trace");
	size_t count = 0;

	while (rest && count < sizeof(digits) - 1) {
		const char *line = strstr(strsep(&rest, "\n"), event);
		const char *value = line ? strstr(line, field) : NULL;

		if (value)
			digits[count++] = '0' + strtol(value + strlen(field), NULL, 0);
	}
	digits[count] = '\0';
	return digits;
}

TEST_F(traced, tracepoints)
{
	run_textbook();
	must(!write_text(TRACING "events/swaplab/enable", "0"));

	EXPECT_STREQ("0123012", digits_of("swaplab_miss:", "page="));
	expect_in(TRACING "trace", "swaplab_miss: pool=%d ", POOL_ID);
	EXPECT_STREQ("1000000", digits_of("swaplab_miss:", "write="));
	EXPECT_STREQ("1111000", digits_of("swaplab_miss:", "compulsory="));
	EXPECT_STREQ("0123012", digits_of("swaplab_load:", "page="));
	EXPECT_STREQ("0123", digits_of("swaplab_evict:", "page="));
	EXPECT_STREQ("1000", digits_of("swaplab_evict:", "dirty="));
	EXPECT_STREQ("1", digits_of("swaplab_write:", "pages="));
	EXPECT_STREQ("1", digits_of("swaplab_read:", "pages="));
	expect_in(TRACING "events/swaplab/swaplab_miss/format", " space;");
	expect_in(TRACING "events/swaplab/swaplab_evict/format", " space;");
}

TEST_HARNESS_MAIN
