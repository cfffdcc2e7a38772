// SPDX-License-Identifier: GPL-2.0
/* The parts of the command whose cases cannot be reached, or judged, from outside. */
#include <kselftest_harness.h>
#include <math.h>

#include "engine/page-pattern.h"
#include "live/snapshot.h"
#include "live/debugfs.h"
#include "sweep/job.h"
#include "sweep/working-set.h"
#include "util/units.h"

/* The engines agree, so the test has two simulators disagree by their policies. */
TEST(check_names_the_first_difference)
{
	struct trace_source source = { .refs = "10,11,12,10,11,13w,10,13" };
	struct progress progress = {};
	struct result result = {};
	atomic_bool stop = false;
	struct sl_error why;
	struct trace trace;
	struct job other;
	struct run run = {
		.engine = &sim_engine,
		.job.trace = &trace,
		.check = &other,
		.progress = &progress,
		.stop = &stop,
	};

	ASSERT_EQ(0, trace_open(&trace, &source, &why));
	sl_settings_init(&run.job.settings);
	run.job.settings.frames = 3;
	run.job.settings.tracking.word = SL_TRACK_EXACT;
	strcpy(run.job.settings.policy, "fifo");
	other = run.job;
	EXPECT_EQ(0, run_job(&run, &result, &why));
	strcpy(other.settings.policy, "lru");
	EXPECT_EQ(-EILSEQ, run_job(&run, &result, &why));
	EXPECT_STREQ("fifo with 3 frames: the engines differ at reference 6 "
		     "(a write of page 13): victim 10 in replay, 12 in sim",
		     why.text);
	trace_close(&trace);
}

TEST(first_word_shows_a_lost_write_or_another_page)
{
	u64 page[PAGE_BYTES / sizeof(u64)] = {}, stale[ARRAY_SIZE(page)];
	u32 writes = 0;

	ASSERT_EQ(PATTERN_OK, pattern_access(page, 7, &writes, true, false));
	memcpy(stale, page, sizeof(page));
	ASSERT_EQ(PATTERN_OK, pattern_access(page, 7, &writes, true, false));
	EXPECT_EQ(PATTERN_OK, pattern_access(page, 7, &writes, false, false));
	EXPECT_NE(PATTERN_OK, pattern_access(stale, 7, &writes, false, false));
	EXPECT_NE(PATTERN_OK, pattern_access(page, 8, &writes, false, false));
}

TEST(whole_check_names_the_wrong_byte)
{
	u64 page[PAGE_BYTES / sizeof(u64)] = {};
	u32 writes = 0;

	ASSERT_EQ(PATTERN_OK, pattern_access(page, 7, &writes, true, true));
	((u8 *)page)[3001] ^= 1;
	EXPECT_EQ(PATTERN_OK, pattern_access(page, 7, &writes, false, false));
	EXPECT_EQ(3001, pattern_access(page, 7, &writes, false, true));
}

static double literal_working_set(const u32 *refs, u64 count, u64 window)
{
	u64 sum = 0;

	for (u64 end = 1; end <= count; end++) {
		u64 seen = 0;

		for (u64 at = end - min(end, window); at < end; at++)
			seen |= BIT_ULL(ref_id(refs[at]));
		sum += __builtin_popcountll(seen);
	}
	return (double)sum / (double)count;
}

TEST(working_set_is_as_defined)
{
	struct trace_source source = { .workload = "80-20:pages=60:refs=500" };
	struct working_set curve;
	struct sl_error why;
	struct trace trace;
	u32 refs[500];

	ASSERT_EQ(0, trace_open(&trace, &source, &why));
	ASSERT_EQ(0, trace_read(&trace, 0, ARRAY_SIZE(refs), refs, &why));
	ASSERT_EQ(0, working_set_measure(&trace, &curve, &why));
	ASSERT_EQ(ARRAY_SIZE(refs), curve.window[curve.points - 1]);
	for (size_t i = 0; i < curve.points; i++) {
		double literal = literal_working_set(refs, ARRAY_SIZE(refs), curve.window[i]);

		EXPECT_TRUE(fabs(curve.pages[i] - literal) < 0.000000001);
	}
	trace_close(&trace);
}

