/* SPDX-License-Identifier: GPL-2.0 */
/* The known policies, and the syntax that names one. */
#ifndef _SWAPLAB_CORE_REGISTRY_H
#define _SWAPLAB_CORE_REGISTRY_H

#include <swaplab/policy.h>

#include "error.h"

/* A policy with values for its parameters. */
struct sl_policy_spec {
	const struct swaplab_policy_ops *ops;
	u64 param[SWAPLAB_PARAMS];
};

/* The policy at @position in the list, or NULL past its end. */
const struct swaplab_policy_ops *sl_policy_at(unsigned int position);

/* Parses NAME[:key=value]... */
int sl_policy_parse(const char *text, struct sl_policy_spec *spec, struct sl_error *why);

#endif /* _SWAPLAB_CORE_REGISTRY_H */
