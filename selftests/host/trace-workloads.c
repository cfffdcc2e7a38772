// SPDX-License-Identifier: GPL-2.0
/* The workloads make the patterns that the manual says. */
#include <math.h>

#include "trace/text.h"

#include <kselftest_harness.h>

static struct outcome generate(const char *spec)
{
	return read_outcome((struct trace_source){ .workload = spec });
}

/* The share of the @count references from @first on that go to the pages @low to @high. */
static double share(const char *spec, u64 first, u64 count, u64 low, u64 high)
{
	const struct trace_source source = { .workload = spec };
	struct sl_error why;
	struct trace trace;
	u64 inside = 0;
	u32 ref;

	if (trace_open(&trace, &source, &why))
		return NAN;
	for (u64 i = first; i < first + count && !trace_read(&trace, i, 1, &ref, &why); i++)
		inside += trace.page[ref_id(ref)] >= low && trace.page[ref_id(ref)] <= high;
	trace_close(&trace);
	return (double)inside / (double)count;
}

/* Four standard deviations of a share of 10,000 draws are at most this. */
static bool near(double expected, double seen)
{
	return fabs(seen - expected) < 0.02;
}

TEST(fixed_patterns)
{
	EXPECT_STREQ("0,1,2,0,1", generate("loop:pages=3:refs=5").refs);
	EXPECT_STREQ("0w,3w,6w,2w", generate("stride:pages=7:step=3:refs=4:writes=100%").refs);
	EXPECT_STREQ("0,0,0,1,1,1", generate("rows:rows=2:columns=3").refs);
	EXPECT_STREQ("0,1,0,1,0,1", generate("columns:rows=2:columns=3").refs);
	EXPECT_STREQ("0,1,0,2,1,2", generate("columns:rows=2:columns=3:per_page=2").refs);
	EXPECT_STREQ("0,1,0,1", generate("rows:rows=2:columns=1:passes=2").refs);
	EXPECT_STREQ("0,0,1,2,0,0,3,1", generate("scan:pages=4:set=1:run=2:length=2:refs=8").refs);
	EXPECT_STREQ("0,0,1,1,0", generate("phases:pages=2:set=1:length=2:refs=5").refs);
}

TEST(random_patterns)
{
	EXPECT_TRUE(share("uniform", 0, 10000, 0, 99) == 1);
	EXPECT_TRUE(near(0.3, share("uniform", 0, 10000, 70, 99)));
	EXPECT_TRUE(near(0.8, share("80-20", 0, 10000, 0, 19)));
	EXPECT_TRUE(near(0.1, share("80-20", 0, 10000, 60, 99)));
	EXPECT_TRUE(near(0.9, share("80-20:hot=10%:share=0.9", 0, 10000, 0, 9)));
	EXPECT_TRUE(near(6.0 / 11, share("zipf:pages=3", 0, 10000, 0, 0)));
	EXPECT_TRUE(near(4.0 / 49, share("zipf:pages=3:alpha=2", 0, 10000, 2, 2)));
	EXPECT_TRUE(share("scan", 300, 200, 0, 49) == 1);
	EXPECT_TRUE(share("scan", 500, 100, 150, 249) == 1);
	EXPECT_TRUE(share("phases", 2000, 1000, 40, 59) == 1);
}

TEST(writes_take_their_share_and_leave_the_pages_alone)
{
	struct outcome written = generate("zipf:writes=30%");
	char *to = written.refs;
	struct sl_error why;
	struct trace trace;

	EXPECT_HAS("w", written.refs);
	for (const char *from = to; *from; from++)
		if (*from != 'w')
			*to++ = *from;
	*to = '\0';
	EXPECT_STREQ(generate("zipf").refs, written.refs);

	ASSERT_EQ(0, trace_open(&trace, &(struct trace_source){ .workload = "loop:writes=0.3" },
				&why));
	EXPECT_TRUE(near(0.3, (double)trace.writes / (double)trace.references));
	trace_close(&trace);
}

/* Published results name a seed, so what it gives may never change. */
TEST(a_seed_gives_the_same_references_for_ever)
{
	EXPECT_STREQ("76,72,43w,91w,85w,84w", generate("uniform:refs=6:writes=50%").refs);
	EXPECT_STREQ("12,11,4,11,15,11", generate("80-20:refs=6").refs);
	EXPECT_STREQ("153,8,14,709,2,48", generate("zipf:refs=6").refs);
	EXPECT_STRNE(generate("uniform").refs, generate("uniform:seed=2").refs);
	EXPECT_HAS("pages=100:writes=0%:seed=1", generate("uniform:refs=6").assumed);
}

TEST(wrong_calls_name_the_way_out)
{
	static const char *const cases[][2] = {
		{ "zip", "'zip' is unknown; give uniform, 80-20, zipf" },
		{ "loop:alpha=1", "no key 'alpha'; give pages, refs, writes, seed" },
		{ "loop:pages", "write it as pages=50" },
		{ "loop:pages=1:pages=2", "given twice" },
		{ "loop:pages=0", "from 1 to 134217728" },
		{ "loop:refs=4294967295", "from 1 to 4294967294" },
		{ "loop:writes=30", "give 0% to 100%, or 0 to 1" },
		{ "loop:writes=101%", "not a share" },
		{ "zipf:alpha=nan", "not a number from 0 to 10" },
		{ "80-20:pages=2", "leaves no hot page" },
		{ "80-20:hot=100%", "leaves no cold page" },
		{ "scan:pages=50", "set=50 must be less than pages=50" },
		{ "rows:rows=100000:columns=100000", "more than 4294967294 references" },
		{ "rows:rows=200000000:columns=1", "more than 134217728 pages" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct outcome outcome = generate(cases[i][0]);

		EXPECT_EQ(-EINVAL, outcome.err);
		EXPECT_HAS(cases[i][1], outcome.refs);
	}
}

TEST_HARNESS_MAIN
