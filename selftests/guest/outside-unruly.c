// SPDX-License-Identifier: GPL-2.0
/* Whatever an outside policy answers, and whenever it leaves, no byte is lost and nothing hangs. */
#include <sys/klog.h>

#include "crowd.h"
#include "outcome.h"

#define PAGES 24
#define KLOG_READ_ALL 3

/* As in outside/unruly.c. */
enum { NONE, JUST_LOADED, CHAOS, SPIN, RUBBISH, NEARLY, DEPARTED };

static void run_policy(const char *action, const char *operand)
{
	pid_t child = spawn();

	if (!child) {
		dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
		execlp("swaplab", "swaplab", "policy", action, operand, NULL);
		give_up("swaplab: %m");
	}
	reap(child);
}

/* False if this kernel or this build has no BPF. */
static bool load_unruly(bool bpf)
{
	const char *file = bpf ? "unruly.bpf.o" : "swaplab-policy-unruly.ko";

	need_opt_in("loads policies that misbehave");
	if (chdir(getenv("SWAPLAB_POLICIES") ?: beside_test("policies")))
		skip("the tests' policies were not built, for lack of the kernel's headers");
	pool_reset("frames=8");
	/* A case that failed has left it loaded. */
	if (strstr(read_text(POOL_SYSFS "policy"), "unruly"))
		run_policy("unload", "unruly");
	if (bpf && (access(file, R_OK) || access("/sys/kernel/btf/swaplab", F_OK)))
		return false;
	run_policy("load", file);
	return true;
}

static void unload_unruly(void)
{
	pool_set("policy=clock");
	run_policy("unload", "unruly");
}

static int complaints(void)
{
	static char log[1 << 20];
	int length = klogctl(KLOG_READ_ALL, log, sizeof(log) - 1), count = 0;

	must(length >= 0);
	log[length] = '\0';
	for (const char *at = log; (at = strstr(at, "so the core chose one")); at++)
		count++;
	return count;
}

/* One thread, so every count is known. */
static void answer_alone(int answer, bool wrong)
{
	struct page *map;

	pool_reset("frames=8");
	pool_set("policy=unruly:answer=%d", answer);
	map = space_new(PAGES);
	fill(map, PAGES, 1 + answer);
	must(counter("evictions") == PAGES - 8);
	must(counter("fallbacks") == (wrong ? PAGES - 8 : 0));
	verify(map, PAGES, 1 + answer);
	must(!munmap(map, PAGES * PAGE));
}

/* A word across two pages needs both at once, though the policy throws out the first. */
static void straddle(struct page *map)
{
	for (long i = 1; i < 8; i++) {
		volatile uint64_t *across = (uint64_t *)((char *)(map + i) - 4);

		*across = pattern(1, i);
		must(*across == pattern(1, i));
	}
}

static void answer_in_a_crowd(int answer)
{
	struct crowd *crowd;
	struct page *map;

	pool_reset("frames=6");
	pool_set("policy=unruly:answer=%d", answer);
	crowd = crowd_start(PAGES, 2, 1);
	map = space_new(8);
	crowd_advance(crowd, 100);
	straddle(map);
	pool_set("buffer=2 batch=2 prefetch=next:2");
	crowd_advance(crowd, 100);
	pool_set("buffer=0 batch=1 resident_max=3 tracking=window:2");
	crowd_advance(crowd, 100);
	pool_set("frames=1");
	straddle(map);
	must(!munmap(map, 8 * PAGE));
	crowd_finish(crowd);
	must(counter("evictions") > PAGES);
}

static void try_answer(int answer)
{
	if (answer != CHAOS)
		answer_alone(answer, answer != JUST_LOADED);
	answer_in_a_crowd(answer);
}

static void try_in_a_module(int answer)
{
	load_unruly(false);
	try_answer(answer);
	unload_unruly();
}

/* First, while the log's rate limit is far off. */
TEST(many_mistakes_make_one_line)
{
	int before = complaints();

	load_unruly(false);
	answer_alone(NONE, true);
	EXPECT_EQ(before + 1, complaints());
	unload_unruly();
}

TEST(a_module_never_chooses)
{
	try_in_a_module(NONE);
}

TEST(a_module_chooses_the_page_just_loaded)
{
	try_in_a_module(JUST_LOADED);
}

TEST(a_module_returns_rubbish)
{
	try_in_a_module(RUBBISH);
}

TEST(a_module_returns_what_is_nearly_a_frame)
{
	try_in_a_module(NEARLY);
}

TEST(a_module_returns_a_frame_that_has_left)
{
	try_in_a_module(DEPARTED);
}

TEST(a_module_calls_helpers_at_random)
{
	try_in_a_module(CHAOS);
}

/* The miss that finds the store full leaves the policy with a frame that never got memory. */
TEST(a_module_reads_the_bits_of_a_page_that_failed_to_load)
{
	struct page *map;

	load_unruly(false);
	pool_set("store_max=2 policy=unruly:answer=%d", CHAOS);
	map = space_new(PAGES);
	EXPECT_LT(fill_until_refused(map, PAGES, 1), PAGES);
	must(!munmap(map, PAGES * PAGE));
	pool_set("store_max=0");
	unload_unruly();
}

TEST(bpf_answers_wrongly)
{
	if (!load_unruly(true))
		SKIP(return, "no BPF policies here");
	for (int answer = NONE; answer <= CHAOS; answer++)
		try_answer(answer);
	unload_unruly();
}

TEST(bpf_never_stops_choosing)
{
	struct page *map;

	if (!load_unruly(true))
		SKIP(return, "no BPF policies here");
	pool_set("frames=2 policy=unruly:answer=%d", SPIN);
	map = space_new(3);
	fill(map, 3, 1);
	EXPECT_EQ(1, counter("fallbacks"));
	unload_unruly();
	verify(map, 3, 1);
}

TEST(bpf_is_detached_under_a_crowd)
{
	struct crowd *crowd;

	if (!load_unruly(true))
		SKIP(return, "no BPF policies here");
	pool_set("policy=unruly:answer=%d resident_max=4", CHAOS);
	crowd = crowd_start(PAGES, 2, 1);
	crowd_advance(crowd, 100);
	run_policy("unload", "unruly");
	EXPECT_TRUE(strstr(read_text(POOL_SYSFS "policy"), "[clock]"));
	EXPECT_FALSE(strstr(read_text(POOL_SYSFS "policy"), "unruly"));
	pool_set("reset_stats=1");
	crowd_advance(crowd, 100);
	crowd_finish(crowd);
	EXPECT_GT(counter("evictions"), 0);
	EXPECT_EQ(0, counter("fallbacks"));
}

TEST_HARNESS_MAIN
