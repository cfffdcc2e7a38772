// SPDX-License-Identifier: GPL-2.0
/*
 * Random ioctls and random writes to the settings, beside a running program that
 * must lose nothing. SWAPLAB_SEED picks them.
 */
#define OWNS_THE_MODULE
#include <glob.h>

#include "control.h"
#include "crowd.h"

#define ROUNDS 1200
#define SCRATCH_PAGES 8 /* more than the largest size that an ioctl's number can hold */

static unsigned int dice;

static long below(long bound)
{
	return rand_r(&dice) % bound;
}

static void seed_dice(void)
{
	const char *seed = getenv("SWAPLAB_SEED");

	dice = seed ? strtol(seed, NULL, 10) : 1;
}

/* Mostly small, or at an edge. */
static uint64_t odd_number(void)
{
	static const int edges[] = { 8, 12, 16, 27, 28, 31, 32, 40, 63 };

	if (below(3))
		return below(2) ? 0 : below(20);
	if (below(4))
		return (1ULL << edges[below(ARRAY_SIZE(edges))]) + below(3) - 1;
	return ~0ULL - below(2) * rand_r(&dice);
}

/* The scratch pages are in the pool, and the page after them cannot be touched. */
static uintptr_t odd_address(struct page *scratch)
{
	switch (below(8)) {
	case 0:
		return below(2) ? below(PAGE) : -1 - below(PAGE);
	case 1:
		return (uintptr_t)(scratch + SCRATCH_PAGES) - below(32);
	default:
		return (uintptr_t)(scratch + 1) + below(PAGE);
	}
}

static int random_ioctl(int fd, struct page *scratch)
{
	static const unsigned int known[] = {
		SWAPLAB_IOC_VERSION,	   SWAPLAB_CTL_ADD,	SWAPLAB_CTL_REMOVE,
		SWAPLAB_IOC_STATUS,	   SWAPLAB_IOC_FRAMES,	SWAPLAB_IOC_DISCARD,
		SWAPLAB_IOC_TICK,	   SWAPLAB_IOC_SYNC,	SWAPLAB_IOC_FORETELL,
		SWAPLAB_IOC_REPEAT,	   SWAPLAB_IOC_PRIVATE, SWAPLAB_IOC_RECORD,
		SWAPLAB_IOC_KEYS,	   SWAPLAB_IOC_MOVE,	SWAPLAB_IOC_PROGRAM,
		SWAPLAB_IOC_RECORD_EVENTS,
	};
	unsigned int command = known[below(ARRAY_SIZE(known))];
	struct swaplab_array *request = (struct swaplab_array *)scratch;
	int result;

	if (!below(8))
		command = _IOC(_IOC_DIR(command), SWAPLAB_IOCTL, _IOC_NR(command),
			       odd_number() & _IOC_SIZEMASK);
	else if (!below(8))
		command = _IOC((unsigned int)below(4), SWAPLAB_IOCTL, below(256), below(64));
	/* Every structure starts with flags and a number. */
	request->flags = below(3) ? 0 : odd_number();
	request->count = odd_number();
	request->items = below(2) ? odd_number() : odd_address(scratch);
	/* Billions of repeats are a fair request, but a slow one. */
	if (_IOC_NR(command) == _IOC_NR(SWAPLAB_IOC_REPEAT))
		request->count %= 5000;
	/* Nor may a number that happens to be an address have this program overwritten. */
	if (request->items > UINT32_MAX && (int64_t)request->items > 0)
		request->items = below(2) ? 1ULL << 32 : odd_address(scratch);
	scratch[1].word[below(PAGE_WORDS)] = odd_number();

	result = ioctl(fd, command,
		       below(8) ? (uintptr_t)request :
		       below(2) ? 0 :
				  (uintptr_t)(scratch + SCRATCH_PAGES) - below(4));
	if (result >= 0 && (_IOC_NR(command) == _IOC_NR(SWAPLAB_IOC_PRIVATE) ||
			    _IOC_NR(command) == _IOC_NR(SWAPLAB_IOC_PROGRAM)))
		close(result);
	return result < 0 ? errno : 0;
}

