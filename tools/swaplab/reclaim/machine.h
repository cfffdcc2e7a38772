/* SPDX-License-Identifier: GPL-2.0 */
/* What the policy linux needs of the whole machine: swap, MGLRU and readahead. */
#ifndef SWAPLAB_RECLAIM_MACHINE_H
#define SWAPLAB_RECLAIM_MACHINE_H

#include "reclaim/reclaim.h"

/* Needs undo_begin(). Changes only what the job asks for, and says so. Returns 0 or -errno. */
int machine_prepare(const struct reclaim_job *job, struct reclaim_facts *facts,
		    struct sl_error *why);

/* Says that something is changed for a while, unless it has said so before. */
__printf(1, 2) void note_change(const char *format, ...);

#endif /* SWAPLAB_RECLAIM_MACHINE_H */
