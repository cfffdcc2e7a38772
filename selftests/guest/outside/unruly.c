// SPDX-License-Identifier: GPL-2.0
/* A policy that gives the wrong answer of the user's choice. BPF can give only the first four. */
#include <swaplab/policy.h>
#include <swaplab/random.h>

enum { NONE, JUST_LOADED, CHAOS, SPIN, RUBBISH, NEARLY, DEPARTED };
enum { RANDOM, LAST_VICTIM }; /* the policy's data */

static u64 draw(struct swaplab_policy *policy)
{
	return swaplab_random(&policy->data[RANDOM]);
}

/* Helpers in any order, with numbers out of range too. */
static void stir(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct swaplab_frame *other = swaplab_newest(policy, draw(policy) % 6);

	swaplab_push(policy, draw(policy) % 2 ? draw(policy) % 6 : draw(policy) % 20, frame);
	swaplab_rank(policy, frame, draw(policy), draw(policy));
	swaplab_ghost_add(policy, draw(policy) % 3, draw(policy) % 100, draw(policy));
	swaplab_ghost_take(policy, draw(policy) % 3, draw(policy) % 100);
	if (swaplab_dirty(frame) + swaplab_young(frame) + swaplab_test_and_clear_young(frame))
		swaplab_clean_later(frame);
	swaplab_array_resize(policy, draw(policy) % 10, draw(policy) % 100);
	swaplab_array_set(policy, draw(policy) % 10, draw(policy) % 100, draw(policy));
	swaplab_word_set(policy, frame, draw(policy) % 3, draw(policy));
	swaplab_cursor_set(policy, draw(policy) % 6, frame);
	other = swaplab_cursor(policy, draw(policy) % 6) ?: other;
	if (!other)
		return;
	swaplab_push_before(policy, frame, other);
	swaplab_unrank(policy, other);
	if (draw(policy) % 2)
		swaplab_unqueue(policy, other);
}

static void load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_enqueue(policy, frame);
	if (policy->param[0] == CHAOS)
		stir(policy, frame);
}

static void leave(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (policy->param[0] == CHAOS)
		stir(policy, frame);
#ifndef __bpf__
	policy->data[LAST_VICTIM] = (unsigned long)frame;
#endif
}

static struct swaplab_frame *choose(struct swaplab_policy *policy)
{
	switch (policy->param[0]) {
	case JUST_LOADED:
		return swaplab_newest(policy, 0);
	case CHAOS:
		return swaplab_ranked(policy, draw(policy) % 8);
#ifdef __bpf__
	case SPIN:
		while (SWAPLAB_MAY_LOOP)
			policy->passed = 0;
		return NULL;
#else
	case RUBBISH:
		return (void *)(unsigned long)(draw(policy) >> draw(policy) % 64 | 1);
	case NEARLY:
		return draw(policy) % 2 ? (void *)policy : (void *)&swaplab_front(policy)->key;
	case DEPARTED:
		return (void *)(unsigned long)policy->data[LAST_VICTIM];
#endif
	default:
		return NULL;
	}
}

static const struct swaplab_policy_ops ops = {
	.name = "unruly",
	.help = "answers wrongly",
	.params = { { "answer", "in which way", NONE, NONE, DEPARTED } },
	.ranks = true,
	.words = 2,
	.load = load,
	.remove = leave,
	.choose = choose,
};

SWAPLAB_POLICY(unruly, ops);
