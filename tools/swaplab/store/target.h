/* SPDX-License-Identifier: GPL-2.0 */
/* The file or block device that is to become a store, or swap. */
#ifndef SWAPLAB_TARGET_H
#define SWAPLAB_TARGET_H

#include <core/error.h>

struct target {
	const char *path;
	int fd;
	u64 bytes;
	bool is_device;
	bool is_private; /* only its owner may read it */
	bool created;
};

/* Takes @path for this process alone, or fails if anything uses it. */
int target_open(struct target *target, const char *path, bool may_create, struct sl_error *why);
/* Makes sure of the first @bytes. A file grows, and never shrinks. */
int target_reserve(struct target *target, u64 bytes, struct sl_error *why);
/* Unless @keep, a file that target_open() created goes again. */
void target_close(struct target *target, bool keep);

/* Sets @why to "cannot @verb PATH" with the cause in errno, and returns -errno. */
int target_fail(const struct target *target, const char *verb, struct sl_error *why);

#endif /* SWAPLAB_TARGET_H */
