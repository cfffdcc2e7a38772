// SPDX-License-Identifier: GPL-2.0
/* What must hold of every policy on any trace, tried on seeded ones in the simulator. */
#include <kselftest_harness.h>
#include <swaplab/random.h>

#include "engine/engine.h"
#include "policy/names.h"

#define SEEDS 8
#define REFERENCES 500
#define MAX_FRAMES 12
#define PAGES 24
#define TICK 7

static struct sl_error why;

/* A mix of immediate repeats, runs and a skewed choice, with writes. */
static int open_trace(struct trace *trace, u32 *pages, u64 random)
{
	static char text[REFERENCES * 8];
	struct trace_source source = { .refs = text };
	u32 length = 0, page = 0;

	for (u32 i = 0; i < REFERENCES; i++) {
		u32 dice = swaplab_random_below(&random, 6);

		if (dice < 3)
			page = (page + !!dice) % PAGES;
		else
			page = swaplab_random_below(&random, PAGES / (dice - 2));
		pages[i] = page;
		length += scnprintf(text + length, sizeof(text) - length, "%s%u%s", i ? "," : "",
				    page, swaplab_random_below(&random, 4) ? "" : "w");
	}
	return trace_open(trace, &source, &why) ?: trace_foresee(trace, &why);
}

/* NULL if that fails. */
static struct engine *open_engine(const struct trace *trace, const char *policy, u32 frames,
				  const char *tracking)
{
	struct job job = { .trace = trace, .tick = TICK };
	struct engine *engine;

	sl_settings_init(&job.settings);
	job.settings.frames = frames;
	if (sl_setting_parse(&sl_setting_table[SL_SETTING_policy], &job.settings, policy, &why) ||
	    sl_setting_parse(&sl_setting_table[SL_SETTING_tracking], &job.settings, tracking, &why))
		return NULL;
	return engine_open(&sim_engine, &job, &engine, &why) ? NULL : engine;
}

static struct swaplab_counters run(const struct trace *trace, const char *policy, u32 frames,
				   const char *tracking)
{
	struct engine *engine = open_engine(trace, policy, frames, tracking);
	struct swaplab_status status;

	if (!engine || engine_run(engine, REFERENCES, &why) ||
	    engine_status(engine, &status, &why)) {
		fprintf(stderr, "# %s with %u frames: %s\n", policy, frames, why.text);
		abort();
	}
	engine_close(engine);
	return status.counters;
}

/* A bit for each resident page. */
static u64 resident_set(struct engine *engine)
{
	struct swaplab_frame_info frame[MAX_FRAMES + 1];
	int count = engine_frames(engine, frame, ARRAY_SIZE(frame), &why);
	u64 set = 0;

	for (int i = 0; i < count; i++)
		set |= BIT_ULL(frame[i].page);
	return set;
}

/*
 * Follows the resident set from outside, and returns how many references were as
 * they must be: a hit that changes nothing, or a miss that is counted and, once
 * the pool is full, replaces the resident page that is named as its victim.
 */
static u32 follow(struct engine *engine, const u32 *pages, u32 frames)
{
	u64 set = 0, hits = 0;
	u32 done;

	for (done = 0; done < REFERENCES; done++) {
		struct swaplab_status status;

		if (engine_run(engine, 1, &why) || engine_status(engine, &status, &why))
			break;
		if (set & BIT_ULL(pages[done])) {
			hits++;
		} else if ((u32)__builtin_popcountll(set) == frames) {
			if (status.victim >= PAGES || !(set & BIT_ULL(status.victim)))
				break;
			set &= ~BIT_ULL(status.victim);
		}
		set |= BIT_ULL(pages[done]);
		if (set != resident_set(engine) || hits + status.counters.misses != done + 1)
			break;
	}
	return done;
}

FIXTURE(traces)
{
	struct trace trace[SEEDS];
	u32 pages[SEEDS][REFERENCES];
};

FIXTURE_SETUP(traces)
{
	for (u32 seed = 0; seed < SEEDS; seed++)
		ASSERT_EQ(0, open_trace(&self->trace[seed], self->pages[seed], seed))
	TH_LOG("%s", why.text);
}

FIXTURE_TEARDOWN(traces)
{
	for (u32 seed = 0; seed < SEEDS; seed++)
		trace_close(&self->trace[seed]);
}

TEST_F(traces, hits_and_misses_add_up_and_victims_are_resident)
{
	for (u32 i = 0; policy_name(i); i++) {
		for (u32 frames = 1; frames <= MAX_FRAMES; frames++) {
			u32 seed = frames % SEEDS;
			struct engine *engine = open_engine(&self->trace[seed], policy_name(i),
							    frames, "auto");

			ASSERT_TRUE(engine)
			TH_LOG("%s", why.text);
			EXPECT_EQ((u32)REFERENCES, follow(engine, self->pages[seed], frames))
			TH_LOG("%s with %u frames", policy_name(i), frames);
			engine_close(engine);
		}
	}
}

TEST_F(traces, no_policy_beats_opt)
{
	for (u32 seed = 0; seed < SEEDS; seed++) {
		for (u32 frames = 1; frames <= MAX_FRAMES; frames++) {
			const struct trace *trace = &self->trace[seed];
			u64 least = run(trace, "opt", frames, "auto").misses;

			for (u32 i = 0; policy_name(i); i++) {
				EXPECT_LE(least, run(trace, policy_name(i), frames, "auto").misses)
				TH_LOG("%s, seed %u, %u frames", policy_name(i), seed, frames);
			}
		}
	}
}

/* Returns the first size that misses more than the one before it, or 0. */
static u32 first_anomaly(const struct trace *trace, const char *policy)
{
	u64 before = REFERENCES;

	for (u32 frames = 1; frames <= PAGES; frames++) {
		u64 misses = run(trace, policy, frames, "auto").misses;

		if (misses > before)
			return frames;
		before = misses;
	}
	return 0;
}

TEST_F(traces, lru_and_opt_never_get_worse_with_more_frames)
{
	for (u32 seed = 0; seed < SEEDS; seed++) {
		EXPECT_EQ(0U, first_anomaly(&self->trace[seed], "lru"));
		EXPECT_EQ(0U, first_anomaly(&self->trace[seed], "opt"));
	}
}

TEST_F(traces, tracking_does_not_change_a_policy_of_bits)
{
	static const char *const modes[] = { "exact", "window:3", "sampled" };

	for (u32 i = 0; sl_policy_at(i); i++) {
		const char *name = sl_policy_at(i)->name;

		if (sl_policy_at(i)->needs != SWAPLAB_NEEDS_BITS)
			continue;
		for (u32 frames = 1; frames <= MAX_FRAMES; frames++) {
			const struct trace *trace = &self->trace[frames % SEEDS];
			struct swaplab_counters bits = run(trace, name, frames, "bits");
			struct swaplab_counters seen = run(trace, name, frames, modes[frames % 2]);

			EXPECT_TRUE(bits.misses == seen.misses &&
				    bits.writebacks == seen.writebacks)
			TH_LOG("%s with %u frames", name, frames);
		}
	}
}

TEST_HARNESS_MAIN
