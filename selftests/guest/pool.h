/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Including this gives a test a pool of its own, which goes when the test ends, and
 * helpers that use it as any program would: by open, mmap and sysfs. A helper that
 * fails ends the case, from whichever thread or child it was called.
 *
 * The pool keeps the module in use. A test that unloads the module or sets its
 * parameters defines OWNS_THE_MODULE first. It needs the opt-in, and gets pool 0.
 */
#ifndef _SELFTESTS_POOL_H
#define _SELFTESTS_POOL_H

#include <errno.h>
#include <fcntl.h>
#include <linux/swaplab.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "machine.h"

/* Numbers from 240 up are the tests'. The command takes the lowest that is free. */
#ifdef OWNS_THE_MODULE
#define POOL_ID 0
#else
#define POOL_ID 240
#endif
#define OTHER_ID 241 /* for a case that adds a pool */

#define AS_TEXT(word) #word
#define NUMBER_TEXT(macro) AS_TEXT(macro)
#define POOL_NAME "swaplab" NUMBER_TEXT(POOL_ID)
#define OTHER_NAME "swaplab" NUMBER_TEXT(OTHER_ID)

#define PAGE 4096L
#define PAGE_WORDS (PAGE / 8)
#define CONTROL "/dev/swaplab-control"
#define POOL_DEVICE "/dev/" POOL_NAME
#define POOL_SYSFS "/sys/class/swaplab/" POOL_NAME "/"
#define POOL_DEBUGFS "/sys/kernel/debug/swaplab/" POOL_NAME "/"
#define OTHER_DEVICE "/dev/" OTHER_NAME
#define OTHER_SYSFS "/sys/class/swaplab/" OTHER_NAME "/"

struct page {
	uint64_t word[PAGE_WORDS];
};

static inline __attribute__((noreturn, format(printf, 1, 2))) void give_up(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	fputs("# ", stderr);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
	va_end(args);
	_exit(KSFT_FAIL);
}

static inline void must_hold(bool holds, const char *text, const char *file, int line)
{
	if (!holds)
		give_up("%s:%d: not so: %s (errno: %m)", file, line, text);
}

#define must(condition) must_hold(condition, #condition, __FILE__, __LINE__)

/* The limit is only there to end a case that would never pass. */
#define eventually(condition)                                                                   \
	do {                                                                                    \
		for (int _tries = 0; !(condition); _tries++) {                                  \
			if (_tries == 60000)                                                    \
				give_up("%s:%d: never so: %s", __FILE__, __LINE__, #condition); \
			usleep(1000);                                                           \
		}                                                                               \
	} while (0)

/* The descriptor stays open. A test that starts itself again inherits it, and the pool. */
static __attribute__((constructor)) void pool_add(void)
{
	struct swaplab_pool_id id = { .flags = SWAPLAB_POOL_TRANSIENT, .pool = POOL_ID };

	if (is_set("SWAPLAB_HAS_POOL"))
		return;
	if (!exists(CONTROL))
		skip("the swaplab module is not loaded");
	if (geteuid())
		skip("only root can add a pool");
	extend_path();
#ifdef OWNS_THE_MODULE
	need_opt_in("unloads the module or changes pool 0");
	if (!getenv("SWAPLAB_KO"))
		skip("SWAPLAB_KO does not name the module's file");
#endif
	if (POOL_ID && ioctl(open(CONTROL, O_RDWR), SWAPLAB_CTL_ADD, &id) < 0)
		give_up("cannot add " POOL_NAME ": %m%s",
			errno == EEXIST ? "; is another test running?" : "");
	setenv("SWAPLAB_HAS_POOL", "1", 1);
}

/* The text lasts until this thread's next call. */
static inline char *read_text(const char *path)
{
	static __thread char text[1 << 16];
	int fd = open(path, O_RDONLY);
	ssize_t got, length = 0;

	if (fd < 0)
		give_up("%s: %m", path);
	while ((got = read(fd, text + length, sizeof(text) - 1 - length)) > 0)
		length += got;
	if (got < 0)
		give_up("reading %s: %m", path);
	close(fd);
	text[length && text[length - 1] == '\n' ? length - 1 : length] = '\0';
	return text;
}

/* Returns 0 or the errno of the write. */
static inline int write_text(const char *path, const char *text)
{
	int err, fd = open(path, O_WRONLY | O_TRUNC);

	if (fd < 0)
		give_up("%s: %m", path);
	err = write(fd, text, strlen(text)) < 0 ? errno : 0;
	close(fd);
	return err;
}

static inline int pool_try(const char *setting, const char *value)
{
	char path[128];

	snprintf(path, sizeof(path), POOL_SYSFS "%s", setting);
	return write_text(path, value);
}

/* Takes "setting=value" words, and applies them from left to right. */
static inline __attribute__((format(printf, 1, 2))) void pool_set(const char *format, ...)
{
	char words[512], *rest = words;
	va_list args;

	va_start(args, format);
	vsnprintf(words, sizeof(words), format, args);
	va_end(args);
	while (rest) {
		char *value = strsep(&rest, " ");
		const char *setting = strsep(&value, "=");

		must(value);
		if (pool_try(setting, value))
			give_up("%s=%s: %s", setting, value, read_text(POOL_SYSFS "error"));
	}
}

static inline long counter(const char *name)
{
	char path[128];

	snprintf(path, sizeof(path), POOL_SYSFS "stats/%s", name);
	return strtol(read_text(path), NULL, 10);
}

/* Begin a case: no pages, the defaults but for @settings, and counters at zero. */
static inline void pool_reset(const char *settings)
{
	eventually(!counter("resident"));
	pool_set("buffer=0 frames=4096 tracking=auto policy=clock tick_ms=20 prefetch=none");
	pool_set("cluster=1 batch=1 resident_max=0 thrashing=report store_max=0 store_delay_us=0");
	pool_set("map_max=0 flush=exact %s reset_stats=1", settings);
}

#define MAX_POLICIES 64

/* Fills @names with the policies that a live pool can run, and returns their number. */
static inline int live_policies(const char *names[MAX_POLICIES])
{
	static char list[PAGE];
	char *rest;
	int count = 0;

	snprintf(list, sizeof(list), "%.4095s", read_text(POOL_SYSFS "policy"));
	for (char *name = strtok_r(list, " []", &rest); name; name = strtok_r(NULL, " []", &rest)) {
		must(count < MAX_POLICIES);
		if (strcmp(name, "opt"))
			names[count++] = name;
	}
	must(count >= 20);
	return count;
}

static inline int space_open(void)
{
	int fd = open(POOL_DEVICE, O_RDWR);

	must(fd >= 0);
	return fd;
}

static inline struct page *space_map(int fd, long first, long pages)
{
	void *map = mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, first * PAGE);

	must(map != MAP_FAILED);
	return map;
}

