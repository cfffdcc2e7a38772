// SPDX-License-Identifier: GPL-2.0
/*
 * What one would write to measure Linux without swaplab: "by-hand CGROUP.PROCS <TRACE" reads
 * lines of a page and R or W, enters the cgroup, and touches those pages in anonymous memory.
 * It prints the number of distinct pages, which with the cgroup's major faults make the misses.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define MOST_REFERENCES (1 << 21)

static unsigned long page[MOST_REFERENCES], sorted[MOST_REFERENCES];
static char writes[MOST_REFERENCES], seen[MOST_REFERENCES];

static int compare(const void *a, const void *b)
{
	unsigned long x = *(const unsigned long *)a, y = *(const unsigned long *)b;

	return (x > y) - (x < y);
}

/* Renumbers the pages from 0 in their order, and makes each first reference a write. */
static size_t renumber(size_t references)
{
	size_t pages = 0;

	qsort(sorted, references, sizeof(*sorted), compare);
	for (size_t i = 0; i < references; i++)
		if (!i || sorted[i] != sorted[pages - 1])
			sorted[pages++] = sorted[i];
	for (size_t i = 0; i < references; i++) {
		unsigned long *found = bsearch(&page[i], sorted, pages, sizeof(*sorted), compare);

		page[i] = found - sorted;
		writes[i] |= !seen[page[i]];
		seen[page[i]] = 1;
	}
	return pages;
}

int main(int argc, char **argv)
{
	size_t references = 0, pages, size = getpagesize();
	char line[64], *rest, *memory;

	for (; references < MOST_REFERENCES && fgets(line, sizeof(line), stdin); references++) {
		sorted[references] = strtoul(line, &rest, 10);
		page[references] = sorted[references];
		writes[references] = rest[0] == ' ' && rest[1] == 'W';
	}
	pages = renumber(references);
	memory = mmap(NULL, pages * size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
		      0);
	madvise(memory, pages * size, MADV_NOHUGEPAGE);
	if (argc != 2 || memory == MAP_FAILED || write(open(argv[1], O_WRONLY), "0", 1) != 1)
		return 1;
	for (size_t i = 0; i < references; i++) {
		if (writes[i])
			__atomic_store_n(&memory[page[i] * size], 1, __ATOMIC_RELAXED);
		else
			__atomic_load_n(&memory[page[i] * size], __ATOMIC_RELAXED);
	}
	printf("%zu\n", pages);
	return 0;
}
