/* SPDX-License-Identifier: GPL-2.0 */
/* A memory cgroup of the command's own. */
#ifndef SWAPLAB_RECLAIM_CGROUP_H
#define SWAPLAB_RECLAIM_CGROUP_H

#include "util/util.h"

struct cgroup {
	struct path path;
	bool enabled_controller; /* the machine had the memory controller turned off */
};

/* Each returns 0 or -errno. The first needs undo_begin(), and undo_end() removes the cgroup. */
int cgroup_create(struct cgroup *cgroup, struct sl_error *why);
int cgroup_get(const struct cgroup *cgroup, const char *file, char *text, size_t size,
	       struct sl_error *why);
int cgroup_set(const struct cgroup *cgroup, const char *file, const char *text,
	       struct sl_error *why);

/* Kills its processes, and gives -EBUSY until they have gone. */
int cgroup_remove(const char *path, struct sl_error *why);

#endif /* SWAPLAB_RECLAIM_CGROUP_H */
