// SPDX-License-Identifier: GPL-2.0
/*
 * A policy's histories: see <swaplab/helpers.h>. The ghosts of each are in one
 * array, on a ring in the order that they came and on the chains of a hash table.
 * Number 0 is the ring's head, and the end of every chain.
 */
#include "pool.h"

#define MIN_GHOSTS 16U
#define MAX_GHOSTS BIT(30)
#define EXTERNAL_GHOSTS BIT_ULL(20)
#define EXTERNAL_GHOSTS_PER_FRAME 16ULL
#define GRACE(room) ((room) / 16) /* more ghosts, while there is no memory to grow */
#define BUCKETS_PER_GHOST 2

struct sl_ghost {
	u64 key, value;
	u32 older, newer;
	u32 chain; /* the next in its bucket, or among the spare ones */
};

/* NULL unless the policy has that history, with a ghost in it. */
static struct sl_history *nonempty_history(struct swaplab_policy *policy, u32 history)
{
	struct sl_history *all = sl_policy_of(policy)->history;

	return history < SWAPLAB_HISTORIES && all[history].count ? &all[history] : NULL;
}

static u32 *bucket_of(const struct sl_history *history, u64 key)
{
	return &history->bucket[sl_hash_key(key) & (history->room * BUCKETS_PER_GHOST - 1)];
}

/* Where the number of @key's ghost is kept, or the 0 that ends its chain. */
static inline u32 *find_ghost(const struct sl_history *history, u64 key)
{
	u32 *at = bucket_of(history, key);

	while (*at && history->ghost[*at].key != key)
		at = &history->ghost[*at].chain;
	return at;
}

/* There is room, and @at ends the chain of @key. */
static inline void append_ghost(struct sl_history *history, u32 *at, u64 key, u64 value)
{
	struct sl_ghost *ghost = history->ghost;
	u32 number = history->spare ?: history->count + 1;

	history->spare = ghost[number].chain;
	ghost[number] = (struct sl_ghost){ .key = key, .value = value, .older = ghost[0].older };
	ghost[ghost[0].older].newer = number;
	ghost[0].older = number;
	*at = number;
	history->count++;
}

static inline void drop_ghost(struct sl_history *history, u32 *at)
{
	u32 number = *at;
	struct sl_ghost *ghost = &history->ghost[number];

	history->ghost[ghost->older].newer = ghost->newer;
	history->ghost[ghost->newer].older = ghost->older;
	*at = ghost->chain;
	ghost->chain = history->spare;
	history->spare = number;
	history->count--;
}

static const struct sl_ghost *oldest_ghost(const struct sl_history *history)
{
	return &history->ghost[history->ghost[0].newer];
}

static bool grow_history(struct sl_history *history)
{
	struct sl_history new = { .room = max(2 * history->room, MIN_GHOSTS) };

	if (new.room > MAX_GHOSTS)
		return false;
	new.ghost = swaplab_alloc(new.room + GRACE(new.room) + 1, sizeof(*new.ghost));
	new.bucket = swaplab_alloc(new.room, BUCKETS_PER_GHOST * sizeof(*new.bucket));
	if (!new.ghost || !new.bucket) {
		sl_history_free(&new);
		return false;
	}
	for (u32 number = 0; new.count < history->count;) {
		const struct sl_ghost *ghost;

		number = history->ghost[number].newer;
		ghost = &history->ghost[number];
		append_ghost(&new, find_ghost(&new, ghost->key), ghost->key, ghost->value);
	}
	sl_history_free(history);
	*history = new;
	return true;
}

void sl_history_free(struct sl_history *history)
{
	swaplab_free(history->ghost);
	swaplab_free(history->bucket);
}

void swaplab_ghost_add(struct swaplab_policy *policy, u32 history, u64 key, u64 value)
{
	struct sl_history *ghosts;
	u32 *at;

	if (history >= SWAPLAB_HISTORIES)
		return;
	if (sl_policy_of(policy)->external)
		swaplab_ghost_trim(policy, history,
				   max(EXTERNAL_GHOSTS,
				       EXTERNAL_GHOSTS_PER_FRAME * policy->frames) -
					   1);
	ghosts = &sl_policy_of(policy)->history[history];
	if (ghosts->count >= ghosts->room && !grow_history(ghosts) &&
	    ghosts->count == ghosts->room + GRACE(ghosts->room)) {
		sl_policy_of(policy)->lost_ghost = true;
		return;
	}
	at = find_ghost(ghosts, key);
	if (*at) {
		drop_ghost(ghosts, at);
		at = find_ghost(ghosts, key);
	}
	append_ghost(ghosts, at, key, value);
}

bool swaplab_ghost_take(struct swaplab_policy *policy, u32 history, u64 key)
{
	struct sl_history *ghosts = nonempty_history(policy, history);
	u32 *at = ghosts ? find_ghost(ghosts, key) : NULL;

	if (!at || !*at)
		return false;
	drop_ghost(ghosts, at);
	return true;
}

static inline struct sl_ghost *ghost_of(struct swaplab_policy *policy, u32 history, u64 key)
{
	struct sl_history *ghosts = nonempty_history(policy, history);
	u32 number = ghosts ? *find_ghost(ghosts, key) : 0;

	return number ? &ghosts->ghost[number] : NULL;
}

u64 swaplab_ghost_value(struct swaplab_policy *policy, u32 history, u64 key)
{
	const struct sl_ghost *ghost = ghost_of(policy, history, key);

	return ghost ? ghost->value : SWAPLAB_NEVER;
}

bool swaplab_ghost_set(struct swaplab_policy *policy, u32 history, u64 key, u64 value)
{
	struct sl_ghost *ghost = ghost_of(policy, history, key);

	if (ghost)
		ghost->value = value;
	return ghost;
}

u64 swaplab_ghost_oldest(struct swaplab_policy *policy, u32 history)
{
	const struct sl_history *ghosts = nonempty_history(policy, history);

	return ghosts ? oldest_ghost(ghosts)->key : SWAPLAB_NEVER;
}

u64 swaplab_ghost_newer(struct swaplab_policy *policy, u32 history, u64 key)
{
	const struct sl_ghost *ghost = ghost_of(policy, history, key);

	if (!ghost || !ghost->newer)
		return SWAPLAB_NEVER;
	return sl_policy_of(policy)->history[history].ghost[ghost->newer].key;
}

u32 swaplab_ghosts(struct swaplab_policy *policy, u32 history)
{
	return history < SWAPLAB_HISTORIES ? sl_policy_of(policy)->history[history].count : 0;
}

void swaplab_ghost_trim(struct swaplab_policy *policy, u32 history, u64 count)
{
	struct sl_history *ghosts = nonempty_history(policy, history);

	while (ghosts && ghosts->count > count)
		drop_ghost(ghosts, find_ghost(ghosts, oldest_ghost(ghosts)->key));
}

void swaplab_ghost_expire(struct swaplab_policy *policy, u32 history, u64 value)
{
	struct sl_history *ghosts = nonempty_history(policy, history);

	while (ghosts && ghosts->count && oldest_ghost(ghosts)->value < value)
		drop_ghost(ghosts, find_ghost(ghosts, oldest_ghost(ghosts)->key));
}
