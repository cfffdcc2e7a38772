// SPDX-License-Identifier: GPL-2.0
/*
 * Clock2Q+, which is s3fifo's small fifo in front of a clock. References often come
 * in a burst just after a page is loaded, and such a burst says nothing of the page's
 * future. So a hit counts only once the page is halfway through the small fifo. Unlike
 * in 2q, a page that is really hot then reaches the main clock without a second miss.
 */
#include <swaplab/policy.h>

enum { GHOST }; /* parameters */
enum { SMALL, MAIN }; /* queues */
enum { GHOSTS }; /* histories */
/* The policy's data: the pages that have entered small, and two flags. */
enum { ENTERED, RETURNING, HAS_EVICTED };
enum { USED, ENTRY }; /* a frame's data: its R, and its number among those entries */

static u32 small_share(struct swaplab_policy *policy)
{
	return policy->frames / 10;
}

static int clock2q_trim(struct swaplab_policy *policy)
{
	swaplab_ghost_trim(policy, GHOSTS, policy->param[GHOST] * policy->frames / 100);
	return 0;
}

static void clock2q_miss(struct swaplab_policy *policy, u64 key)
{
	policy->data[RETURNING] = swaplab_ghost_take(policy, GHOSTS, key);
}

static void clock2q_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	bool filling_main = !policy->data[HAS_EVICTED] &&
			    swaplab_length(policy, SMALL) >= small_share(policy);

	if (policy->data[RETURNING] || filling_main) {
		swaplab_push(policy, MAIN, frame);
	} else {
		frame->data[ENTRY] = ++policy->data[ENTERED];
		swaplab_push(policy, SMALL, frame);
	}
}

static void clock2q_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (swaplab_queue_of(frame) == MAIN ||
	    2 * (policy->data[ENTERED] - frame->data[ENTRY]) >= small_share(policy))
		frame->data[USED] = true;
}

/* The first unused page of @queue, or NULL. The used ones before it go to the end of main. */
static struct swaplab_frame *first_unused(struct swaplab_policy *policy, u32 queue)
{
	swaplab_repeat(policy->count) {
		struct swaplab_frame *frame = swaplab_oldest(policy, queue);

		if (!frame || !frame->data[USED])
			break;
		frame->data[USED] = false;
		swaplab_push(policy, MAIN, frame);
		policy->passed++;
	}
	return swaplab_oldest(policy, queue);
}

static struct swaplab_frame *clock2q_choose(struct swaplab_policy *policy)
{
	bool over = swaplab_length(policy, MAIN) > policy->frames - small_share(policy);
	struct swaplab_frame *victim = over ? NULL : first_unused(policy, SMALL);

	policy->data[HAS_EVICTED] = true;
	return victim ?: first_unused(policy, MAIN);
}

static void clock2q_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted && swaplab_queue_of(frame) == SMALL) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, 0);
		clock2q_trim(policy);
	}
}

static void clock2q_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
			       char *buf, size_t size)
{
	scnprintf(buf, size, "%s", frame->data[USED] ? "used" : "");
}

static const struct swaplab_policy_ops clock2q_ops = {
	.name = "clock2q-plus",
	.help = "a small fifo that ignores a new page's first burst of hits, then a clock",
	.group = "scan-resistant",
	.params = { [GHOST] = { "ghost", "the most ghosts, in percent of the frames", 50, 0,
				U32_MAX } },
	.queues = { [SMALL] = "small", [MAIN] = "main" },
	.histories = { [GHOSTS] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = clock2q_trim,
	.miss = clock2q_miss,
	.load = clock2q_load,
	.touch = clock2q_touch,
	.choose = clock2q_choose,
	.remove = clock2q_remove,
	.show_frame = clock2q_show_frame,
};

SWAPLAB_POLICY(clock2q_plus, clock2q_ops);
