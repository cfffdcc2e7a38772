// SPDX-License-Identifier: GPL-2.0
/*
 * Johnson and Shasha's 2Q, the full version. References that come in a burst say
 * little about a page's future, so a new page sits out its burst in the fifo
 * A1in, and leaves a ghost in A1out. Only a page that is wanted again after that
 * enters the lru list Am, which a scan therefore never disturbs.
 */
#include <swaplab/policy.h>

enum { A1IN, AM }; /* queues */
enum { A1OUT }; /* histories */
enum { RETURNING }; /* the policy's data: the page of this miss was in A1out */

static int twoq_trim(struct swaplab_policy *policy)
{
	swaplab_ghost_trim(policy, A1OUT, policy->frames / 2);
	return 0;
}

static void twoq_miss(struct swaplab_policy *policy, u64 key)
{
	policy->data[RETURNING] = swaplab_ghost_take(policy, A1OUT, key);
}

static void twoq_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, policy->data[RETURNING] ? AM : A1IN, frame);
}

static void twoq_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (swaplab_queue_of(frame) == AM)
		swaplab_push(policy, AM, frame);
}

static struct swaplab_frame *twoq_choose(struct swaplab_policy *policy)
{
	bool over = swaplab_length(policy, A1IN) > policy->frames / 4;

	return swaplab_oldest(policy, over || !swaplab_length(policy, AM) ? A1IN : AM);
}

static void twoq_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted && swaplab_queue_of(frame) == A1IN) {
		swaplab_ghost_add(policy, A1OUT, frame->key, 0);
		twoq_trim(policy);
	}
}

static const struct swaplab_policy_ops twoq_ops = {
	.name = "2q",
	.help = "new pages pass through a fifo; those that come back after it enter an lru list",
	.group = "scan-resistant",
	.queues = { [A1IN] = "A1in", [AM] = "Am" },
	.histories = { [A1OUT] = "A1out" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = twoq_trim,
	.miss = twoq_miss,
	.load = twoq_load,
	.touch = twoq_touch,
	.choose = twoq_choose,
	.remove = twoq_remove,
};

SWAPLAB_POLICY(2q, twoq_ops);
