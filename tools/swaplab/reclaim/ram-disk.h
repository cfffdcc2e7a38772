/* SPDX-License-Identifier: GPL-2.0 */
/* A block device in memory, for --swap ram. */
#ifndef SWAPLAB_RECLAIM_RAM_DISK_H
#define SWAPLAB_RECLAIM_RAM_DISK_H

#include "util/util.h"

/* It lasts until undo_end(), and takes memory only as it is written. Returns 0 or -errno. */
int ram_disk_add(u64 bytes, struct path *device, struct sl_error *why);

#endif /* SWAPLAB_RECLAIM_RAM_DISK_H */
