/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Policies and the paging core compile unchanged into the module and into the
 * simulator. This is the only place that knows which of the two it is.
 */
#ifndef _SWAPLAB_PORT_H
#define _SWAPLAB_PORT_H

#ifdef __KERNEL__

#include <linux/bitmap.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/list.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string.h>
#include <linux/types.h>

/* A zeroed array, or NULL. May sleep. */
static inline void *swaplab_alloc(size_t count, size_t size)
{
	return kvcalloc(count, size, GFP_KERNEL | __GFP_NOWARN);
}

static inline void swaplab_free(void *memory)
{
	kvfree(memory);
}

#else

#include <swaplab/host.h>

static inline void *swaplab_alloc(size_t count, size_t size)
{
	return calloc(count, size);
}

static inline void swaplab_free(void *memory)
{
	free(memory);
}

#endif
#endif /* _SWAPLAB_PORT_H */
