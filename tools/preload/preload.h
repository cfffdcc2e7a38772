/* SPDX-License-Identifier: GPL-2.0 */
/* What the command and the preload library agree on. */
#ifndef SWAPLAB_PRELOAD_H
#define SWAPLAB_PRELOAD_H

#include <stdint.h>

/* In the environment: the pool's device, and a path to the command's struct usage. */
#define PRELOAD_POOL "SWAPLAB_RUN_POOL"
#define PRELOAD_USAGE "SWAPLAB_RUN_USAGE"

#define USAGE_NAME "swaplab-usage" /* of the memfd that holds it */

enum unmanaged {
	UNMANAGED_STACK,
	UNMANAGED_STATIC,
	UNMANAGED_FILES,
	UNMANAGED_OTHER,
	NR_UNMANAGED
};

/* Every process of a run maps this one structure. */
struct usage {
	_Atomic uint64_t loads; /* of the library */
	_Atomic uint64_t bytes[NR_UNMANAGED]; /* the most that one process had resident */
};

#endif /* SWAPLAB_PRELOAD_H */
