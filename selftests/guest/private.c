// SPDX-License-Identifier: GPL-2.0
/* SWAPLAB_IOC_PRIVATE: fork(), discarding and a pool's end. */
#include <linux/futex.h>
#include <linux/swaplab.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "pool.h"

#define PAGES 64L

static struct page *private_of(int pool, long pages)
{
	int fd = ioctl(pool, SWAPLAB_IOC_PRIVATE);
	struct page *map;

	must(fd >= 0);
	map = space_map(fd, 0, pages);
	close(fd);
	close(pool);
	return map;
}

static struct page *private_new(long pages)
{
	return private_of(space_open(), pages);
}

static int signal_of(pid_t child)
{
	int status;

	must(waitpid(child, &status, 0) == child);
	return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

TEST(each_generation_has_its_own_copy)
{
	_Atomic int *step = shared_memory(PAGE);
	struct page *map;
	pid_t child;

	pool_reset("frames=16");
	map = private_new(PAGES);
	fill(map, PAGES, 1);
	/* In several VMAs, one of which cannot be read at the time. */
	must(!mprotect(map + PAGES - 8, 4 * PAGE, PROT_NONE));
	child = spawn();
	must(!mprotect(map, PAGES * PAGE, PROT_READ | PROT_WRITE));
	if (!child) {
		eventually(*step == 1);
		verify(map, PAGES, 1);
		fill(map, PAGES, 3);
		child = spawn();
		verify(map, PAGES, 3);
		if (child)
			reap(child);
		verify(map, PAGES, 3);
		fill(map, PAGES, 4);
		_exit(0);
	}
	fill(map, PAGES, 2);
	*step = 1;
	reap(child);
	verify(map, PAGES, 2);
	must(!munmap(map, PAGES * PAGE));
	EXPECT_EQ(0, counter("resident"));
	EXPECT_EQ(0, counter("stored"));
}

TEST(discarding_touches_only_the_callers_copy)
{
	struct page *map;
	pid_t child;

	pool_reset("frames=16");
	map = private_new(PAGES);
	fill(map, PAGES, 1);
	child = spawn();
	if (!child) {
		must(!madvise(map, PAGES * PAGE, MADV_REMOVE));
		verify(map, PAGES, 0);
		_exit(0);
	}
	reap(child);
	verify(map, PAGES, 1);
	must(!madvise(map, PAGES * PAGE, MADV_REMOVE));
	EXPECT_EQ(0, counter("resident"));
	EXPECT_EQ(0, counter("stored"));
	verify(map, PAGES, 0);
}

struct sweep {
	struct page *map;
	_Atomic uint64_t round;
	_Atomic bool done;
};

static void *write_rounds(void *context)
{
	struct sweep *sweep = context;

	while (!sweep->done) {
		uint64_t round = ++sweep->round;

		for (long i = 0; i < PAGES; i++)
			poke(sweep->map + i, round);
	}
	return NULL;
}

/* At any one moment, the first pages have some round and the others the one before. */
static void verify_moment(const struct sweep *sweep)
{
	for (long i = 1; i < PAGES; i++)
		must(peek(sweep->map + i) <= peek(sweep->map + i - 1));
	must(peek(sweep->map) <= sweep->round);
	must(peek(sweep->map + PAGES - 1) + 1 >= sweep->round);
}

TEST(fork_under_a_writing_thread_copies_one_moment)
{
	static const char *const settings[] = { "frames=128", "frames=16", "frames=32 policy=lru" };

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		struct sweep sweep = {};
		pthread_t thread;

		pool_reset(settings[i]);
		sweep.map = private_new(PAGES);
		/* Two VMAs, which are copied one after the other. */
		must(!madvise(sweep.map, PAGES / 2 * PAGE, MADV_DONTDUMP));
		must(!pthread_create(&thread, NULL, write_rounds, &sweep));
		for (int forks = 0; forks < 8; forks++) {
			uint64_t round = sweep.round;
			pid_t child;

			eventually(sweep.round > round);
			child = spawn();
			if (!child) {
				verify_moment(&sweep);
				_exit(0);
			}
			reap(child);
		}
		sweep.done = true;
		must(!pthread_join(thread, NULL));
		must(!munmap(sweep.map, PAGES * PAGE));
	}
}

