/* SPDX-License-Identifier: GPL-2.0 */
/* The pool sizes of a sweep, as --frames gives them. */
#ifndef SWAPLAB_SIZES_H
#define SWAPLAB_SIZES_H

#include <core/error.h>

#define SIZES_MAX 10000
/* LOW:HIGH is every size if there are this many or fewer... */
#define SIZES_EVERY 128
/* ...and else this many at equal ratios, so that 64:4096 has four in each doubling. */
#define SIZES_SPREAD 25

struct sizes {
	u32 *frames; /* rising, with no repeats */
	size_t count;
};

/* Returns 0 or -EINVAL. Either way, the caller frees @sizes->frames. */
int sizes_parse(struct sizes *sizes, const char *text, u64 page_size, struct sl_error *why);

#endif /* SWAPLAB_SIZES_H */
