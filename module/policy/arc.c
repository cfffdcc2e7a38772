// SPDX-License-Identifier: GPL-2.0
/*
 * Megiddo and Modha's adaptive replacement cache. Pages used once and pages used
 * again have an lru list each, so a scan displaces only the former. Ghosts tell
 * which list would have hit with more frames, and the split moves that way: there
 * is nothing to tune.
 */
#include <swaplab/adaptive.h>

static void arc_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, T2, frame);
}

static struct swaplab_frame *arc_choose(struct swaplab_policy *policy)
{
	u64 t1 = swaplab_length(policy, T1), target = policy->data[TARGET];
	bool over = t1 > target || (t1 && t1 == target && policy->data[FOUND_IN] == B2);

	return swaplab_oldest(policy, over || !swaplab_length(policy, T2) ? T1 : T2);
}

static const struct swaplab_policy_ops arc_ops = {
	.name = "arc",
	.help = "balances pages used once against pages used again, learning from ghosts",
	.group = "scan-resistant",
	.queues = { [T1] = "T1", [T2] = "T2" },
	.histories = { [B1] = "B1", [B2] = "B2" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = adaptive_resize,
	.miss = adaptive_learn,
	.load = adaptive_admit,
	.touch = arc_touch,
	.choose = arc_choose,
	.remove = adaptive_remove,
	.show = adaptive_show,
};

SWAPLAB_POLICY(arc, arc_ops);