TEST(ioctls)
{
	static const int expected[] = { 0,     ENOTTY, EINVAL, EFAULT, E2BIG,
					EBUSY, EEXIST, ENODEV, EBADF,  EOPNOTSUPP };
	long seen[ARRAY_SIZE(expected)] = {};
	struct crowd *crowd;
	struct page *scratch;
	int fds[4];

	seed_dice();
	pool_reset("frames=32 policy=lfu buffer=4");
	crowd = crowd_start(32, 1, 0);
	fds[0] = control_open();
	fds[1] = space_open();
	fds[2] = open(POOL_DEVICE, O_RDONLY);
	must(control(fds[0], SWAPLAB_CTL_ADD, 1, SWAPLAB_POOL_TRACE) == 1);
	fds[3] = open("/dev/swaplab1", O_RDWR);
	fill(space_map(fds[3], 0, 16), 16, 1);
	scratch = space_map(fds[1], 0, SCRATCH_PAGES + 1);
	must(!mprotect(scratch + SCRATCH_PAGES, PAGE, PROT_NONE));

	for (int round = 0; round < ROUNDS; round++) {
		int err = random_ioctl(fds[below(4)], scratch);
		size_t i;

		for (i = 0; expected[i] != err; i++)
			if (i == ARRAY_SIZE(expected) - 1)
				give_up("round %d: %s", round, strerror(err));
		seen[i]++;
	}
	crowd_finish(crowd);
	/* The calls got past the first check, and to the deeper ones. */
	for (size_t i = 0; i < 5; i++)
		EXPECT_GT(seen[i], 0);
}

static size_t random_text(char *text, size_t size)
{
	static const char *const words[] = {
		"clock",
		"aging",
		"lirs",
		"opt",
		"wsclock",
		"random",
		"bits",
		"tau",
		"seed",
		"auto",
		"exact",
		"none",
		"next:",
		"stride:",
		"window:",
		"sampled:",
		"report",
		"ram",
		":",
		"=",
		"-",
		" ",
		"\n",
		"%s%n",
		"0x",
		"aging:bits=",
		"wsclock:tau=",
		"lirs:history=",
		"random:seed=",
	};
	size_t length = 0;

	for (long parts = below(2) ? 1 : 2 + below(3); parts; parts--) {
		long kind = below(16);

		if (kind < 7)
			length += sprintf(text + length, "%s", words[below(ARRAY_SIZE(words))]);
		else if (kind < 14)
			length += sprintf(text + length, "%lu", odd_number());
		else
			for (long n = below(kind == 14 ? 8 : size / 5); n; n--)
				text[length++] = kind == 14 ? below(256) : 'a' + below(26);
	}
	return length;
}

TEST(settings)
{
	long taken = 0, refused = 0;
	struct crowd *crowd;
	glob_t files;

	seed_dice();
	pool_reset("frames=16");
	must(!glob(POOL_SYSFS "*", GLOB_MARK, NULL, &files));
	must(!glob("/sys/module/swaplab/parameters/*", GLOB_APPEND, NULL, &files));
	crowd = crowd_start(32, 1, 0);
	for (int round = 0; round < ROUNDS / 3; round++) {
		const char *path = files.gl_pathv[below(files.gl_pathc)];
		char text[2 * PAGE], before[PAGE];
		size_t length = random_text(text, sizeof(text));
		/* Left out: the driver core's file, and what would rightly starve the program. */
		bool spared = strstr(path, "uevent") || strstr(path, "store_") ||
			      strstr(path, "reset_stats");
		int fd = spared ? -1 : open(path, O_RDWR);

		if (fd < 0)
			continue;
		snprintf(before, sizeof(before), "%.4000s", read_text(path));
		if (write(fd, text, length) >= 0) {
			taken++;
		} else {
			must(!strcmp(before, read_text(path)));
			refused++;
		}
		close(fd);
	}
	globfree(&files);
	crowd_finish(crowd);
	EXPECT_GT(taken, 10);
	EXPECT_GT(refused, 50);
}

TEST_HARNESS_MAIN
