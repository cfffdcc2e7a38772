/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The few kernel interfaces that shared code uses, for a user-space build.
 * Include <swaplab/port.h>, not this file.
 */
#ifndef _SWAPLAB_HOST_H
#define _SWAPLAB_HOST_H

#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <swaplab/basics.h>

#define SWAPLAB_HELPER
#define SWAPLAB_MAY_LOOP true

#ifdef SWAPLAB_BUILTIN
#define SWAPLAB_DEFINE_POLICY(id, table) SWAPLAB_DEFINE_ENTRY(swaplab_policy_##id, table)
#else
#define SWAPLAB_DEFINE_POLICY(id, table) SWAPLAB_DEFINE_ENTRY(swaplab_outside_policy, table)
#endif

static inline void *swaplab_alloc(size_t count, size_t size)
{
	return calloc(count, size);
}

static inline void swaplab_free(void *memory)
{
	free(memory);
}

/* As snprintf(), but returns the length that was written. */
static inline __printf(3, 4) int scnprintf(char *buf, size_t size, const char *format, ...)
{
	va_list args;
	int length;

	if (!size)
		return 0;
	va_start(args, format);
	length = vsnprintf(buf, size, format, args);
	va_end(args);
	return (size_t)length < size ? length : (int)size - 1;
}

static inline void sort(void *base, size_t count, size_t size,
			int (*compare)(const void *, const void *), void *swap)
{
	qsort(base, count, size, compare);
}

#include <swaplab/host-bitmap.h>
#include <swaplab/host-list.h>

#endif /* _SWAPLAB_HOST_H */