static void *wait_on(void *word)
{
	while (syscall(SYS_futex, word, FUTEX_WAIT, 0, NULL, NULL, 0))
		;
	return NULL;
}

/* Requeueing them onto the same word counts them, and wakes none. */
static long waiters(void *word)
{
	return syscall(SYS_futex, word, FUTEX_CMP_REQUEUE, 0, 9L, word, 0);
}

TEST(futexes_of_parent_and_child_are_apart)
{
	struct page *map;
	pthread_t thread;
	pid_t child;

	pool_reset("frames=16");
	map = private_new(1);
	poke(map, 0);
	must(!pthread_create(&thread, NULL, wait_on, map));
	eventually(waiters(map) == 1);
	child = spawn();
	if (!child)
		_exit(waiters(map) != 0);
	reap(child);
	evict_all();
	eventually(syscall(SYS_futex, map, FUTEX_WAKE, 1, NULL, NULL, 0) == 1);
	must(!pthread_join(thread, NULL));
}

TEST(a_full_store_at_fork_gives_sigbus_and_no_wrong_page)
{
	struct page *map;

	pool_reset("frames=128 store_max=8");
	map = private_new(PAGES);
	fill(map, PAGES, 1);
	for (long page = 0; page < PAGES; page += PAGES - 1) {
		pid_t child = spawn();

		if (!child) {
			peek(map + page);
			_exit(0);
		}
		EXPECT_EQ(SIGBUS, signal_of(child));
	}
	verify(map, PAGES, 1);
	must(!munmap(map, PAGES * PAGE));
	EXPECT_EQ(0, counter("stored"));
}

/* Such a child's VMA keeps its parent's file, and has to be found where that file says. */
TEST(a_child_that_got_no_copy_outlasts_its_parents_next_fork)
{
	_Atomic int *step = shared_memory(PAGE);
	struct page *map;
	pid_t child[2];

	pool_reset("frames=128 store_max=8");
	map = private_new(PAGES);
	fill(map, PAGES, 1);
	for (int i = 0; i < 2; i++) {
		child[i] = spawn();
		if (!child[i]) {
			eventually(*step == 1);
			_exit(munmap(map + 1, PAGE));
		}
		pool_set("store_max=0");
	}
	*step = 1;
	reap(child[0]);
	reap(child[1]);
	evict_all();
	EXPECT_LE(mapped_pages(map, PAGES), 1);
	verify(map, PAGES, 1);
}

TEST(the_end_of_a_pool_kills_those_who_map_it)
{
	struct swaplab_pool_id id = { SWAPLAB_POOL_TRANSIENT | SWAPLAB_POOL_KILL, OTHER_ID };
	int control = open(CONTROL, O_RDWR);
	_Atomic bool *ready = shared_memory(PAGE);
	pid_t child;

	must(ioctl(control, SWAPLAB_CTL_ADD, &id) == OTHER_ID);
	child = spawn();
	if (!child) {
		close(control);
		poke(private_of(open(OTHER_DEVICE, O_RDWR), 1), 1);
		*ready = true;
		pause();
		_exit(0);
	}
	eventually(*ready);
	close(control);
	EXPECT_EQ(SIGKILL, signal_of(child));
	EXPECT_EQ(-1, access(OTHER_DEVICE, F_OK));
}

TEST(a_parents_evictions_leave_the_childs_pages_mapped)
{
	_Atomic int *step = shared_memory(PAGE);
	struct page *map;
	pid_t child;

	pool_reset("frames=256 policy=fifo resident_max=32 tick_ms=0");
	map = private_new(2 * PAGES);
	child = spawn();
	if (!child) {
		fill(map, 16, 1);
		*step = 1;
		eventually(*step == 2);
		_exit(mapped_pages(map, 16) != 16);
	}
	eventually(*step == 1);
	fill(map, PAGES, 2);
	*step = 2;
	reap(child);
}

