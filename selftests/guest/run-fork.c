// SPDX-License-Identifier: GPL-2.0
/* fork() under "swaplab run": relatives share each page until one of them writes it. */
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/prctl.h>

#include "inside.h"
#include "uring.h"

#define ROOMY 4096
#define OWN_PAGES 40 /* more than the stack and data that a child of the test writes */
#define ARENA 24L

FIXTURE(family)
{
	_Atomic int *step;
};

FIXTURE_VARIANT(family)
{
	long frames;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(family, roomy) { ROOMY };
FIXTURE_VARIANT_ADD(family, cramped) { 32 };
/* clang-format on */

FIXTURE_SETUP(family)
{
	run_resize(variant->frames);
	self->step = shared_memory(PAGE);
}

FIXTURE_TEARDOWN(family)
{
}

static long store_operations(void)
{
	return run_counter("store_reads") + run_counter("store_writes");
}

TEST(a_fork_takes_no_io_and_no_frames_until_pages_are_written)
{
	struct page *map;
	long resident;
	pid_t child;

	run_resize(ROOMY);
	map = map_filled(PAGES, 1);
	resident = run_counter("resident");
	child = spawn();
	if (!child) {
		verify(map, PAGES, 1);
		must(run_counter("resident") < resident + OWN_PAGES);
		fill(map, PAGES, 2);
		must(run_counter("resident") >= resident + PAGES);
		_exit(0);
	}
	reap(child);
	verify(map, PAGES, 1);

	/* The pages are its own again. */
	resident = run_counter("misses");
	fill(map, PAGES, 3);
	EXPECT_LT(run_counter("misses"), resident + OWN_PAGES);
	/* Some of the test runner's pages were stored before the pool grew. */
	EXPECT_LT(store_operations(), OWN_PAGES);
}

TEST(an_eviction_unmaps_a_page_for_its_borrowers_and_for_nobody_else)
{
	_Atomic int *step = shared_memory(PAGE);
	struct page *map;
	pid_t child;

	run_resize(ROOMY);
	map = map_filled(PAGES, 1);
	child = spawn();
	if (!child) {
		eventually(*step == 1);
		fill(map, PAGES / 2, 2);
		verify_range(map, PAGES / 2, PAGES, 1);
		*step = 2;
		eventually(*step == 3);
		must(mapped_pages(map, PAGES) == PAGES);
		run_resize(16);
		must(mapped_pages(map, PAGES) <= 16);
		verify(map, PAGES / 2, 2);
		verify_range(map, PAGES / 2, PAGES, 1);
		_exit(0);
	}
	*step = 1;
	eventually(*step == 2);
	verify(map, PAGES, 1);
	must(!madvise(map, PAGES / 2 * PAGE, MADV_DONTNEED));
	*step = 3;
	reap(child);
}

TEST(a_page_that_a_borrower_has_locked_stays)
{
	struct page *map;
	pid_t child;

	run_resize(ROOMY);
	map = map_filled(PAGES, 1);
	child = spawn();
	if (!child) {
		must(!mlock(map, 8 * PAGE));
		run_resize(32);
		verify_range(map, 8, PAGES, 1);
		_exit(mapped_pages(map, 8) != 8);
	}
	reap(child);
}

/* Whichever of the two gives the page to a pipe and lets go of it, the other then writes. */
static void write_behind_a_pipe(bool child_gives, bool registers)
{
	struct page *map = map_filled(1, 1), sent;
	struct iovec range = { map, PAGE };
	int data[2], gone[2];
	pid_t child;

	must(!pipe(data) && !pipe(gone));
	child = spawn();
	if (!child == child_gives) {
		must(vmsplice(data[1], &range, 1, 0) == PAGE && !munmap(map, PAGE));
		must(write(gone[1], "", 1) == 1);
	} else {
		must(read(gone[0], &sent, 1) == 1);
		if (registers) {
			struct uring ring = uring_open();

			must(!uring_pin(&ring, map_filled(1, 3), PAGE));
		}
		fill(map, 1, 2);
		must(read(data[0], &sent, PAGE) == PAGE);
		verify(&sent, 1, 1);
		verify(map, 1, 2);
	}
	if (!child)
		_exit(0);
	reap(child);
}

TEST_F(family, a_pipe_does_not_see_the_writes_of_a_relative)
{
	write_behind_a_pipe(true, false);
	write_behind_a_pipe(false, false);
}

/* Once it has registered a buffer, a process's writes take no fault. */
TEST_F(family, nor_those_of_one_that_uses_io_uring)
{
	if (!kernel_is_at_least(6, 5))
		SKIP(return, "io_uring registers no file's page before Linux 6.5");
	write_behind_a_pipe(true, true);
	write_behind_a_pipe(false, true);
}

TEST_F(family, each_generation_keeps_what_it_saw_at_the_fork)
{
	struct page *map = map_filled(PAGES, 1);
	pid_t child = spawn();

	if (!child) {
		child = spawn();
		eventually(*self->step == 1);
		verify(map, PAGES, 1);
		fill(map, PAGES, child ? 3 : 4);
		verify(map, PAGES, child ? 3 : 4);
		if (child)
			reap(child);
		_exit(0);
	}
	fill(map, 40, 2);
	must(!madvise(map + 40, 40 * PAGE, MADV_DONTNEED) && !munmap(map + 80, 40 * PAGE));
	*self->step = 1;
	reap(child);
	verify(map, 40, 2);
	verify_range(map, 40, 80, 0);
	verify_range(map, 120, PAGES, 1);
}

TEST_F(family, an_orphan_inherits_the_pages)
{
	int status;

	must(!prctl(PR_SET_CHILD_SUBREAPER, 1));
	if (!spawn()) {
		struct page *map = map_filled(PAGES, 1);

		if (!spawn()) {
			eventually(*self->step == 1);
			verify(map, PAGES, 1);
		}
		_exit(0);
	}
	must(wait(&status) > 0 && !status);
	*self->step = 1;
	must(wait(&status) > 0 && !status);
}

TEST_F(family, shared_pages_can_move)
{
	struct page *map = map_filled(PAGES, 1), *to = map_at(NULL, PAGES, RW, 0);
	pid_t child = spawn();

	if (!child)
		eventually(*self->step == 1);
	must(mremap(map, BYTES, BYTES, MREMAP_MAYMOVE | MREMAP_FIXED, to) == to);
	verify(to, PAGES, 1);
	fill(to, PAGES, 2);
	if (!child)
		_exit(0);
	*self->step = 1;
	reap(child);
}

TEST_F(family, shared_anonymous_memory_stays_shared)
{
	struct page *map = shared_memory(BYTES);
	pid_t child = spawn();

	if (!child) {
		fill(map, PAGES, 1);
		_exit(madvise(map, PAGE, MADV_REMOVE));
	}
	reap(child);
	verify(map, 1, 0);
	verify_range(map, 1, PAGES, 1);
}

TEST_F(family, a_buffer_can_be_pinned_before_and_after_a_fork)
{
	struct page *map = map_filled(4, 1);
	struct uring ring = uring_open();
	int file = memfd_create("", 0);
	pid_t child;

	if (!kernel_is_at_least(6, 5))
		SKIP(return, "io_uring registers no file's page before Linux 6.5");
	must(!ftruncate(file, 2 * PAGE));
	ASSERT_EQ(0, uring_pin(&ring, map, 2 * PAGE));
	child = spawn();
	if (!child) {
		eventually(*self->step == 1);
		verify(map, 4, 1);
		_exit(0);
	}
	EXPECT_EQ(2 * PAGE, uring_read(&ring, IORING_OP_READ_FIXED, file, map, 2 * PAGE));
	uring_unpin(&ring);
	EXPECT_EQ(0, uring_pin(&ring, map + 2, 2 * PAGE));
	EXPECT_EQ(2 * PAGE, uring_read(&ring, IORING_OP_READ_FIXED, file, map + 2, 2 * PAGE));
	*self->step = 1;
	verify(map, 4, 0);
	reap(child);
}

static void *wait_for_word(void *word)
{
	while (!*(_Atomic uint32_t *)word)
		syscall(SYS_futex, word, FUTEX_WAIT, 0, NULL, NULL, 0);
	return NULL;
}

TEST_F(family, a_waiter_is_woken_though_its_page_was_copied)
{
	_Atomic uint32_t *word = (void *)map_filled(1, 0);
	pthread_t thread;
	pid_t child;

	must(!pthread_create(&thread, NULL, wait_for_word, (void *)word));
	eventually(syscall(SYS_futex, word, FUTEX_REQUEUE, 0, 1, word + 1, 0) == 1);
	child = spawn();
	if (!child) {
		eventually(*self->step == 1);
		_exit(*word);
	}
	*word = 1;
	EXPECT_EQ(1, syscall(SYS_futex, word + 1, FUTEX_WAKE, 1, NULL, NULL, 0));
	*self->step = 1;
	must(!pthread_join(thread, NULL));
	reap(child);
}

/* What each page must hold is kept on the stack, which is copied on write too. */
static void play(struct page *map, unsigned int seed, int generations)
{
	uint64_t expected[ARENA] = {};
	long steps = sized(150, 30);
	int status;

	for (long step = 1; step <= steps; step++) {
		long page = rand_r(&seed) % ARENA, action = rand_r(&seed) % 8;

		must(peek(map + page) == expected[page]);
		if (action < 3)
			expected[page] = __atomic_add_fetch(map[page].word, seed, __ATOMIC_RELAXED);
		if (action == 3)
			must(!madvise(map + page, PAGE, MADV_DONTNEED));
		if (action == 4)
			map_at(map + page, 1, RW, MAP_FIXED);
		if (action == 3 || action == 4)
			expected[page] = 0;
		if (generations && step == steps * (4 - generations) / 5) {
			generations--;
			seed += !spawn();
		}
	}
	while (wait(&status) > 0)
		must(!status);
}

TEST_F(family, eight_relatives_write_and_free_at_once)
{
	pid_t child = spawn();

	if (!child) {
		play(map_at(NULL, ARENA, RW, 0), 1, 3);
		_exit(0);
	}
	reap(child);
}

int main(int argc, char **argv)
{
	start_inside(argv[0]);
	return test_harness_run(argc, argv);
}
