/* SPDX-License-Identifier: GPL-2.0 */
/* A pool in the module that goes away with this process, however that ends. */
#ifndef SWAPLAB_PRIVATE_POOL_H
#define SWAPLAB_PRIVATE_POOL_H

#include <core/settings.h>

struct private_pool {
	int control;
	u32 id;
	char device[32];
};

/* @flags are SWAPLAB_POOL_*. Returns 0 or -errno. */
int private_pool_add(struct private_pool *pool, u32 flags, const struct sl_settings *settings,
		     struct sl_error *why);
/* A new space: returns its descriptor, or -errno. */
int private_pool_open(const struct private_pool *pool, struct sl_error *why);
void private_pool_remove(struct private_pool *pool);

#endif /* SWAPLAB_PRIVATE_POOL_H */
