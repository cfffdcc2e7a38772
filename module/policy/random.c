// SPDX-License-Identifier: GPL-2.0
/*
 * Any frame, with equal chance. It learns nothing, so no pattern defeats it: on
 * a loop just larger than the pool, where lru never hits, it nearly always does.
 */
#include <swaplab/heap.h>
#include <swaplab/random.h>

enum { SEED }; /* parameters */

struct random_state {
	struct swaplab_heap heap; /* with all ranks equal, just a packed array */
	u64 generator;
};

static int random_start(struct swaplab_policy *policy)
{
	struct random_state *random = policy->state;

	random->generator = policy->param[SEED];
	return 0;
}

static void random_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct random_state *random = policy->state;

	swaplab_heap_set(&random->heap, frame, 0, 0);
}

static struct swaplab_frame *random_choose(struct swaplab_policy *policy)
{
	struct random_state *random = policy->state;

	return random->heap.entry[swaplab_random_below(&random->generator, policy->count)].frame;
}

static const struct swaplab_policy_ops random_ops = {
	.name = "random",
	.help = "evicts any page, with equal chance",
	.params = { [SEED] = { "seed", "the same seed gives the same run", 1, 0, U64_MAX } },
	.state_size = sizeof(struct random_state),
	.init = random_start,
	.exit = swaplab_heap_exit,
	.resize = swaplab_heap_resize,
	.load = random_load,
	.choose = random_choose,
	.remove = swaplab_heap_remove,
};

SWAPLAB_POLICY(random, random_ops);
