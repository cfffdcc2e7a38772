// SPDX-License-Identifier: GPL-2.0
/*
 * A model of how Linux 6.12 reclaims a cgroup's mapped anonymous pages with its active
 * and inactive lists. The functions have the names of those in mm/vmscan.c.
 *
 *	load --> inactive --unused--> freed, with a shadow
 *	          |    ^                        |
 *	 used twice    inactive is low      back soon
 *	          v    |                        |
 *	          active <----------------------'
 *
 * The loading reference sets R, so a page must be found used twice to become active,
 * and a scan never is. A shadow has the time at which its page left, on a clock that
 * counts evictions and activations. If the page comes back within the length of the
 * active list, it would have stayed had it had those frames, so it competes for them.
 *
 * Linux frees a whole batch at once. Here those pages wait in FREED, out of the model's
 * sight, and each miss takes one.
 */
#include <swaplab/policy.h>

#define DEF_PRIORITY 12
#define PAGES_PER_GIB_SHIFT 18
#define MAX_RECLAIM_RETRIES 16

enum { REFAULT, BATCH, RATIO }; /* parameters */
enum { INACTIVE, ACTIVE, FREED }; /* queues */
enum { SHADOWS }; /* histories */
/*
 * The policy's data: the clock, whether a refault was activated since reclaim, and the state of
 * a reclaim. The BPF verifier would follow local counters through each of their values.
 */
enum { AGE, REFAULTED, YOUNG_LEFT, PRIORITY, RETRIES, NR_INACTIVE, NR_ACTIVE };
enum { REFERENCED, EVICTION }; /* a frame's data: PG_referenced, and the age when it was freed */

static bool inactive_is_low(struct swaplab_policy *policy)
{
	u64 inactive = swaplab_length(policy, INACTIVE), active = swaplab_length(policy, ACTIVE);
	u64 gib = (inactive + active) >> PAGES_PER_GIB_SHIFT, ratio = 1;

	while ((ratio + 1) * (ratio + 1) <= 10 * gib && SWAPLAB_MAY_LOOP)
		ratio++;
	return inactive * (policy->param[RATIO] ?: ratio) < active;
}

static void activate(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	swaplab_push(policy, ACTIVE, frame);
	policy->data[AGE]++;
}

static void shrink_inactive_list(struct swaplab_policy *policy, u64 pages)
{
	u64 length = swaplab_length(policy, INACTIVE);

	swaplab_repeat(min(pages, length)) {
		struct swaplab_frame *frame = swaplab_oldest(policy, INACTIVE);

		if (!frame)
			break;
		if (!policy->data[YOUNG_LEFT] || !swaplab_test_and_clear_young(frame)) {
			frame->data[EVICTION] = policy->data[AGE]++;
			swaplab_push(policy, FREED, frame);
			continue;
		}
		if (frame->data[REFERENCED])
			activate(policy, frame);
		else
			swaplab_push(policy, INACTIVE, frame);
		frame->data[REFERENCED] = true;
		policy->data[YOUNG_LEFT]--;
		policy->passed++;
	}
}

/* R does not keep an anonymous page active. Only a use while it is inactive brings it back. */
static void shrink_active_list(struct swaplab_policy *policy, u64 pages)
{
	swaplab_repeat(pages) {
		struct swaplab_frame *frame = swaplab_oldest(policy, ACTIVE);

		if (!frame)
			break;
		swaplab_test_and_clear_young(frame);
		swaplab_push(policy, INACTIVE, frame);
		policy->passed++;
	}
}

/* At swappiness 60, with all the cost on their side, anonymous pages get 7/40 of a scan. */
static u64 get_scan_count(struct swaplab_policy *policy, u32 queue, u32 priority)
{
	u64 pages = swaplab_length(policy, queue) >> priority;

	return priority ? pages * 7 / 40 : pages;
}

