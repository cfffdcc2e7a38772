/* SPDX-License-Identifier: GPL-2.0 */
/* A file or block device as swap, for a while. */
#ifndef SWAPLAB_RECLAIM_SWAP_AREA_H
#define SWAPLAB_RECLAIM_SWAP_AREA_H

#include "reclaim/undo.h"

/*
 * Has the kernel swap to @path before any other area, until undo_end(). If mkswap has
 * prepared it, it is taken as it is. If it does not exist or holds only zeros, it gets an
 * area of up to @bytes, which is erased afterwards. Anything else is refused. All of these
 * return 0 or -errno.
 */
int swap_area_add(const char *path, u64 bytes, struct sl_error *why);
/* The same for a device that this command has just made. */
int swap_area_add_new(const char *path, u64 bytes, struct sl_error *why);

/* For undo.c. */
int swap_area_off(const char *path, struct sl_error *why);
int swap_area_erase(const struct undo *undo, struct sl_error *why);

#endif /* SWAPLAB_RECLAIM_SWAP_AREA_H */
