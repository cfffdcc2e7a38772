// SPDX-License-Identifier: GPL-2.0
/*
 * Carr and Hennessy's working-set clock. The hand stamps each page that it finds
 * used, and one unused for more than tau ticks is old: it has left the working
 * set. If it is clean it is the victim. If it is dirty it is written in the
 * background and the hand goes on, so that a miss seldom waits for a write.
 *
 *	ring --unused, dirty--> dirty --old--> writing --written--> clean
 *	 ^---------------- found used, on any of them ----------------'
 *
 * Dirty pages leave the ring, so the hand does not meet them at every miss. Both
 * stay in the order of their stamps: once the hand is at an unused page that is
 * not old, no old page lies beyond it.
 *
 * With no old page at all, the paper suspends a process. That is not for a
 * policy to do, so an unused page of the working set goes, a clean one if any is.
 */
#include <swaplab/policy.h>

enum { TAU }; /* parameters */
enum { RING, DIRTY, WRITING, CLEAN }; /* queues */
enum { STAMP }; /* a frame's data: the tick in which it was loaded or last found used */

static void stamp(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[STAMP] = policy->ticks;
	swaplab_push(policy, RING, frame);
}

static struct swaplab_frame *if_old(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	return frame && policy->ticks - frame->data[STAMP] > policy->param[TAU] ? frame : NULL;
}

/* The first unused, clean frame in one round of the ring, or NULL. */
static struct swaplab_frame *sweep(struct swaplab_policy *policy)
{
	swaplab_repeat(swaplab_length(policy, RING)) {
		struct swaplab_frame *frame = swaplab_oldest(policy, RING);

		if (!frame)
			break;
		if (swaplab_test_and_clear_young(frame))
			stamp(policy, frame);
		else if (swaplab_dirty(frame))
			swaplab_push(policy, DIRTY, frame);
		else
			return frame;
		policy->passed++;
	}
	return NULL;
}

/* The first unused frame of a queue off the ring, or NULL. Those before it rejoin the ring. */
static struct swaplab_frame *first_unused(struct swaplab_policy *policy, u32 queue)
{
	struct swaplab_frame *frame;

	while ((frame = swaplab_oldest(policy, queue)) && SWAPLAB_MAY_LOOP &&
	       swaplab_test_and_clear_young(frame)) {
		stamp(policy, frame);
		policy->passed++;
	}
	return frame;
}

/* Old and clean, else old and dirty, else unused and clean, else unused, else any. */
static struct swaplab_frame *find_victim(struct swaplab_policy *policy)
{
	struct swaplab_frame *clean, *dirty;

	clean = first_unused(policy, CLEAN) ?: sweep(policy);
	if (if_old(policy, clean))
		return clean;
	dirty = first_unused(policy, WRITING) ?: first_unused(policy, DIRTY);
	if (if_old(policy, dirty))
		return dirty;
	if (clean)
		return clean;
	return dirty ?: swaplab_oldest(policy, RING);
}

static void start_writes(struct swaplab_policy *policy)
{
	while (SWAPLAB_MAY_LOOP) {
		struct swaplab_frame *frame = if_old(policy, first_unused(policy, DIRTY));

		if (!frame || !swaplab_clean_later(frame))
			return;
		swaplab_push(policy, WRITING, frame);
	}
}

static struct swaplab_frame *wsclock_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *victim = find_victim(policy);

	/* Its eviction writes the victim if need be, so it gets no request of its own. */
	if (victim)
		swaplab_unqueue(policy, victim);
	start_writes(policy);
	return victim;
}

static void wsclock_cleaned(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (swaplab_queue_of(frame) != RING)
		swaplab_push(policy, CLEAN, frame);
}

static struct swaplab_frame *wsclock_hand(struct swaplab_policy *policy)
{
	return swaplab_oldest(policy, swaplab_length(policy, CLEAN) ? CLEAN : RING);
}

static void wsclock_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
			       char *buf, size_t size)
{
	scnprintf(buf, size, "age=%llu", policy->ticks - frame->data[STAMP]);
}

static const struct swaplab_policy_ops wsclock_ops = {
	.name = "wsclock",
	.help = "evicts a clean page outside the working set, and cleans dirty ones ahead",
	.group = "clock",
	.params = { [TAU] = { "tau", "ticks that an unused page stays in the working set", 4, 0,
			      U32_MAX } },
	.queues = { "ring", "dirty", "writing", "clean" },
	.load = stamp,
	.choose = wsclock_choose,
	.cleaned = wsclock_cleaned,
	.hand = wsclock_hand,
	.show_frame = wsclock_show_frame,
};

SWAPLAB_POLICY(wsclock, wsclock_ops);
