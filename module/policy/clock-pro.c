// SPDX-License-Identifier: GPL-2.0
/*
 * Jiang, Chen and Zhang's CLOCK-Pro, as Caffeine reads it: lirs at the cost of a clock.
 * Victims come from the cold pages. A new page is cold and on trial, and becomes hot if
 * it is used again while some hot page has not been, for then it has the shorter gap.
 * A trial goes on after eviction, in a ghost, and ends once the page is older than all
 * hot ones. Trials that see a use raise the cold pages' share, and the others lower it.
 *
 * The paper has one ring and three hands. Here each kind of entry has a queue, and the
 * times at which they were queued give their order in the ring.
 */
#include <swaplab/policy.h>

enum { HISTORY }; /* parameters */
enum { HOT, TRIAL, TRIED, COLD }; /* queues: the last three are cold; TRIED's trials have ended */
enum { GHOSTS }; /* histories: all are older than any cold page */
enum { NOW, TARGET, LAST_KEY }; /* the policy's data; TARGET is the cold pages' share */
enum { TIME, USED }; /* a frame's data */

/* With too few frames for two hot and two cold pages, all are in COLD, which is a clock. */
static bool is_plain_clock(struct swaplab_policy *policy)
{
	return policy->frames < 4;
}

static u32 max_hot(struct swaplab_policy *policy)
{
	return is_plain_clock(policy) ? 0 : policy->frames - max(2U, policy->frames / 100);
}

static void adapt(struct swaplab_policy *policy, s64 change)
{
	s64 least = policy->frames - max_hot(policy);
	s64 most = min((u64)max_hot(policy), 99ULL * policy->frames / 100);
	s64 target = min((s64)policy->data[TARGET] + change, most);

	policy->data[TARGET] = max(target, least);
}

static void requeue(struct swaplab_policy *policy, u32 queue, struct swaplab_frame *frame)
{
	frame->data[TIME] = ++policy->data[NOW];
	frame->data[USED] = false;
	swaplab_push(policy, is_plain_clock(policy) ? COLD : queue, frame);
}

static u64 oldest_time(struct swaplab_policy *policy, u32 queue)
{
	struct swaplab_frame *frame = swaplab_oldest(policy, queue);

	return frame ? frame->data[TIME] : SWAPLAB_NEVER;
}

static struct swaplab_frame *oldest_cold(struct swaplab_policy *policy)
{
	u32 queue = oldest_time(policy, TRIED) < oldest_time(policy, TRIAL) ? TRIED : TRIAL;

	return swaplab_oldest(policy, oldest_time(policy, COLD) < oldest_time(policy, queue) ?
					      COLD :
					      queue);
}

static void end_old_trials(struct swaplab_policy *policy)
{
	u64 oldest_hot = oldest_time(policy, HOT);
	s64 ghosts = swaplab_ghosts(policy, GHOSTS);

	swaplab_ghost_expire(policy, GHOSTS, oldest_hot);
	adapt(policy, swaplab_ghosts(policy, GHOSTS) - ghosts);
	swaplab_repeat(policy->count) {
		struct swaplab_frame *frame = swaplab_oldest(policy, TRIAL);

		if (!frame || frame->data[TIME] > oldest_hot)
			break;
		adapt(policy, frame->data[USED] ? 1 : -1);
		swaplab_push(policy, TRIED, frame);
	}
}

/* Turn the first unused hot page cold, if there is one from before @time. */
static bool demote(struct swaplab_policy *policy, u64 time)
{
	bool found = false;

	swaplab_repeat(policy->count + 1ULL) {
		struct swaplab_frame *frame = swaplab_oldest(policy, HOT);

		if (found || !frame || frame->data[TIME] > time)
			break;
		found = !frame->data[USED];
		requeue(policy, found ? COLD : HOT, frame);
		policy->passed++;
	}
	end_old_trials(policy);
	return found;
}