static void *count_in_two_pages(void *map)
{
	for (uint64_t n = 1;; n++) {
		poke(map, n);
		poke((struct page *)map + 1, n);
	}
	return NULL;
}

static void map_at(struct page *address, int fd, long first, long pages)
{
	must(mmap(address, pages * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, fd,
		  first * PAGE) == address);
}

/* fork() meets page 0 alone, then pages that are slow to copy, and then pages 0 and 1. */
TEST(a_page_that_is_mapped_twice_is_copied_at_the_same_moment_as_the_rest)
{
	struct page *map = shared_memory(7 * PAGE), *slow = map + 1, *counted = map + 5;
	pthread_t thread;
	pid_t child;
	int fd;

	pool_reset("store_delay_us=20000");
	fd = ioctl(space_open(), SWAPLAB_IOC_PRIVATE);
	map_at(map, fd, 0, 1);
	map_at(slow, fd, 10, 4);
	map_at(counted, fd, 0, 2);
	fill(slow, 4, 1);
	must(!pthread_create(&thread, NULL, count_in_two_pages, counted));
	eventually(peek(counted + 1));
	child = spawn();
	if (!child)
		_exit(peek(counted) - peek(counted + 1) > 1);
	reap(child);
}

/* Maps pages one by one, on both sides of the first. mremap() grows only a single VMA. */
static void grow_and_move(int fd, long first, int flags)
{
	struct page *map = shared_memory(5 * PAGE);
	const int order[] = { 2, 3, 1, 4, 0 };

	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		must(mmap(map + order[i], PAGE, PROT_READ | PROT_WRITE,
			  MAP_SHARED | MAP_FIXED | flags, fd,
			  (first + order[i]) * PAGE) == map + order[i]);
	fill(map, 5, 1);
	map = mremap(map, 5 * PAGE, 6 * PAGE, MREMAP_MAYMOVE);
	must(map != MAP_FAILED);
	verify(map, 5, 1);
}

TEST(adjoining_mappings_merge_before_and_after_a_fork)
{
	pid_t child;
	int fd;

	if (!kernel_is_at_least(6, 4))
		SKIP(return, "VMAs that have a ->close() never merge before Linux 6.4");
	pool_reset("frames=32");
	fd = ioctl(space_open(), SWAPLAB_IOC_PRIVATE);
	grow_and_move(fd, 0, 0);
	child = spawn();
	grow_and_move(fd, 10, MAP_NORESERVE | MAP_STACK);
	grow_and_move(fd, 20, MAP_LOCKED);
	if (!child)
		_exit(0);
	reap(child);
}

static long module_users(void)
{
	return strtol(read_text("/sys/module/swaplab/refcnt"), NULL, 10);
}

/* The number of its first page does not fit in 32 bits. */
TEST(fork_takes_a_mapping_that_lies_far_past_the_end_of_the_space)
{
	const long far = 17L << 40, users = module_users();
	char *map = mremap(private_new(1), PAGE, far + PAGE, MREMAP_MAYMOVE);
	pid_t child;

	must(map != MAP_FAILED && !munmap(map + PAGE, far - PAGE));
	child = spawn();
	if (!child)
		_exit(0);
	reap(child);
	must(!munmap(map, PAGE) && !munmap(map + far, PAGE));
	eventually(module_users() <= users);
}

TEST(msync_succeeds_as_on_anonymous_memory)
{
	EXPECT_EQ(0, msync(private_new(1), PAGE, MS_SYNC));
	EXPECT_EQ(0, msync(space_new(1), PAGE, MS_SYNC));
}

TEST(a_read_only_descriptor_gives_no_memory)
{
	EXPECT_EQ(-1, ioctl(open(POOL_DEVICE, O_RDONLY), SWAPLAB_IOC_PRIVATE));
	EXPECT_EQ(EBADF, errno);
}

TEST_HARNESS_MAIN
