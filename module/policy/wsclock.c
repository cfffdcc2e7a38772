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
#include <swaplab/queue.h>

enum { TAU }; /* parameters */
enum { STAMP }; /* a frame's data: the tick in which it was loaded or last found used */

struct wsclock {
	struct swaplab_queue ring, dirty, writing, clean;
};

static int wsclock_init(struct swaplab_policy *policy)
{
	struct wsclock *ws = policy->state;

	swaplab_queue_init(&ws->ring, "ring");
	swaplab_queue_init(&ws->dirty, "dirty");
	swaplab_queue_init(&ws->writing, "writing");
	swaplab_queue_init(&ws->clean, "clean");
	return 0;
}

static void stamp(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct wsclock *ws = policy->state;

	frame->data[STAMP] = policy->ticks;
	swaplab_queue_push(&ws->ring, frame);
}

static struct swaplab_frame *if_old(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	return frame && policy->ticks - frame->data[STAMP] > policy->param[TAU] ? frame : NULL;
}

/* The first unused, clean frame in one round of the ring, or NULL. */
static struct swaplab_frame *sweep(struct swaplab_policy *policy)
{
	struct wsclock *ws = policy->state;

	for (u32 left = ws->ring.count; left; left--, policy->passed++) {
		struct swaplab_frame *frame = swaplab_queue_oldest(&ws->ring);

		if (swaplab_test_and_clear_young(frame))
			stamp(policy, frame);
		else if (swaplab_dirty(frame))
			swaplab_queue_push(&ws->dirty, frame);
		else
			return frame;
	}
	return NULL;
}

/* The first unused frame of a queue off the ring, or NULL. Those before it rejoin the ring. */
static struct swaplab_frame *first_unused(struct swaplab_policy *policy,
					  struct swaplab_queue *queue)
{
	while (queue->count && swaplab_test_and_clear_young(swaplab_queue_oldest(queue))) {
		stamp(policy, swaplab_queue_oldest(queue));
		policy->passed++;
	}
	return swaplab_queue_oldest(queue);
}

/* Old and clean, else old and dirty, else unused and clean, else unused, else any. */
static struct swaplab_frame *find_victim(struct swaplab_policy *policy)
{
	struct wsclock *ws = policy->state;
	struct swaplab_frame *clean, *dirty;

	clean = first_unused(policy, &ws->clean) ?: sweep(policy);
	if (if_old(policy, clean))
		return clean;
	dirty = first_unused(policy, &ws->writing) ?: first_unused(policy, &ws->dirty);
	if (if_old(policy, dirty))
		return dirty;
	if (clean)
		return clean;
	return dirty ?: swaplab_queue_oldest(&ws->ring);
}

static void start_writes(struct swaplab_policy *policy)
{
	struct wsclock *ws = policy->state;

	for (;;) {
		struct swaplab_frame *frame = if_old(policy, first_unused(policy, &ws->dirty));

		if (!frame || !swaplab_clean_later(frame))
			return;
		swaplab_queue_push(&ws->writing, frame);
	}
}

static struct swaplab_frame *wsclock_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *victim = find_victim(policy);

	/* Its eviction writes the victim if need be, so it gets no request of its own. */
	swaplab_queue_del(victim);
	start_writes(policy);
	return victim;
}

static void wsclock_cleaned(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct wsclock *ws = policy->state;

	if (swaplab_queue_of(frame) != &ws->ring)
		swaplab_queue_push(&ws->clean, frame);
}

static struct swaplab_frame *wsclock_hand(struct swaplab_policy *policy)
{
	struct wsclock *ws = policy->state;

	return swaplab_queue_oldest(ws->clean.count ? &ws->clean : &ws->ring);
}

static void wsclock_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
			       char *buf, size_t size)
{
	scnprintf(buf, size, "age=%llu", policy->ticks - frame->data[STAMP]);
}

static void wsclock_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	struct wsclock *ws = policy->state;

	scnprintf(buf, size, "ring=%u dirty=%u writing=%u clean=%u", ws->ring.count,
		  ws->dirty.count, ws->writing.count, ws->clean.count);
}

static const struct swaplab_policy_ops wsclock_ops = {
	.name = "wsclock",
	.help = "evicts a clean page outside the working set, and cleans dirty ones ahead",
	.params = { [TAU] = { "tau", "ticks that an unused page stays in the working set", 4, 0,
			      U32_MAX } },
	.state_size = sizeof(struct wsclock),
	.init = wsclock_init,
	.load = stamp,
	.choose = wsclock_choose,
	.remove = swaplab_queue_remove,
	.cleaned = wsclock_cleaned,
	.hand = wsclock_hand,
	.show_frame = wsclock_show_frame,
	.show = wsclock_show,
};

SWAPLAB_POLICY(wsclock, wsclock_ops);