static char *print_name(enum style style, const char *name)
{
	struct record record = {};
	struct records records;
	struct buffer text;

	record_text(&record, "policy", name);
	records_begin(&records, style, buffer_open(&text));
	records_add(&records, &record);
	records_end(&records);
	buffer_close(&text);
	return text.data;
}

TEST(names_stay_text)
{
	static const char *const expected[] = {
		[STYLE_CSV] = "policy\n\"'=a,\"\"<b>\n\"\n",
		[STYLE_JSON] = "[\n{\"policy\":\"=a,\\\"<b>?\"}\n]\n",
		[STYLE_HTML] = "<table>\n<tr><th class=\"text\">policy</th></tr>\n"
			       "<tr><td class=\"text\">=a,&#34;&#60;b&#62;?</td></tr>\n</table>\n",
	};

	for (enum style style = STYLE_CSV; style <= STYLE_HTML; style++) {
		char *text = print_name(style, "=a,\"<b>\n");

		EXPECT_STREQ(expected[style], text);
		free(text);
	}
}

TEST(samples_survive_a_reset)
{
	struct snapshot before = { .counters = { .misses = 10, .faults = 10, .resident = 9 } };
	struct snapshot now = { .counters = { .misses = 15, .faults = 30, .resident = 4 } };

	EXPECT_EQ(5, snapshot_since(&now, &before).misses);
	EXPECT_EQ(4, snapshot_since(&now, &before).resident);
	before.counters.peak_pages = 7;
	now.counters.peak_pages = 7;
	EXPECT_EQ(7, snapshot_since(&now, &before).peak_pages);
	now.counters.misses = 2;
	EXPECT_EQ(2, snapshot_since(&now, &before).misses);
	EXPECT_EQ(30, snapshot_since(&now, &before).faults);
}

static void read_map(struct frame_map *map, u32 frames, u32 room)
{
	char text[] = "frame space page R M state note\n"
		      "0 1 70 1 0 resident\n"
		      "1 1 71 1 0 hand 0110\n"
		      "2 1 72 0 1 resident\n"
		      "4 1 74 0 0 buffered\n"
		      "8 1 78 1 1 resident\n";
	FILE *table = fmemopen(text, strlen(text), "r");

	frame_map_read(map, table, frames, room);
	fclose(table);
}

TEST(map_has_a_place_for_every_frame)
{
	static const enum frame_state expected[] = {
		STATE_YOUNG,	   STATE_YOUNG,	   STATE_DIRTY,
		STATE_YOUNG_DIRTY, STATE_BUFFERED, STATE_FREE,
	};
	struct frame_map map;

	read_map(&map, ARRAY_SIZE(expected), 100);
	ASSERT_EQ(ARRAY_SIZE(expected), map.cells);
	for (u32 i = 0; i < map.cells; i++) {
		EXPECT_EQ(expected[i], map_cell_state(&map.cell[i]));
		EXPECT_EQ(i == 1, map.cell[i].hand);
	}
	free(map.cell);
}

TEST(map_of_a_large_pool_shows_the_majority)
{
	struct frame_map map;

	read_map(&map, 10, 4);
	ASSERT_EQ(4, map.cells);
	EXPECT_EQ(STATE_YOUNG, map_cell_state(&map.cell[0]));
	EXPECT_EQ(STATE_FREE, map_cell_state(&map.cell[1]));
	EXPECT_EQ(5, map.all.frames[STATE_FREE]);
	free(map.cell);
}

TEST(times_have_three_digits)
{
	static const struct {
		double ns;
		const char *text;
	} cases[] = { { 200, "200ns" },
		      { 999.6, "1.00us" },
		      { 10100, "10.1us" },
		      { 2e9, "2.00s" } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct label label = time_label(cases[i].ns);

		EXPECT_STREQ(cases[i].text, label.text);
	}
}

TEST_HARNESS_MAIN
