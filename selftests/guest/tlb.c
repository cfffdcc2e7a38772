// SPDX-License-Identifier: GPL-2.0
/*
 * A cleared young bit is set again only after a TLB flush, and the module gets
 * that flush from behaviour that the kernel does not promise. Without it hot
 * pages look idle, and Clock misses more than its definition says.
 */
#include <linux/swaplab.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/utsname.h>

#include "tracing.h"

#define FRAMES 30
#define PAGES 100
#define REFERENCES 6000
#define TURN 100 /* references; a tick follows each turn if there are ticks */

struct game {
	struct page *map;
	int fd, players;
	bool ticks;
	cpu_set_t allowed; /* on a user's machine, these need not be the first CPUs */
	atomic_int turn;
	int trace[REFERENCES];
};

static long misses_by_definition(const struct game *game)
{
	bool young[PAGES] = {}, resident[PAGES] = {};
	int ring[FRAMES], hand = 0;
	long misses = 0;

	for (int i = 0; i < REFERENCES; i++) {
		int page = game->trace[i];

		if (!resident[page]) {
			if (misses++ >= FRAMES) {
				for (; young[ring[hand]]; hand = (hand + 1) % FRAMES)
					young[ring[hand]] = false;
				resident[ring[hand]] = false;
			}
			ring[hand] = page;
			resident[page] = true;
			hand = (hand + 1) % FRAMES;
		}
		young[page] = true;
		if (game->ticks && (i + 1) % TURN == 0)
			memset(young, 0, sizeof(young));
	}
	return misses;
}

static struct game *new_game(int players, bool ticks)
{
	struct game *game = shared_memory(sizeof(*game));
	unsigned int seed = 1;

	pool_reset(ticks ? "frames=30 tick_ms=0 policy=second-chance" : "frames=30 tick_ms=0");
	game->fd = space_open();
	game->map = space_map(game->fd, 0, PAGES);
	game->players = players;
	game->ticks = ticks;
	must(!sched_getaffinity(0, sizeof(game->allowed), &game->allowed));
	for (int i = 0; i < REFERENCES; i++)
		game->trace[i] = rand_r(&seed) % 5 ? rand_r(&seed) % 20 : 20 + rand_r(&seed) % 80;
	return game;
}

/* Each player spins on a CPU of its own, because a task switch would flush its TLB. */
static void play(struct game *game, int player)
{
	cpu_set_t cpus;
	int cpu = -1;

	for (int found = 0; found <= player; found += !!CPU_ISSET(cpu, &game->allowed))
		cpu++;
	CPU_ZERO(&cpus);
	CPU_SET(cpu, &cpus);
	must(!sched_setaffinity(0, sizeof(cpus), &cpus));
	for (int turn = player; turn < REFERENCES / TURN; turn += game->players) {
		while (game->turn != turn)
			continue;
		for (int i = turn * TURN; i < (turn + 1) * TURN; i++)
			peek(game->map + game->trace[i]);
		must(!game->ticks || !ioctl(game->fd, SWAPLAB_IOC_TICK));
		game->turn++;
	}
}

static void *play_second(void *game)
{
	play(game, 1);
	return NULL;
}

FIXTURE(clock)
{
	struct game *game;
};

/* A tick clears bits with no victim whose unmapping could do the flush. */
FIXTURE_VARIANT(clock)
{
	bool ticks;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(clock, plain) { .ticks = false };
FIXTURE_VARIANT_ADD(clock, with_ticks) { .ticks = true };
/* clang-format on */

FIXTURE_SETUP(clock)
{
	self->game = new_game(2, variant->ticks);
}

FIXTURE_TEARDOWN(clock)
{
	if (!self->game->turn)
		return;
	EXPECT_EQ(misses_by_definition(self->game), counter("misses"));
	EXPECT_EQ(0, counter("tracking_faults"));
}

TEST_F(clock, one_thread)
{
	self->game->players = 1;
	play(self->game, 0);
	/* Nor were pages unmapped to get the flush. */
	EXPECT_EQ(counter("misses"), counter("faults"));
}

TEST_F(clock, two_threads)
{
	pthread_t thread;

	if (CPU_COUNT(&self->game->allowed) < 2)
		SKIP(return, "it needs two CPUs");
	must(!pthread_create(&thread, NULL, play_second, self->game));
	play(self->game, 0);
	must(!pthread_join(thread, NULL));
}

TEST_F(clock, two_processes)
{
	pid_t child;

	if (CPU_COUNT(&self->game->allowed) < 2)
		SKIP(return, "it needs two CPUs");
	child = spawn();
	play(self->game, !child);
	if (!child)
		_exit(0);
	reap(child);
}

/* Plays alone, and returns how often the kernel flushed this thread's whole TLB on request. */
static long flushes_under(const char *mode)
{
	struct game *game = new_game(1, false);
	char filter[96], line[256];
	long flushes = 0;
	FILE *trace;

	pool_set("flush=%s", mode);
	/* TLB_FLUSH_ALL, for TLB_LOCAL_MM_SHOOTDOWN */
	snprintf(filter, sizeof(filter), "pages == %lu && reason == 3 && common_pid == %d", ~0UL,
		 getpid());
	must(!write_text(TRACING "events/tlb/tlb_flush/filter", filter));
	must(!write_text(TRACING "events/tlb/tlb_flush/enable", "1"));
	play(game, 0);
	must(!write_text(TRACING "events/tlb/tlb_flush/enable", "0"));
	must(!munmap(game->map, PAGES * PAGE) && !close(game->fd));

	trace = fopen(TRACING "trace_pipe", "re");
	must(trace && !fcntl(fileno(trace), F_SETFL, O_NONBLOCK));
	while (fgets(line, sizeof(line), trace))
		flushes += !!strstr(line, "tlb_flush:");
	fclose(trace);
	return flushes;
}

TEST_F(traced, sweep_flushes_once_for_each_round_of_the_hand)
{
	long exact, sweep, rounds, misses;
	struct utsname system;

	must(!uname(&system));
	if (strcmp(system.machine, "x86_64") != 0)
		SKIP(return, "only x86 traces its TLB flushes");
	must(!write_text(TRACING "events/swaplab/enable", "0"));
	exact = flushes_under("exact");
	sweep = flushes_under("sweep");
	rounds = counter("scanned") / FRAMES;
	TH_LOG("%ld flushes under exact, and %ld in %ld rounds under sweep", exact, sweep, rounds);
	EXPECT_LE(sweep, rounds + 1);
	EXPECT_GE(sweep, rounds / 2);
	EXPECT_GT(exact, 2 * sweep);
	misses = counter("misses");
	TH_LOG("%ld misses under sweep, and %ld by the definition", misses,
	       misses_by_definition(new_game(1, false)));
}

TEST_HARNESS_MAIN
