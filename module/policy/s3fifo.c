// SPDX-License-Identifier: GPL-2.0
/*
 * Yang and others' S3-FIFO. Most pages are used once or twice and never again,
 * and the sooner they go the better. A small fifo tries each new page and drops
 * those. The ones that prove themselves there, or that come back while their ghost
 * lasts, enter the main fifo, where each hit buys another pass, up to three.
 */
#include <swaplab/policy.h>

#define MAX_HITS 3
#define HITS_FOR_MAIN 2

enum { SMALL, MAIN }; /* queues */
enum { GHOSTS }; /* histories */
enum { RETURNING }; /* the policy's data: the page of this miss had a ghost */
enum { HITS }; /* a frame's data */

static int s3fifo_trim(struct swaplab_policy *policy)
{
	swaplab_ghost_trim(policy, GHOSTS, policy->frames - DIV_ROUND_UP(policy->frames, 10));
	return 0;
}

static void s3fifo_miss(struct swaplab_policy *policy, u64 key)
{
	policy->data[RETURNING] = swaplab_ghost_take(policy, GHOSTS, key);
}

static void s3fifo_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, policy->data[RETURNING] ? MAIN : SMALL, frame);
}

static void s3fifo_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame->data[HITS] < MAX_HITS)
		frame->data[HITS]++;
}

static struct swaplab_frame *s3fifo_hand(struct swaplab_policy *policy)
{
	bool over = swaplab_length(policy, MAIN) > policy->frames - policy->frames / 10;

	return swaplab_oldest(policy, over || !swaplab_length(policy, SMALL) ? MAIN : SMALL);
}

/* Once it has begun on the small queue it stays there, even if main outgrows its share. */
static struct swaplab_frame *s3fifo_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame = s3fifo_hand(policy);

	for (; frame && SWAPLAB_MAY_LOOP; policy->passed++) {
		bool in_small = swaplab_queue_of(frame) == SMALL;

		if (frame->data[HITS] < (in_small ? HITS_FOR_MAIN : 1))
			break;
		frame->data[HITS] = in_small ? 0 : frame->data[HITS] - 1;
		swaplab_push(policy, MAIN, frame);
		frame = swaplab_oldest(policy,
				       in_small && swaplab_length(policy, SMALL) ? SMALL : MAIN);
	}
	return frame;
}

static void s3fifo_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted && swaplab_queue_of(frame) == SMALL) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, 0);
		s3fifo_trim(policy);
	}
}

static void s3fifo_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			      size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[HITS]);
}

static const struct swaplab_policy_ops s3fifo_ops = {
	.name = "s3fifo",
	.help = "a small fifo drops pages that are hardly used; the rest circle in a main fifo",
	.group = "scan-resistant",
	.queues = { [SMALL] = "S", [MAIN] = "M" },
	.histories = { [GHOSTS] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = s3fifo_trim,
	.miss = s3fifo_miss,
	.load = s3fifo_load,
	.touch = s3fifo_touch,
	.choose = s3fifo_choose,
	.remove = s3fifo_remove,
	.hand = s3fifo_hand,
	.show_frame = s3fifo_show_frame,
};

SWAPLAB_POLICY(s3fifo, s3fifo_ops);