/* A page whose trial began at @time has been used. Make room for it among the hot ones, or fail. */
static bool passes(struct swaplab_policy *policy, u64 time)
{
	adapt(policy, 1);
	while (swaplab_length(policy, HOT) + policy->data[TARGET] >= policy->frames &&
	       SWAPLAB_MAY_LOOP)
		if (!demote(policy, time))
			return false;
	return true;
}

static void trim_ghosts(struct swaplab_policy *policy)
{
	s64 ghosts = swaplab_ghosts(policy, GHOSTS);

	swaplab_ghost_trim(policy, GHOSTS, policy->param[HISTORY] * policy->frames);
	adapt(policy, swaplab_ghosts(policy, GHOSTS) - ghosts);
}

static int clock_pro_resize(struct swaplab_policy *policy)
{
	trim_ghosts(policy);
	while (swaplab_length(policy, HOT) > max_hot(policy) && SWAPLAB_MAY_LOOP)
		demote(policy, SWAPLAB_NEVER);
	return 0;
}

static void clock_pro_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	u64 time = swaplab_ghost_value(policy, GHOSTS, frame->key);
	bool filling = swaplab_length(policy, HOT) == policy->count &&
		       policy->count < max_hot(policy);
	bool hot = filling || (time != SWAPLAB_NEVER && passes(policy, time));

	swaplab_ghost_take(policy, GHOSTS, frame->key);
	requeue(policy, hot ? HOT : TRIAL, frame);
	policy->data[LAST_KEY] = frame->key;
}

static void clock_pro_touch(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	if (frame->key != policy->data[LAST_KEY] || is_plain_clock(policy))
		frame->data[USED] = true;
	policy->data[LAST_KEY] = frame->key;
}

static struct swaplab_frame *clock_pro_choose(struct swaplab_policy *policy)
{
	swaplab_repeat(policy->count + 1ULL) {
		struct swaplab_frame *frame = oldest_cold(policy);
		bool hot;

		if (!frame) {
			demote(policy, SWAPLAB_NEVER);
			break;
		}
		if (!frame->data[USED])
			return frame;
		frame->data[USED] = false;
		hot = swaplab_queue_of(frame) == TRIAL && passes(policy, frame->data[TIME]);
		requeue(policy, hot ? HOT : TRIAL, frame);
		policy->passed++;
	}
	return oldest_cold(policy);
}

static void clock_pro_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			     bool evicted)
{
	if (evicted && swaplab_queue_of(frame) == TRIAL) {
		swaplab_ghost_add(policy, GHOSTS, frame->key, frame->data[TIME]);
		trim_ghosts(policy);
	}
}

static void clock_pro_show_frame(struct swaplab_policy *policy, struct swaplab_frame *frame,
				 char *buf, size_t size)
{
	scnprintf(buf, size, "%s", frame->data[USED] ? "used" : "");
}

static void clock_pro_show(struct swaplab_policy *policy, char *buf, size_t size)
{
	scnprintf(buf, size, "target=%llu", policy->data[TARGET]);
}

static const struct swaplab_policy_ops clock_pro_ops = {
	.name = "clock-pro",
	.help = "lirs as a clock: a cold page turns hot if it is used again sooner than a hot one",
	.group = "scan-resistant",
	.params = { [HISTORY] = { "history", "the most ghosts for each frame", 2, 0, U32_MAX } },
	.queues = { [HOT] = "hot", [TRIAL] = "trial", [TRIED] = "tried", [COLD] = "cold" },
	.histories = { [GHOSTS] = "ghosts" },
	.needs = SWAPLAB_NEEDS_REFERENCES,
	.sampled = true,
	.resize = clock_pro_resize,
	.load = clock_pro_load,
	.touch = clock_pro_touch,
	.choose = clock_pro_choose,
	.remove = clock_pro_remove,
	.hand = oldest_cold,
	.show_frame = clock_pro_show_frame,
	.show = clock_pro_show,
};

SWAPLAB_POLICY(clock_pro, clock_pro_ops);
