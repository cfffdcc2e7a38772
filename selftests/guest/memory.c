// SPDX-License-Identifier: GPL-2.0
/* A pool's memory is charged to cgroups, and running out of it ends in the usual ways. */
/* Tags: one-cpu */
#include <sys/stat.h>

#include "control.h"
#include "outcome.h"

#define CGROUPS "/sys/fs/cgroup/"
#define MIB (1L << 20)
#define SLACK MIB /* the kernel charges in batches */

FIXTURE(memory)
{
	int unused;
};

FIXTURE_SETUP(memory)
{
	need_opt_in("changes cgroups and exhausts memory");
	must(!write_text(CGROUPS "cgroup.subtree_control", "+memory"));
	must(!mkdir(CGROUPS "one", 0755) && !mkdir(CGROUPS "two", 0755));
}

FIXTURE_TEARDOWN_PARENT(memory)
{
	eventually(!rmdir(CGROUPS "one"));
	eventually(!rmdir(CGROUPS "two"));
}

static long charged(const char *group)
{
	char path[64];

	snprintf(path, sizeof(path), CGROUPS "%s/memory.current", group);
	return strtol(read_text(path), NULL, 10);
}

/* This process only passes through the group. */
static struct page *space_of(const char *group, long pages)
{
	struct page *map;
	char path[64];

	snprintf(path, sizeof(path), CGROUPS "%s/cgroup.procs", group);
	must(!write_text(path, "0"));
	map = space_new(pages);
	must(!write_text(CGROUPS "cgroup.procs", "0"));
	return map;
}

static void stamp(struct page *map, long pages)
{
	for (long i = 0; i < pages; i++)
		poke(map + i, i + 1);
}

static void check_stamps(const struct page *map, long pages)
{
	for (long i = 0; i < pages; i++)
		must(peek(map + i) == (uint64_t)i + 1);
}

TEST_F(memory, frames_and_stored_pages_are_charged_to_whoever_opened_the_space)
{
	struct page *one, *two;

	pool_reset("frames=1024 policy=fifo buffer=16");
	one = space_of("one", 2048);
	two = space_of("two", 1024);
	stamp(one, 2048);
	EXPECT_GE(charged("one"), 8 * MIB);
	EXPECT_LT(charged("one"), 9 * MIB + SLACK);
	EXPECT_LT(charged("two"), SLACK);

	/* The frames change hands, and the first group keeps paying for the store. */
	peek_all(two, 1024);
	EXPECT_GE(charged("two"), 4 * MIB - 16 * PAGE);
	EXPECT_LT(charged("one"), 9 * MIB + SLACK);
	check_stamps(one, 2048);
	must(!munmap(one, 2048 * PAGE) && !munmap(two, 1024 * PAGE));
	eventually(charged("one") < SLACK && charged("two") < SLACK);
}

/* How often the process has gone to sleep, if it is being throttled inside the module; or 0. */
static long throttled_sleep(pid_t process)
{
	const char *field = "\nvoluntary_ctxt_switches:";
	char path[64], *stack;
	long sleeps;

	snprintf(path, sizeof(path), "/proc/%d/status", process);
	sleeps = strtol(strstr(read_text(path), field) + strlen(field), NULL, 10);
	snprintf(path, sizeof(path), "/proc/%d/stack", process);
	stack = read_text(path);
	return strstr(stack, "over_high") && strstr(stack, "[swaplab]") ? sleeps : 0;
}

static bool misses_during_one_sleep(pid_t throttled, struct page **next)
{
	long sleep = throttled_sleep(throttled);

	if (sleep)
		poke((*next)++, 1);
	return sleep && throttled_sleep(throttled) == sleep;
}

TEST_F(memory, a_group_over_memory_high_holds_up_nobody_else)
{
	struct page *next;
	pid_t child;

	pool_reset("frames=8192");
	next = space_new(60000);
	must(!write_text(CGROUPS "one/memory.high", "2M"));
	child = spawn();
	if (!child) {
		must(!write_text(CGROUPS "one/cgroup.procs", "0"));
		_exit(read(open("/dev/zero", O_RDONLY), space_new(4096), 4096 * PAGE) < 0);
	}
	eventually(misses_during_one_sleep(child, &next));
	must(!kill(child, SIGKILL) && waitpid(child, NULL, 0) == child);
}

static long in_memory_stat(const char *field)
{
	return strtol(strstr(read_text(CGROUPS "one/memory.stat"), field) + strlen(field), NULL,
		      10);
}

