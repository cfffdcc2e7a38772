// SPDX-License-Identifier: GPL-2.0
/*
 * Zhong, Zhao and Jiang's LIRS2. lirs judges a page by its last gap alone, so two
 * references that happen to be close win it a frame that it may not use again. LIRS2
 * takes the last two gaps together. Each page has marks for its last two references,
 * and the floor is the oldest mark of any LIR page. A HIR page that is referenced while
 * both of its marks are above the floor changes places with the floor's owner.
 *
 * The paper keeps the marks on a stack. Here they are times: even for a reference, and
 * odd for the dummy that stands before a page's first. Only the limit on live marks needs
 * them in order, and with up to two ghosts for each frame that limit is never reached.
 */
#include <swaplab/policy.h>

#define MARKS_PER_FRAME 8ULL

enum { HISTORY }; /* parameters */
enum { HIR }; /* queues. The LIR pages are ranked by their earlier marks. */
/*
 * Histories. The first two have the marks of the evicted pages. LIVE has the live marks
 * of HIR pages as its keys. They come in order, except for those of demoted pages, which
 * are therefore in a binary heap too. HEAP is its array, with the indices as keys.
 */
enum { GHOSTS, GHOSTS_EARLIER, LIVE, HEAP };
enum { NOW, HOLE }; /* the policy's data. The BPF verifier would follow a local hole everywhere. */
enum { LATER, EARLIER }; /* a frame's data */

static u32 lir_share(struct swaplab_policy *policy)
{
	return policy->frames - min(policy->frames, max(4U, policy->frames / 100));
}

static u64 floor_mark(struct swaplab_policy *policy)
{
	struct swaplab_frame *owner = swaplab_lowest(policy);

	return owner ? owner->data[EARLIER] : SWAPLAB_NEVER;
}

static bool limits_marks(struct swaplab_policy *policy)
{
	return !policy->param[HISTORY] || policy->param[HISTORY] > 2;
}

static void add_mark(struct swaplab_policy *policy, u64 mark)
{
	if (limits_marks(policy))
		swaplab_ghost_add(policy, LIVE, mark, 0);
}

/* Whether this mark of a HIR page was alive. */
static bool take_mark(struct swaplab_policy *policy, u64 mark)
{
	return (!limits_marks(policy) || swaplab_ghost_take(policy, LIVE, mark)) &&
	       mark >= floor_mark(policy);
}

/* SWAPLAB_NEVER past the end. */
static u64 heap_at(struct swaplab_policy *policy, u64 at)
{
	return swaplab_ghost_value(policy, HEAP, at);
}

/* Move the hole at @at down or up to where @mark belongs, and fill it. */
static void heap_fill(struct swaplab_policy *policy, u64 at, u64 mark)
{
	u64 *hole = &policy->data[HOLE];

	*hole = at;
	swaplab_repeat(swaplab_ghosts(policy, HEAP)) {
		u64 child = 2 * *hole + 1;
		u64 next = child + (heap_at(policy, child + 1) < heap_at(policy, child));

		if (*hole && heap_at(policy, (*hole - 1) / 2) > mark)
			next = (*hole - 1) / 2;
		else if (heap_at(policy, next) >= mark)
			break;
		swaplab_ghost_add(policy, HEAP, *hole, heap_at(policy, next));
		*hole = next;
	}
	swaplab_ghost_add(policy, HEAP, *hole, mark);
}

static void heap_pop(struct swaplab_policy *policy)
{
	u64 last = swaplab_ghosts(policy, HEAP) - 1, mark = heap_at(policy, last);

	swaplab_ghost_take(policy, HEAP, last);
	if (last)
		heap_fill(policy, 0, mark);
}

/* The marks of HIR pages die from the lowest up, while they are below the floor or too many. */
static void prune_marks(struct swaplab_policy *policy, u32 lirs)
{
	swaplab_repeat(swaplab_ghosts(policy, LIVE) + swaplab_ghosts(policy, HEAP)) {
		u64 live = swaplab_ghosts(policy, LIVE), demoted = heap_at(policy, 0);
		u64 lowest = live ? min(swaplab_ghost_oldest(policy, LIVE), demoted) : demoted;

		if (lowest >= floor_mark(policy) &&
		    live + 2ULL * lirs <= MARKS_PER_FRAME * policy->frames)
			break;
		swaplab_ghost_take(policy, LIVE, lowest);
		if (lowest == demoted)
			heap_pop(policy);
	}
}

