/* SPDX-License-Identifier: GPL-2.0 */
/* The command's child processes, whether it started them, adopted them or was born with them. */
#ifndef SWAPLAB_CHILDREN_H
#define SWAPLAB_CHILDREN_H

#include <core/error.h>
#include <sys/types.h>

struct child {
	pid_t pid;
	char name[16];
};

struct children {
	struct child *child; /* for the caller to free */
	size_t count;
};

/* All that are not among @except, which may be NULL. */
struct children children_list(const struct children *except);

#endif /* SWAPLAB_CHILDREN_H */