static void shrink_lruvec(struct swaplab_policy *policy, u32 priority)
{
	bool may_deactivate = policy->data[REFAULTED] || inactive_is_low(policy);
	u64 batch = policy->param[BATCH], enough = swaplab_length(policy, FREED) + batch;
	u64 *inactive = &policy->data[NR_INACTIVE], *active = &policy->data[NR_ACTIVE];

	*inactive = get_scan_count(policy, INACTIVE, priority);
	*active = may_deactivate ? get_scan_count(policy, ACTIVE, priority) : 0;
	while (*inactive && swaplab_length(policy, FREED) < enough && SWAPLAB_MAY_LOOP) {
		shrink_inactive_list(policy, min(*inactive, batch));
		*inactive -= min(*inactive, batch);
		shrink_active_list(policy, min(*active, batch));
		*active -= min(*active, batch);
	}
	if (inactive_is_low(policy))
		shrink_active_list(policy, batch);
}

static void try_to_free_pages(struct swaplab_policy *policy)
{
	policy->data[PRIORITY] = DEF_PRIORITY;
	do {
		shrink_lruvec(policy, policy->data[PRIORITY]);
	} while (policy->data[PRIORITY]-- && swaplab_length(policy, FREED) < policy->param[BATCH] &&
		 SWAPLAB_MAY_LOOP);
	policy->data[REFAULTED] = false;
}

static struct swaplab_frame *linux_lru_hand(struct swaplab_policy *policy)
{
	return swaplab_oldest(policy, FREED) ?: swaplab_oldest(policy, INACTIVE);
}

static struct swaplab_frame *linux_lru_choose(struct swaplab_policy *policy)
{
	/* More young pages than that mean that other threads keep setting R. */
	policy->data[YOUNG_LEFT] = policy->count;
	policy->data[RETRIES] = MAX_RECLAIM_RETRIES;
	while (!swaplab_length(policy, FREED) && policy->data[RETRIES]-- && SWAPLAB_MAY_LOOP)
		try_to_free_pages(policy);
	return linux_lru_hand(policy) ?: swaplab_oldest(policy, ACTIVE);
}

/* An older shadow is too far away for any active list. */
static int linux_lru_trim(struct swaplab_policy *policy)
{
	swaplab_ghost_trim(policy, SHADOWS, policy->frames);
	return 0;
}

static void linux_lru_remove(struct swaplab_policy *policy, struct swaplab_frame *frame,
			     bool evicted)
{
	if (evicted && policy->param[REFAULT] && swaplab_queue_of(frame) == FREED) {
		swaplab_ghost_add(policy, SHADOWS, frame->key, frame->data[EVICTION]);
		linux_lru_trim(policy);
	}
}

static void linux_lru_load(struct swaplab_policy *policy, struct swaplab_frame *frame)
{
	u64 distance = policy->data[AGE] - swaplab_ghost_value(policy, SHADOWS, frame->key);

	if (swaplab_ghost_take(policy, SHADOWS, frame->key) &&
	    distance <= swaplab_length(policy, ACTIVE)) {
		activate(policy, frame);
		policy->data[REFAULTED] = true;
	} else {
		swaplab_push(policy, INACTIVE, frame);
	}
}

static const struct swaplab_policy_ops linux_lru_ops = {
	.name = "linux-lru",
	.help = "a model of Linux 6.12's active and inactive lists, for anonymous pages",
	.group = "linux",
	.params = {
		[REFAULT] = { "refault", "whether a page that comes back soon starts active",
			      1, 0, 1 },
		[BATCH] = { "batch", "the pages that are scanned, and freed, at a time",
			    32, 1, 4096 },
		[RATIO] = { "ratio", "the most active pages per inactive one; 0 is Linux's rule",
			    0, 0, 1000 },
	},
	.queues = { [INACTIVE] = "inactive", [ACTIVE] = "active", [FREED] = "freed" },
	.histories = { [SHADOWS] = "shadows" },
	.resize = linux_lru_trim,
	.load = linux_lru_load,
	.choose = linux_lru_choose,
	.remove = linux_lru_remove,
	.hand = linux_lru_hand,
};

SWAPLAB_POLICY(linux_lru, linux_lru_ops);
