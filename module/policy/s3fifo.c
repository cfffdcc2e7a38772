// SPDX-License-Identifier: GPL-2.0
/*
 * Yang and others' S3-FIFO. Most pages are used once or twice and never again,
 * and the sooner they go the better. A small fifo tries each new page and drops
 * those. The ones that prove themselves there, or that come back while their ghost
 * lasts, enter the main fifo, where each hit buys another pass, up to three.
 */
#include <swaplab/history.h>
#include <swaplab/queue.h>

#define MAX_HITS 3
#define HITS_FOR_MAIN 2

enum { HITS }; /* a frame's data */

struct s3fifo {
	struct swaplab_queue small, main;
	struct swaplab_history ghosts;
	u32 main_share, ghost_share;
	bool returning; /* the page of this miss had a ghost */
};

static int s3fifo_init(struct swaplab_policy *policy)
{
	struct s3fifo *s3 = policy->state;

	swaplab_queue_init(&s3->small, "S");
	swaplab_queue_init(&s3->main, "M");
	swaplab_history_init(&s3->ghosts);
	return 0;
}

static void s3fifo_exit(struct swaplab_policy *policy)
{
	struct s3fifo *s3 = policy->state;

	swaplab_history_free(&s3->ghosts);
}

static int s3fifo_resize(struct swaplab_policy *policy)
{
	struct s3fifo *s3 = policy->state;

	s3->main_share = policy->frames - policy->frames / 10;
	s3->ghost_share = policy->frames - DIV_ROUND_UP(policy->frames, 10);
	swaplab_history_trim(&s3->ghosts, s3->ghost_share);
	return 0;
}

static void s3fifo_miss(struct swaplab_policy *policy, u64 key)
{
	struct s3fifo *s3 = policy->state;

	s3->returning = swaplab_history_take(&s3->ghosts, key, NULL);
}

static void s3fifo_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct s3fifo *s3 = policy->state;

	swaplab_queue_push(s3->returning ? &s3->main : &s3->small, frame);
}

static void s3fifo_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame->data[HITS] < MAX_HITS)
		frame->data[HITS]++;
}

static struct swaplab_frame *s3fifo_hand(struct swaplab_policy *policy)
{
	struct s3fifo *s3 = policy->state;
	bool from_main = s3->main.count > s3->main_share || !s3->small.count;

	return swaplab_queue_oldest(from_main ? &s3->main : &s3->small);
}

/* Once it has begun on the small queue it stays there, even if main outgrows its share. */
static struct swaplab_frame *s3fifo_choose(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame = s3fifo_hand(policy);
	struct s3fifo *s3 = policy->state;

	for (;; policy->passed++) {
		bool in_small = swaplab_queue_of(frame) == &s3->small;

		if (frame->data[HITS] < (in_small ? HITS_FOR_MAIN : 1))
			return frame;
		frame->data[HITS] = in_small ? 0 : frame->data[HITS] - 1;
		swaplab_queue_push(&s3->main, frame);
		frame = swaplab_queue_oldest(in_small && s3->small.count ? &s3->small : &s3->main);
	}
}

static void s3fifo_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	struct s3fifo *s3 = policy->state;

	if (evicted && swaplab_queue_of(frame) == &s3->small) {
		swaplab_history_add(&s3->ghosts, frame->key, 0);
		swaplab_history_trim(&s3->ghosts, s3->ghost_share);
	}
	swaplab_queue_del(frame);
}

static void s3fifo_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			      size_t size)
{
	scnprintf(buf, size, "%s,%llu", swaplab_queue_of(frame)->name, frame->data[HITS]);
}

static void s3fifo_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	struct s3fifo *s3 = policy->state;

	scnprintf(buf, size, "small=%u main=%u ghosts=%llu", s3->small.count, s3->main.count,
		  s3->ghosts.count);
}

static const struct swaplab_policy_ops s3fifo_ops = {
	.name = "s3fifo",
	.help = "a small fifo drops pages that are hardly used; the rest circle in a main fifo",
	.state_size = sizeof(struct s3fifo),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.init = s3fifo_init,
	.exit = s3fifo_exit,
	.resize = s3fifo_resize,
	.miss = s3fifo_miss,
	.load = s3fifo_load,
	.touch = s3fifo_touch,
	.choose = s3fifo_choose,
	.remove = s3fifo_remove,
	.hand = s3fifo_hand,
	.show_frame = s3fifo_show_frame,
	.show = s3fifo_show,
};

SWAPLAB_POLICY(s3fifo, s3fifo_ops);
