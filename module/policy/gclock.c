// SPDX-License-Identifier: GPL-2.0
/*
 * The generalised clock, with a count for each page in place of R. Each reference
 * buys the page one more round of the hand, so a page that is used often survives
 * a quiet spell that would cost it its frame under clock. The limit on the count
 * bounds how long a former favourite can stay. The defaults are PostgreSQL's.
 */
#include <swaplab/policy.h>

#define MAX_COUNT 255

enum { MAX, LOAD }; /* parameters */
enum { COUNT }; /* a frame's data */

static void gclock_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	frame->data[COUNT] = policy->param[LOAD];
	swaplab_enqueue(policy, frame);
}

static void gclock_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame->data[COUNT] < policy->param[MAX])
		frame->data[COUNT]++;
}

/* Each step of the hand spends what a reference has paid in. */
static struct swaplab_frame *gclock_choose(struct swaplab_policy *policy)
{
	swaplab_repeat((u64)MAX_COUNT * policy->count) {
		struct swaplab_frame *frame = swaplab_front(policy);

		if (!frame || !frame->data[COUNT])
			break;
		frame->data[COUNT]--;
		swaplab_enqueue(policy, frame);
		policy->passed++;
	}
	return swaplab_front(policy);
}

static void gclock_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame, char *buf,
			      size_t size)
{
	scnprintf(buf, size, "%llu", frame->data[COUNT]);
}

static const struct swaplab_policy_ops gclock_ops = {
	.name = "gclock",
	.help = "clock with a count of references in place of R, as in PostgreSQL",
	.group = "clock",
	.params = {
		[MAX] = { "max", "the count at which hits stop adding to it", 5, 1, MAX_COUNT },
		[LOAD] = { "load", "the count of a new page", 1, 0, MAX_COUNT },
	},
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.load = gclock_load,
	.touch = gclock_touch,
	.choose = gclock_choose,
	.hand = swaplab_front,
	.show_frame = gclock_show_frame,
};

SWAPLAB_POLICY(gclock, gclock_ops);
