/* SPDX-License-Identifier: GPL-2.0 */
/*
 * swaplab policy check compiles this before a policy's source, so that the build fails where
 * that of a module would. It stands in for the kernel's headers, which the user may not have.
 */

/* The simulator's own use of the C library is not the policy's. */
#define calloc swaplab_calloc
#define free swaplab_release
#define qsort swaplab_qsort
#include <swaplab/policy.h>
#undef calloc
#undef free
#undef qsort

#ifdef SWAPLAB_KERNEL_NAMES
/* Of the names that the headers of 6.12 bring in, those that a policy is likely to pick too. */
#define current get_current()
#define READ 0
#define WRITE 1
#define HZ 250
#define swap(a, b) 0
#define roundup(value, step) 0
#define rounddown(value, step) 0
#define barrier() 0
#define guard(lock) 0

extern struct swaplab_taken complete, down, halt, jiffies, panic, prefetch, up, yield;

#define SWAPLAB_TAKEN(name) \
	struct name {       \
		int taken;  \
	}

SWAPLAB_TAKEN(folio);
SWAPLAB_TAKEN(key);
SWAPLAB_TAKEN(page);
SWAPLAB_TAKEN(range);
SWAPLAB_TAKEN(stat);
SWAPLAB_TAKEN(zone);
#endif

#ifdef SWAPLAB_KERNEL_SIGNS
__attribute__((error("the kernel compares no signed number with an unsigned one"))) void
swaplab_mixed_signs(void);

#define SWAPLAB_SIGNED(x) (~(typeof((x) + 0))0 < 1)
#define SWAPLAB_NATURAL(x) (!SWAPLAB_SIGNED(x) || (__builtin_constant_p((x) >= 0) && (x) >= 0))

#define SWAPLAB_PICK(a, order, b)                                            \
	({                                                                   \
		__auto_type _pick_a = (a);                                   \
		__auto_type _pick_b = (b);                                   \
		if (SWAPLAB_SIGNED(_pick_a) != SWAPLAB_SIGNED(_pick_b) &&    \
		    !(SWAPLAB_NATURAL(_pick_a) && SWAPLAB_NATURAL(_pick_b))) \
			swaplab_mixed_signs();                               \
		_pick_a order _pick_b ? _pick_a : _pick_b;                   \
	})

#undef min
#undef max
#define min(a, b) SWAPLAB_PICK(a, <, b)
#define max(a, b) SWAPLAB_PICK(a, >, b)
#endif
