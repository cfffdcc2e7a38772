// SPDX-License-Identifier: GPL-2.0
/*
 * Least recently used: opt with the past in place of the future, which works as
 * far as programs keep to the pages that they have just used. A larger pool
 * always holds what a smaller one would, so more frames never cost a miss.
 */
#include <swaplab/policy.h>

static const struct swaplab_policy_ops lru_ops = {
	.name = "lru",
	.help = "evicts the page referenced longest ago",
	.group = "recency",
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.load = swaplab_enqueue,
	.touch = swaplab_enqueue,
	.choose = swaplab_front,
	.hand = swaplab_front,
};

SWAPLAB_POLICY(lru, lru_ops);
