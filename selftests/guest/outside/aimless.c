// SPDX-License-Identifier: GPL-2.0
/* A policy with no choose(), which only the kernel's log can complain of. */
#include <swaplab/policy.h>

static const struct swaplab_policy_ops ops = { .name = "aimless", .load = swaplab_enqueue };

SWAPLAB_POLICY(aimless, ops);
