/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SWAPLAB_BENCH_H
#define SWAPLAB_BENCH_H

#include <err.h>
#include <swaplab/port.h>

#define PAGE 4096UL

/* Memory that a thread pages in and out of @frames, by fifo. For one faulting thread. */
char *userfault_map(u64 pages, u64 frames);
u64 userfault_misses(void);

#endif /* SWAPLAB_BENCH_H */
