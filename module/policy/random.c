// SPDX-License-Identifier: GPL-2.0
/*
 * Any frame, with equal chance. It learns nothing, so no pattern defeats it: on
 * a loop just larger than the pool, where lru never hits, it nearly always does.
 */
#include <swaplab/policy.h>
#include <swaplab/random.h>

enum { SEED }; /* parameters */
enum { GENERATOR }; /* the policy's data */

static int random_start(struct swaplab_policy *policy)
{
	policy->data[GENERATOR] = policy->param[SEED];
	return 0;
}

/* With all ranks equal, the ranks are just a packed array. */
static void random_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_rank(policy, frame, 0, 0);
}

static struct swaplab_frame *random_choose(struct swaplab_policy *policy)
{
	return swaplab_ranked(policy,
			      swaplab_random_below(&policy->data[GENERATOR], policy->count));
}

static const struct swaplab_policy_ops random_ops = {
	.name = "random",
	.help = "evicts any page, with equal chance",
	.group = "baseline",
	.params = { [SEED] = { "seed", "the same seed gives the same run", 1, 0, U64_MAX } },
	.ranks = true,
	.init = random_start,
	.load = random_load,
	.choose = random_choose,
};

SWAPLAB_POLICY(random, random_ops);
