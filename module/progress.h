/* SPDX-License-Identifier: GPL-2.0 */
/* Makes sure that every instruction finishes. All of it is under the pool's lock. */
#ifndef _SWAPLAB_PROGRESS_H
#define _SWAPLAB_PROGRESS_H

#include <linux/xarray.h>

#include "core/pool.h"

/* More pages than any instruction needs at once. */
#define SL_INSTRUCTION_PAGES 16

struct sl_keys {
	unsigned int count;
	u64 key[SL_INSTRUCTION_PAGES];
};

struct sl_progress {
	struct xarray attempts; /* by thread id */
	struct attempt *latest; /* one of them, or NULL */
	unsigned long alone_from; /* when the latest thread counts as the only one, in jiffies */

	/* One thread at a time may hold pages. */
	pid_t holder;
	struct sl_keys held;
	bool in_fault; /* the holder is; if not, the hold ends at @expires */
	bool several; /* its instruction is known to need more than one page */
	unsigned long expires;
};

void sl_progress_init(struct sl_progress *progress);
void sl_progress_exit(struct sl_progress *progress);
/* Around sl_fault(). */
void sl_progress_enter(struct sl_progress *progress, struct sl_fault *fault);
void sl_progress_leave(struct sl_progress *progress);
bool sl_progress_holds(const struct sl_frame *frame);
/* Forgets the threads that have not faulted for long. */
void sl_progress_prune(struct sl_progress *progress);

#endif /* _SWAPLAB_PROGRESS_H */
