/* SPDX-License-Identifier: GPL-2.0 */
/* An array of u32 whose start is in memory and whose rest is in an unlinked file. */
#ifndef SWAPLAB_TRACE_SPOOL_H
#define SWAPLAB_TRACE_SPOOL_H

#include <core/error.h>

#define SPOOL_IN_MEMORY BIT_ULL(20)

/* All zeros is an empty spool. */
struct spool {
	u32 *head;
	const char *folder; /* of the file, once there is one */
	int fd;
};

int spool_write(struct spool *spool, u64 first, size_t count, const u32 *words,
		struct sl_error *why);
/* Only what has been written. Any number of threads may read at once. */
int spool_read(const struct spool *spool, u64 first, size_t count, u32 *words,
	       struct sl_error *why);
void spool_free(struct spool *spool);

#endif /* SWAPLAB_TRACE_SPOOL_H */
