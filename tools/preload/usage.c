// SPDX-License-Identifier: GPL-2.0
/* Tells the command what a process has outside the pool, when it starts and when it exits. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

struct tally {
	uint64_t bytes[NR_UNMANAGED];
	const char *data_end; /* of the last initialised data, where its bss begins */
};

static struct usage *usage;

static bool add_vma(const struct vma *vma, void *context)
{
	struct tally *tally = context;
	enum unmanaged kind = vma->file ? UNMANAGED_FILES : UNMANAGED_OTHER;

	if (vma->stack) {
		kind = UNMANAGED_STACK;
	} else if (vma->file && !vma->shared && vma->prot & PROT_WRITE) {
		kind = UNMANAGED_STATIC;
		tally->data_end = vma->range.end;
	} else if (!vma->file && vma->range.start == tally->data_end) {
		kind = UNMANAGED_STATIC;
	}
	if (!vma->pooled)
		tally->bytes[kind] += vma->resident;
	return true;
}

static __attribute__((destructor)) void report(void)
{
	struct tally tally = {};

	if (!usage || !visit_vmas("/proc/self/smaps", add_vma, &tally))
		return;
	for (int kind = 0; kind < NR_UNMANAGED; kind++) {
		uint64_t most = usage->bytes[kind];

		while (most < tally.bytes[kind] &&
		       !atomic_compare_exchange_weak(&usage->bytes[kind], &most, tally.bytes[kind]))
			;
	}
}

/* In another PID namespace the path may lead to a stranger's file. */
static struct usage *map_usage(const char *path)
{
	static const char expected[] = "/memfd:" USAGE_NAME " (deleted)";
	char name[sizeof(expected)] = "";
	void *memory;
	int fd;

	if (readlink(path, name, sizeof(name)) < 0 || memcmp(name, expected, sizeof(name)))
		return NULL;
	fd = syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC);
	memory = kernel_mmap(NULL, sizeof(*usage), PROT_RW, MAP_SHARED, fd, 0);
	syscall(SYS_close, fd);
	return memory == MAP_FAILED ? NULL : memory;
}

/* It joins the pool now, while it still has the right to. */
static __attribute__((constructor)) void start(void)
{
	const char *path = getenv(PRELOAD_USAGE);
	int saved = errno;

	region_start();
	usage = path ? map_usage(path) : NULL;
	if (usage)
		usage->loads++;
	report();
	errno = saved;
}