/* A space of its own, which ends when it is unmapped. */
static inline struct page *space_new(long pages)
{
	int fd = space_open();
	struct page *map = space_map(fd, 0, pages);

	close(fd);
	return map;
}

/* Ordinary memory that children share. */
static inline void *shared_memory(size_t size)
{
	void *map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	must(map != MAP_FAILED);
	return map;
}

/* Exactly one load, and exactly one store. */
static inline uint64_t peek(const struct page *page)
{
	return *(const volatile uint64_t *)page->word;
}

static inline void poke(struct page *page, uint64_t value)
{
	*(volatile uint64_t *)page->word = value;
}

static inline void peek_all(const struct page *map, long pages)
{
	for (long i = 0; i < pages; i++)
		peek(map + i);
}

/* Different for each seed and word, but all zero for seed 0. */
static inline uint64_t pattern(uint64_t seed, long word)
{
	return seed ? (seed << 40 | word) * 0x9e3779b97f4a7c15ULL : 0;
}

static inline void fill(struct page *map, long pages, uint64_t seed)
{
	volatile uint64_t *words = (uint64_t *)map;

	for (long i = 0; i < pages * PAGE_WORDS; i++)
		words[i] = pattern(seed, i);
}

/* Checks pages @first to @end - 1 of what fill() wrote at @map. */
static inline void verify_range(const struct page *map, long first, long end, uint64_t seed)
{
	const volatile uint64_t *words = (const uint64_t *)map;

	for (long i = first * PAGE_WORDS; i < end * PAGE_WORDS; i++) {
		uint64_t found = words[i];

		if (found != pattern(seed, i))
			give_up("page %ld, word %ld: %#lx and not %#lx, of seed %lu",
				i / PAGE_WORDS, i % PAGE_WORDS, found, pattern(seed, i), seed);
	}
}

static inline void verify(const struct page *map, long pages, uint64_t seed)
{
	verify_range(map, 0, pages, seed);
}

/* How many of these pages the page tables hold: the kernel's word, not the module's. */
static inline long mapped_pages(const struct page *map, long pages)
{
	uint64_t *entries = calloc(pages, sizeof(*entries));
	int fd = open("/proc/self/pagemap", O_RDONLY);
	long count = 0;

	must(entries && fd >= 0);
	must(pread(fd, entries, pages * 8, (uintptr_t)map / PAGE * 8) == pages * 8);
	for (long i = 0; i < pages; i++)
		count += entries[i] >> 63;
	close(fd);
	free(entries);
	return count;
}

/* Under fifo, this evicts every page that can go. It writes nothing itself. */
static inline void evict_all(void)
{
	long pages = 2 * strtol(read_text(POOL_SYSFS "frames"), NULL, 10);
	struct page *other = space_new(pages);

	peek_all(other, pages);
	must(!munmap(other, pages * PAGE));
}

/* An unlinked file on a disk, open for direct I/O. */
static inline int direct_file(void)
{
	int fd = open("/var/tmp", O_TMPFILE | O_RDWR | O_DIRECT, 0600);

	must(fd >= 0);
	return fd;
}

static inline pid_t spawn(void)
{
	pid_t child = fork();

	must(child >= 0);
	return child;
}

/* The child must exit with 0. */
static inline void reap(pid_t child)
{
	int status;

	must(waitpid(child, &status, 0) == child);
	if (status)
		give_up("a child ended with wait status %#x", status);
}

#endif /* _SELFTESTS_POOL_H */
