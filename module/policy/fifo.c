// SPDX-License-Identifier: GPL-2.0
/*
 * First in, first out. It reads no bits, so nothing is cheaper, and it evicts a
 * hot page as readily as a cold one.
 */
#include <swaplab/policy.h>

static const struct swaplab_policy_ops fifo_ops = {
	.name = "fifo",
	.help = "evicts the page loaded first",
	.group = "baseline",
	.load = swaplab_enqueue,
	.choose = swaplab_front,
};

SWAPLAB_POLICY(fifo, fifo_ops);
