// SPDX-License-Identifier: GPL-2.0
/*
 * Johnson and Shasha's 2Q, the full version. References that come in a burst say
 * little about a page's future, so a new page sits out its burst in the fifo
 * A1in, and leaves a ghost in A1out. Only a page that is wanted again after that
 * enters the lru list Am, which a scan therefore never disturbs.
 */
#include <swaplab/history.h>
#include <swaplab/queue.h>

struct twoq {
	struct swaplab_queue a1in, am;
	struct swaplab_history a1out;
	bool returning; /* the page of this miss was in A1out */
};

static int twoq_init(struct swaplab_policy *policy)
{
	struct twoq *twoq = policy->state;

	swaplab_queue_init(&twoq->a1in, "A1in");
	swaplab_queue_init(&twoq->am, "Am");
	swaplab_history_init(&twoq->a1out);
	return 0;
}

static void twoq_exit(struct swaplab_policy *policy)
{
	struct twoq *twoq = policy->state;

	swaplab_history_free(&twoq->a1out);
}

static int twoq_trim(struct swaplab_policy *policy)
{
	struct twoq *twoq = policy->state;

	swaplab_history_trim(&twoq->a1out, policy->frames / 2);
	return 0;
}

static void twoq_miss(struct swaplab_policy *policy, u64 key)
{
	struct twoq *twoq = policy->state;

	twoq->returning = swaplab_history_take(&twoq->a1out, key, NULL);
}

static void twoq_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct twoq *twoq = policy->state;

	swaplab_queue_push(twoq->returning ? &twoq->am : &twoq->a1in, frame);
}

static void twoq_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	struct twoq *twoq = policy->state;

	if (swaplab_queue_of(frame) == &twoq->am)
		swaplab_queue_push(&twoq->am, frame);
}

static struct swaplab_frame *twoq_choose(struct swaplab_policy *policy)
{
	struct twoq *twoq = policy->state;

	if (twoq->a1in.count > policy->frames / 4 || !twoq->am.count)
		return swaplab_queue_oldest(&twoq->a1in);
	return swaplab_queue_oldest(&twoq->am);
}

static void twoq_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	struct twoq *twoq = policy->state;

	if (evicted && swaplab_queue_of(frame) == &twoq->a1in) {
		swaplab_history_add(&twoq->a1out, frame->key, 0);
		twoq_trim(policy);
	}
	swaplab_queue_del(frame);
}

static void twoq_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	struct twoq *twoq = policy->state;

	scnprintf(buf, size, "A1in=%u Am=%u A1out=%llu", twoq->a1in.count, twoq->am.count,
		  twoq->a1out.count);
}

static const struct swaplab_policy_ops twoq_ops = {
	.name = "2q",
	.help = "new pages pass through a fifo; those that come back after it enter an lru list",
	.state_size = sizeof(struct twoq),
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.init = twoq_init,
	.exit = twoq_exit,
	.resize = twoq_trim,
	.miss = twoq_miss,
	.load = twoq_load,
	.touch = twoq_touch,
	.choose = twoq_choose,
	.remove = twoq_remove,
	.show_frame = swaplab_queue_show_frame,
	.show = twoq_show,
};

SWAPLAB_POLICY(2q, twoq_ops);
