// SPDX-License-Identifier: GPL-2.0
/*
 * The program that the benchmarks time. It touches each page once, warms up, and
 * then makes random references:
 *
 *	touch MEMORY [KEY=N]...
 *
 * MEMORY is a pool's device, "anonymous" or "userfault". It prints the elapsed
 * nanoseconds, the misses, the nanoseconds in references that were timed one by
 * one, and the longest of those.
 */
#include <fcntl.h>
#include <linux/swaplab.h>
#include <pthread.h>
#include <signal.h>
#include <swaplab/random.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

#define MAX_THREADS 64

#define KEYS(X)                                                                        \
	X(pages, 8192)                                                                 \
	X(used, 0) /* of the pages, if not all */                                      \
	X(frames, 2048) /* for userfault */                                            \
	X(warm, 0) /* references before the clock starts */                            \
	X(refs, 0) /* between all threads; with none, the first touches are timed */   \
	X(private, 0) /* take the pool's memory from SWAPLAB_IOC_PRIVATE */            \
	X(children, 0) /* idle ones, forked before the warm-up */                      \
	X(threads, 1)                                                                  \
	X(in_order, 0) /* go round the pages, in place of random references */         \
	X(write, 1)                                                                    \
	X(sleep_us, 0) /* before each reference, which is then timed */                \
	X(spin_us, 0) /* the same, but busy */                                         \
	X(ticks, 0) /* time this many ticks with every page young, in place of refs */ \
	X(wait, 0) /* stop before the clock starts, so that others can start too */    \
	X(stop, 0) /* stop before the end, so that the memory can be looked at */

#define FIELD(name, initial) u64 name;
#define INITIAL(name, initial) initial,
#define PARSE(name, initial) || sscanf(text, #name "=%llu", &given.name) == 1

static struct {
	KEYS(FIELD)
} given = { KEYS(INITIAL) };

static char *memory;
static int device = -1;
static bool userfault;
static pthread_barrier_t all_started;

struct worker {
	pthread_t thread;
	u64 random, refs;
	u64 waited, longest;
};

static u64 now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000ULL + time.tv_nsec;
}

static void touch(u64 page)
{
	volatile u64 *word = (u64 *)(memory + page * PAGE);

	/* Not zero, which the kernel's swap would not store. */
	if (given.write)
		*word = page + 1;
	else
		(void)*word;
}

static void touch_all(void)
{
	for (u64 page = 0; page < given.used; page++)
		touch(page);
}

static void touch_timed(struct worker *worker, u64 page)
{
	u64 start = now() + given.spin_us * 1000, took;

	if (given.sleep_us)
		usleep(given.sleep_us);
	while (now() < start)
		;
	start = now();
	touch(page);
	took = now() - start;
	worker->waited += took;
	worker->longest = max(worker->longest, took);
}

static void *work(void *argument)
{
	struct worker *worker = argument;
	bool timed = given.sleep_us || given.spin_us;

	pthread_barrier_wait(&all_started);
	for (u64 i = 0; i < worker->refs; i++) {
		u64 page = (swaplab_random(&worker->random) >> 32) * given.used >> 32;

		if (given.in_order)
			page = i % given.used;
		if (timed)
			touch_timed(worker, page);
		else
			touch(page);
	}
	return NULL;
}

static struct worker work_together(u64 refs, u64 seed)
{
	struct worker workers[MAX_THREADS] = {}, *first = workers;

	pthread_barrier_init(&all_started, NULL, given.threads);
	for (u64 i = 0; i < given.threads; i++) {
		workers[i] = (struct worker){ .random = seed + i, .refs = refs / given.threads };
		if (i && pthread_create(&workers[i].thread, NULL, work, &workers[i]))
			errx(1, "cannot start a thread");
	}
	work(first);
	for (u64 i = 1; i < given.threads; i++) {
		pthread_join(workers[i].thread, NULL);
		first->waited += workers[i].waited;
		first->longest = max(first->longest, workers[i].longest);
	}
	pthread_barrier_destroy(&all_started);
	return *first;
}

static u64 time_ticks(void)
{
	u64 sum = 0;

	for (u64 i = 0; i < given.ticks; i++) {
		u64 start;

		touch_all();
		start = now();
		if (ioctl(device, SWAPLAB_IOC_TICK))
			err(1, "SWAPLAB_IOC_TICK");
		sum += now() - start;
	}
	return sum;
}

static u64 misses(void)
{
	struct swaplab_status status;
	struct rusage usage;

	if (userfault)
		return userfault_misses();
	if (device < 0 && !getrusage(RUSAGE_SELF, &usage))
		return given.refs ? usage.ru_majflt : usage.ru_minflt;
	if (ioctl(device, SWAPLAB_IOC_STATUS, &status))
		err(1, "SWAPLAB_IOC_STATUS");
	return status.counters.misses;
}

static void get_memory(const char *kind)
{
	int flags = MAP_PRIVATE | MAP_ANONYMOUS, fd;

	userfault = !strcmp(kind, "userfault");
	if (userfault) {
		memory = userfault_map(given.pages, given.frames);
		return;
	}
	if (strcmp(kind, "anonymous")) {
		flags = MAP_SHARED;
		device = open(kind, O_RDWR);
		if (device < 0)
			err(1, "%s", kind);
	}
	fd = given.private ? ioctl(device, SWAPLAB_IOC_PRIVATE) : device;
	memory = mmap(NULL, given.pages * PAGE, PROT_READ | PROT_WRITE, flags, fd, 0);
	if (memory == MAP_FAILED)
		err(1, "cannot map %llu pages", given.pages);
	/* A kernel with no huge pages refuses this, which is as good. */
	madvise(memory, given.pages * PAGE, MADV_NOHUGEPAGE);
}

static void fork_children(void)
{
	for (u64 i = 0; i < given.children; i++) {
		pid_t child = fork();

		if (child < 0)
			err(1, "fork");
		if (!child) {
			prctl(PR_SET_PDEATHSIG, SIGKILL);
			_exit(pause());
		}
	}
}

static bool parse(const char *text)
{
	return false KEYS(PARSE);
}

int main(int argc, char **argv)
{
	struct worker sum = {};
	u64 before, elapsed;

	for (int i = 2; i < argc; i++)
		if (!parse(argv[i]))
			errx(2, "'%s' is no KEY=N", argv[i]);
	if (argc < 2 || !given.threads || given.threads > MAX_THREADS || given.used > given.pages)
		errx(2, "usage: touch DEVICE|anonymous|userfault [KEY=N]...");
	given.used = given.used ?: given.pages;
	get_memory(argv[1]);
	if (given.refs) {
		touch_all();
		fork_children();
		work_together(given.warm, MAX_THREADS);
	}
	if (given.wait && raise(SIGSTOP))
		err(1, "cannot stop");

	before = misses();
	elapsed = now();
	if (given.refs)
		sum = work_together(given.refs, 0);
	else
		touch_all();
	elapsed = given.ticks ? time_ticks() : now() - elapsed;
	printf("%llu %llu %llu %llu\n", elapsed, misses() - before, sum.waited, sum.longest);
	return fflush(stdout) || (given.stop && raise(SIGSTOP));
}
