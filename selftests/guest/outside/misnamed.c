// SPDX-License-Identifier: GPL-2.0
/* A policy whose table has another name than its last line. */
#include <swaplab/policy.h>

static const struct swaplab_policy_ops ops = { .name = "another", .choose = swaplab_front };

SWAPLAB_POLICY(misnamed, ops);
