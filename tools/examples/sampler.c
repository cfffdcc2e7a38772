// SPDX-License-Identifier: GPL-2.0
/*
 * A policy with no list. Like Redis and LHD, it draws a few frames at random, scores
 * them, and evicts the worst. So any formula will do, even one whose order changes as
 * time goes by. This one is a page's references over the time since its last.
 *
 * The references are counted in a small table, by a hash of the key, so a page that
 * comes back is still known. Each reference also halves one counter, in turn.
 */
#include <swaplab/policy.h>
#include <swaplab/random.h>

#define COUNTERS_PER_FRAME 16ULL
#define SCALE 65536 /* of a score, since the kernel has no floating point */

enum { SAMPLES }; /* parameters */
enum { COUNTS }; /* arrays */
enum { GENERATOR }; /* the policy's data */
enum { LAST_USE }; /* a frame's data */

static int resize(struct swaplab_policy *policy)
{
	return swaplab_array_resize(policy, COUNTS, COUNTERS_PER_FRAME * policy->frames);
}

static u64 counter_of(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	return swaplab_hash(frame->key) % swaplab_array_length(policy, COUNTS);
}

static void use(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	u64 own = counter_of(policy, frame);
	u64 next = policy->now % swaplab_array_length(policy, COUNTS);

	frame->data[LAST_USE] = policy->now;
	if (policy->access.kind == SWAPLAB_ACCESS_PREFETCH)
		return;
	swaplab_array_set(policy, COUNTS, next, swaplab_array_get(policy, COUNTS, next) / 2);
	swaplab_array_set(policy, COUNTS, own, swaplab_array_get(policy, COUNTS, own) + 1);
}

static u64 score(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	u64 references = swaplab_array_get(policy, COUNTS, counter_of(policy, frame));
	u64 idle = policy->now - frame->data[LAST_USE];

	return SCALE * references / (idle + 1);
}

static struct swaplab_frame *choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *worst = NULL;

	swaplab_repeat(policy->param[SAMPLES]) {
		struct swaplab_frame *frame = swaplab_random_frame(policy,
								   &policy->data[GENERATOR]);

		if (frame && (!worst || score(policy, frame) < score(policy, worst)))
			worst = frame;
	}
	policy->passed += policy->param[SAMPLES] - 1;
	return worst;
}

static const struct swaplab_policy_ops ops = {
	.name = "sampler",
	.help = "evicts the worst of a few random pages, by references over idle time",
	.params = { [SAMPLES] = { "samples", "the frames that a miss looks at", 8, 1, 256 } },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.lookup = true,
	.resize = resize,
	.load = use,
	.touch = use,
	.choose = choose,
};

SWAPLAB_POLICY(sampler, ops);
