/* SPDX-License-Identifier: GPL-2.0 */
/* What a target holds, before and after it becomes a store. */
#ifndef SWAPLAB_STORE_SIGNATURE_H
#define SWAPLAB_STORE_SIGNATURE_H

#include "store/target.h"

/* Fails with -EEXIST if @target holds anything but zeros or an earlier store. */
int signature_check(const struct target *target, struct sl_error *why);
/* The same, but an earlier store counts as data too. */
int signature_check_blank(const struct target *target, struct sl_error *why);
/* Erases the signatures by which other programs would still take it for theirs. */
int signature_wipe(const struct target *target, struct sl_error *why);
int signature_write(const struct target *target, u32 page_size, u64 slots, struct sl_error *why);

#endif /* SWAPLAB_STORE_SIGNATURE_H */