TEST_F(memory, the_record_of_used_pages_does_not_count_as_reclaimable)
{
	const long used = 4000, apart = 64;
	struct page *map;

	pool_reset("frames=16");
	map = space_of("one", used * apart);
	must(!write_text(CGROUPS "one/cgroup.procs", "0"));
	for (long i = 0; i < used; i++)
		peek(map + i * apart);
	eventually(in_memory_stat("\nslab_unreclaimable ") >= used * 400);
	EXPECT_LT(in_memory_stat("\nslab_reclaimable "), used * 100);
}

/* A child in group one writes more than the group may have. Returns the signal that ends it. */
static int outgrow_the_group(void)
{
	pid_t child;
	int status;

	must(!write_text(CGROUPS "one/memory.max", "4M"));
	child = spawn();
	if (!child) {
		must(!write_text(CGROUPS "one/cgroup.procs", "0"));
		stamp(space_new(4096), 4096);
		_exit(0);
	}
	must(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
	return WTERMSIG(status);
}

TEST_F(memory, frames_beyond_the_groups_limit_call_its_oom_killer)
{
	struct page *bystander;

	pool_reset("frames=8192");
	bystander = space_new(64);
	fill(bystander, 64, 1);
	EXPECT_EQ(SIGKILL, outgrow_the_group());
	EXPECT_NE(NULL, strstr(read_text(CGROUPS "one/memory.events"), "oom_kill 1"));
	eventually(counter("resident") == 64);
	verify(bystander, 64, 1);
}

TEST_F(memory, the_ram_store_stops_at_the_groups_limit)
{
	int signal;

	pool_reset("frames=64");
	signal = outgrow_the_group();
	/* A full store, unless a page table was the first to find no room. */
	EXPECT_TRUE(signal == SIGBUS || signal == SIGKILL);
	EXPECT_LT(counter("writebacks"), 4 * MIB / PAGE);
	eventually(!counter("resident") && !counter("stored"));
}

/* A victim whose memory is its slot's hands on none, and the next page needs new memory. */
TEST_F(memory, a_store_that_keeps_its_victims_memory_kills_nobody_either)
{
	const long frames = 256, pages = 4096;
	struct page *map;
	pid_t child;
	int status;

	pool_reset("frames=256 policy=fifo");
	must(!write_text(CGROUPS "one/memory.max", "4M"));
	child = spawn();
	if (!child) {
		must(!write_text(CGROUPS "one/cgroup.procs", "0"));
		map = space_new(pages);
		peek_all(map, pages);
		for (long first = frames; first < pages; first += frames) {
			stamp(map, frames);
			stamp(map + first, frames);
		}
		_exit(0);
	}
	must(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
	EXPECT_EQ(SIGBUS, WTERMSIG(status));
}

static long free_memory(void)
{
	return strtol(strstr(read_text("/proc/meminfo"), "MemAvailable:") + 13, NULL, 10) << 10;
}

/* The hog leaves the machine less than the pool has been promised. */
static pid_t start_hog(long spare)
{
	bool *ready = shared_memory(sizeof(*ready));
	pid_t child = spawn();

	if (!child) {
		must(!write_text("/proc/self/oom_score_adj", "1000"));
		while (free_memory() > spare) {
			long bytes = (free_memory() - spare) / 2 + 4 * MIB;
			void *map = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
					 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

			madvise(map, bytes, MADV_HUGEPAGE);
			must(!madvise(map, bytes, MADV_POPULATE_WRITE));
		}
		*ready = true;
		for (;;)
			pause();
	}
	while (!*(volatile bool *)ready && !waitpid(child, NULL, WNOHANG))
		usleep(10000);
	return child;
}

static bool is_running(pid_t child)
{
	siginfo_t ended = {};

	must(!waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT));
	return !ended.si_pid;
}

TEST_F(memory, the_machine_runs_out)
{
	const long most = 256 * MIB / PAGE;
	struct page *map, *later;
	long pages;
	int status;
	pid_t hog;

	pool_reset("frames=256 policy=fifo");
	map = space_new(most);
	later = space_new(most);
	hog = start_hog(4 * MIB);

	/* The RAM store kills nobody: it is full. But any other process may call the killer now. */
	for (pages = 0; pages < most && is_running(hog) && !is_refused(map + pages); pages++)
		poke(map + pages, pages + 1);
	ASSERT_LT(pages, most);

	/* Frames are needed as any program's pages are, and these are borrowed ones. */
	for (long i = 0; is_running(hog); i += 64)
		must(i < most && (!mlock(later + i, 64 * PAGE) || errno == ENOMEM));
	must(waitpid(hog, &status, 0) == hog);
	EXPECT_EQ(SIGKILL, status);
	must(!munmap(later, most * PAGE));
	check_stamps(map, pages);
	TH_LOG("memory ran out at %ld pages, with %ld failed writes", pages,
	       counter("write_errors"));
}

TEST_HARNESS_MAIN
