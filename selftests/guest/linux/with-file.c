// SPDX-License-Identifier: GPL-2.0
/*
 * "with-file HOW FILE" goes round its anonymous pages three times, and uses a file as well.
 * With "read" it first faults the file in from the disk, and drops it again. With "copy" it first
 * writes to a private mapping of it. With "write" it appends to it after the first round.
 */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define PAGE 4096UL
#define PAGES 1500
#define FILE_PAGES 1000
#define PAUSE_US 300000

static volatile char memory[PAGES][PAGE];

static int touch_file(int fd, int write)
{
	volatile char *file = mmap(NULL, FILE_PAGES * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE, fd,
				   0);

	if (file == MAP_FAILED || madvise((void *)file, FILE_PAGES * PAGE, MADV_RANDOM))
		return -1;
	for (int page = 0; page < FILE_PAGES; page++)
		if (write)
			file[page * PAGE] = 1;
		else
			(void)file[page * PAGE];
	return write ? 0 : munmap((void *)file, FILE_PAGES * PAGE);
}

/* The pauses let the cgroup's limit follow the cache. */
static int drop(int fd)
{
	return usleep(PAUSE_US) || fsync(fd) || posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED) ||
	       usleep(PAUSE_US);
}

int main(int argc, char **argv)
{
	static const char block[PAGE] = { 1 };
	int fd = argc == 3 ? open(argv[2], O_RDWR) : -1;

	if (fd < 0)
		return 1;
	if (!strcmp(argv[1], "read") && (drop(fd) || touch_file(fd, 0) || drop(fd)))
		return 1;
	if (!strcmp(argv[1], "copy") && touch_file(fd, 1))
		return 1;
	if (!strcmp(argv[1], "write") && ftruncate(fd, 0))
		return 1;
	for (int round = 0; round < 3; round++) {
		for (int page = 0; page < PAGES; page++)
			*memory[page] = 1;
		for (int page = 0; !round && !strcmp(argv[1], "write") && page < FILE_PAGES; page++)
			if (write(fd, block, PAGE) < 0)
				return 1;
	}
	return 0;
}
