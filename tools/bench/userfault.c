// SPDX-License-Identifier: GPL-2.0
/*
 * The peer in user space. A miss costs it the least that it can: one blocking
 * read, one copy out, one madvise() and one UFFDIO_COPY. It takes every victim to
 * be dirty, which the benchmark's are, and so needs no write protection.
 */
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "bench.h"

static struct {
	int fd;
	char *memory, *store;
	u64 frames, *offset; /* of the page in each frame */
	atomic_ullong misses;
} pager;

static void replace(u64 frame, u64 offset, bool full)
{
	struct uffdio_copy copy = {
		.dst = (unsigned long)pager.memory + offset,
		.src = (unsigned long)pager.store + offset,
		.len = PAGE,
	};
	u64 victim = pager.offset[frame];

	if (full) {
		memcpy(pager.store + victim, pager.memory + victim, PAGE);
		if (madvise(pager.memory + victim, PAGE, MADV_DONTNEED))
			err(1, "madvise");
	}
	pager.offset[frame] = offset;
	if (ioctl(pager.fd, UFFDIO_COPY, &copy))
		err(1, "UFFDIO_COPY");
}

static void *serve(void *unused)
{
	struct uffd_msg message;

	while (read(pager.fd, &message, sizeof(message)) == sizeof(message)) {
		u64 offset = message.arg.pagefault.address - (unsigned long)pager.memory;
		u64 number = pager.misses++;

		replace(number % pager.frames, offset / PAGE * PAGE, number >= pager.frames);
	}
	err(1, "userfaultfd");
}

char *userfault_map(u64 pages, u64 frames)
{
	const int flags = MAP_PRIVATE | MAP_ANONYMOUS, access = PROT_READ | PROT_WRITE;
	struct uffdio_register range = { .mode = UFFDIO_REGISTER_MODE_MISSING };
	struct uffdio_api api = { .api = UFFD_API };
	pthread_t thread;

	pager.fd = syscall(SYS_userfaultfd, O_CLOEXEC);
	pager.memory = mmap(NULL, pages * PAGE, access, flags, -1, 0);
	pager.store = mmap(NULL, pages * PAGE, access, flags | MAP_POPULATE, -1, 0);
	pager.offset = calloc(frames, sizeof(*pager.offset));
	pager.frames = frames;
	range.range = (struct uffdio_range){ (unsigned long)pager.memory, pages * PAGE };
	if (pager.fd < 0 || pager.memory == MAP_FAILED || pager.store == MAP_FAILED ||
	    !pager.offset || ioctl(pager.fd, UFFDIO_API, &api) ||
	    ioctl(pager.fd, UFFDIO_REGISTER, &range) || pthread_create(&thread, NULL, serve, NULL))
		err(1, "cannot set up userfaultfd");
	return pager.memory;
}

u64 userfault_misses(void)
{
	return pager.misses;
}