/* The floor's owner becomes HIR. Its earlier mark is below the next floor. */
static void demote(struct swaplab_policy *policy)
{
	struct swaplab_frame *frame = swaplab_lowest(policy);

	if (!frame)
		return;
	swaplab_unrank(policy, frame);
	swaplab_push(policy, HIR, frame);
	add_mark(policy, frame->data[LATER]);
	if (limits_marks(policy))
		heap_fill(policy, swaplab_ghosts(policy, HEAP), frame->data[LATER]);
}

/* Bring the LIR set, the marks and the ghosts within their bounds, with @held pages resident. */
static void prune(struct swaplab_policy *policy, u32 held)
{
	u64 most = policy->param[HISTORY] * policy->frames ?: U64_MAX;

	while (held - swaplab_length(policy, HIR) > lir_share(policy) && SWAPLAB_MAY_LOOP)
		demote(policy);
	prune_marks(policy, held - swaplab_length(policy, HIR));
	while (swaplab_ghosts(policy, GHOSTS) > most && SWAPLAB_MAY_LOOP) {
		u64 key = swaplab_ghost_oldest(policy, GHOSTS);

		take_mark(policy, swaplab_ghost_value(policy, GHOSTS, key));
		take_mark(policy, swaplab_ghost_value(policy, GHOSTS_EARLIER, key));
		swaplab_ghost_take(policy, GHOSTS, key);
		swaplab_ghost_take(policy, GHOSTS_EARLIER, key);
	}
}

static void refer(struct swaplab_policy *policy, struct swaplab_frame *frame, u32 held)
{
	u64 earlier = frame->data[EARLIER], now = policy->data[NOW] += 2;
	bool low = swaplab_queue_of(frame) != HIR;

	if (!low) {
		low = take_mark(policy, earlier) && earlier % 2 == 0;
		if (!low && held - swaplab_length(policy, HIR) < lir_share(policy)) {
			/* It fills a free place, with new marks so that the floor stays. */
			take_mark(policy, frame->data[LATER]);
			frame->data[LATER] = now - 1;
			low = true;
		}
		if (low)
			take_mark(policy, frame->data[LATER]);
	}
	frame->data[EARLIER] = frame->data[LATER];
	frame->data[LATER] = now;
	if (low) {
		swaplab_unqueue(policy, frame);
		swaplab_rank(policy, frame, frame->data[EARLIER], 0);
	} else {
		swaplab_push(policy, HIR, frame);
		add_mark(policy, now);
	}
	prune(policy, held);
}

static void lirs2_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	u64 key = frame->key;

	frame->data[LATER] = swaplab_ghost_value(policy, GHOSTS, key);
	frame->data[EARLIER] = swaplab_ghost_value(policy, GHOSTS_EARLIER, key);
	swaplab_ghost_take(policy, GHOSTS_EARLIER, key);
	if (!swaplab_ghost_take(policy, GHOSTS, key)) {
		frame->data[EARLIER] = SWAPLAB_NEVER;
		frame->data[LATER] = policy->data[NOW] + 1;
		add_mark(policy, frame->data[LATER]);
	}
	swaplab_push(policy, HIR, frame);
	refer(policy, frame, policy->count + 1);
}

static void lirs2_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame->data[LATER] != policy->data[NOW])
		refer(policy, frame, policy->count);
}

static struct swaplab_frame *lirs2_choose(struct swaplab_policy *policy)
{
	if (!swaplab_length(policy, HIR))
		demote(policy);
	return swaplab_oldest(policy, HIR);
}

static void lirs2_remove(struct swaplab_policy *policy, struct swaplab_frame *frame, bool evicted)
{
	if (evicted) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, frame->data[LATER]);
		swaplab_ghost_add(policy, GHOSTS_EARLIER, frame->key, frame->data[EARLIER]);
	} else {
		take_mark(policy, frame->data[LATER]);
		take_mark(policy, frame->data[EARLIER]);
	}
}

static int lirs2_resize(struct swaplab_policy *policy)
{
	prune(policy, policy->count);
	return 0;
}

static const struct swaplab_policy_ops lirs2_ops = {
	.name = "lirs2",
	.help = "lirs, but by the last two gaps between a page's references together",
	.group = "scan-resistant",
	.params = { [HISTORY] = { "history", "the most ghosts for each frame; 0 is no bound", 2, 0,
				  U32_MAX } },
	.queues = { [HIR] = "HIR" },
	.histories = { [GHOSTS] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.ranks = true,
	.sampled = true,
	.resize = lirs2_resize,
	.load = lirs2_load,
	.touch = lirs2_touch,
	.choose = lirs2_choose,
	.remove = lirs2_remove,
};

SWAPLAB_POLICY(lirs2, lirs2_ops);
