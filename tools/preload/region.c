// SPDX-License-Identifier: GPL-2.0
/*
 * The region, and how its pages are reached with no descriptor: mremap() of zero
 * bytes at an anchor makes a second mapping, of any length, from the anchor's
 * offset on. Pages are discarded through such an alias. At their own address the
 * program may have mapped a file, in which MADV_REMOVE would punch a hole.
 */
#include <fcntl.h>
#include <linux/swaplab.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "internal.h"

#define LEAST_SIZE (1UL << 20)

struct region region;

/* Half of a limit is left for files, stacks and aliases. */
static size_t largest_size(void)
{
	size_t size = SWAPLAB_SPACE_BYTES;
	struct rlimit limit;

	if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur / 2 < size)
		size = limit.rlim_cur / 2;
	return size;
}

static bool map_region(int fd)
{
	size_t page = getpagesize(), half = largest_size() / 2 & -page;
	struct stat status;
	char *start;

	if (fstat(fd, &status))
		return false;
	while ((start = kernel_mmap(NULL, 2 * half, PROT_NONE, MAP_SHARED, fd, 0)) == MAP_FAILED) {
		half = half / 2 & -page;
		if (errno != ENOMEM || half < LEAST_SIZE)
			return false;
	}
	/* A core dump would fault in every page of it. */
	kernel_madvise(start, 2 * half, MADV_DONTDUMP);
	region = (struct region){
		.all = range_at(start, 2 * half),
		.mappings = range_at(start + page, half - page),
		.heap = range_at(start + half + page, half - page),
		.page = page,
		.device = status.st_dev,
		.inode = status.st_ino,
	};
	return true;
}

/* Returns 0 or an errno. */
static int join_pool(const char *path)
{
	int pool = syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC);
	int memory = pool < 0 ? -1 : ioctl(pool, SWAPLAB_IOC_PRIVATE);
	int error = memory >= 0 && map_region(memory) ? 0 : errno;

	syscall(SYS_close, memory);
	syscall(SYS_close, pool);
	return error;
}

/* The end of a pool kills its processes, but misses one that is between two programs. */
static void do_without(const char *path, int error)
{
	bool ended = error == ENODEV || error == ENXIO ||
		     (error == ENOENT && !access("/dev/swaplab-control", F_OK));
	char line[256];

	snprintf(line, sizeof(line), "swaplab: %.64s %s: %.64s: %s\n",
		 program_invocation_short_name,
		 ended ? "is killed, since its pool has ended" : "runs outside the pool", path,
		 strerrordesc_np(error));
	syscall(SYS_write, STDERR_FILENO, line, strlen(line));
	if (ended)
		raise(SIGKILL);
}

static void start(void)
{
	const char *path = getenv(PRELOAD_POOL);
	int saved = errno, error = path ? join_pool(path) : 0;

	if (error)
		do_without(path, error);
	else if (path)
		mappings_start();
	errno = saved;
}

bool region_start(void)
{
	static bool started;

	if (!started) {
		started = true;
		start();
	}
	return region.all.start;
}

/* A PROT_NONE mapping, somewhere else, of the offsets of @range; or NULL. */
static char *make_alias(struct range range)
{
	struct range half = range.start < region.heap.start ? region.mappings : region.heap;
	char *anchor = half.start - region.page;
	char *alias = kernel_mremap(anchor, 0, range.end - anchor, MREMAP_MAYMOVE, NULL);

	if (alias == MAP_FAILED)
		return NULL;
	if (!kernel_munmap(alias, range.start - anchor))
		return alias + (range.start - anchor);
	kernel_munmap(alias, range.end - anchor);
	return NULL;
}

/* MADV_REMOVE wants a mapping that is writable and, in spite of mlockall(), not locked. */
static bool remove_pages(char *alias, size_t size)
{
	if (mprotect(alias, size, PROT_RW))
		return false;
	return !kernel_madvise(alias, size, MADV_REMOVE) ||
	       (!munlock(alias, size) && !kernel_madvise(alias, size, MADV_REMOVE));
}

bool region_discard(struct range range)
{
	char *alias = make_alias(range);
	bool done = alias && remove_pages(alias, range_size(range));

	if (alias)
		kernel_munmap(alias, range_size(range));
	return done;
}

bool region_restore(struct range range)
{
	char *alias = make_alias(range);
	size_t size = range_size(range);

	if (!alias)
		return false;
	if (kernel_mremap(alias, size, size, MREMAP_MAYMOVE | MREMAP_FIXED, range.start) !=
	    MAP_FAILED)
		return true;
	kernel_munmap(alias, size);
	return false;
}
