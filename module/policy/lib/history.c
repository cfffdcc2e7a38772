// SPDX-License-Identifier: GPL-2.0
/* A list for the order, and a chained hash table that grows and shrinks with it. */
#include <swaplab/history.h>
#include <swaplab/random.h>

#define MIN_BUCKETS 16

/* NOLINTBEGIN(clang-analyzer-unix.Malloc): it does not see list_del() change the head. */

struct swaplab_ghost {
	struct list_head link;
	struct swaplab_ghost *next; /* in its bucket */
	u64 key;
	u64 value;
};

static struct swaplab_ghost **bucket_of(struct swaplab_history *history, u64 key)
{
	return &history->bucket[swaplab_hash(key) & (history->buckets - 1)];
}

static void chain(struct swaplab_history *history, struct swaplab_ghost *ghost)
{
	struct swaplab_ghost **bucket = bucket_of(history, ghost->key);

	ghost->next = *bucket;
	*bucket = ghost;
}

/* If memory is short the old table stays, and this returns false. */
static bool rehash(struct swaplab_history *history, size_t buckets)
{
	struct swaplab_ghost **bucket = swaplab_alloc(buckets, sizeof(void *));
	struct swaplab_ghost *ghost;

	if (!bucket)
		return false;
	swaplab_free(history->bucket);
	history->bucket = bucket;
	history->buckets = buckets;
	list_for_each_entry(ghost, &history->ghosts, link)
		chain(history, ghost);
	return true;
}

static void forget(struct swaplab_history *history, struct swaplab_ghost *ghost)
{
	struct swaplab_ghost **at = bucket_of(history, ghost->key);

	while (*at != ghost)
		at = &(*at)->next;
	*at = ghost->next;
	list_del(&ghost->link);
	swaplab_free(ghost);
	if (--history->count < history->buckets / 8 && history->buckets > MIN_BUCKETS)
		rehash(history, history->buckets / 2);
}

static struct swaplab_ghost *oldest(struct swaplab_history *history)
{
	return list_first_entry(&history->ghosts, struct swaplab_ghost, link);
}

void swaplab_history_init(struct swaplab_history *history)
{
	*history = (struct swaplab_history){};
	INIT_LIST_HEAD(&history->ghosts);
}

void swaplab_history_free(struct swaplab_history *history)
{
	struct swaplab_ghost *ghost, *ahead;

	list_for_each_entry_safe(ghost, ahead, &history->ghosts, link)
		swaplab_free(ghost);
	swaplab_free(history->bucket);
	swaplab_history_init(history);
}

void swaplab_history_add(struct swaplab_history *history, u64 key, u64 value)
{
	struct swaplab_ghost *ghost;

	swaplab_history_take(history, key, NULL);
	/* Never more ghosts than buckets, so that chains stay short even when memory is. */
	if (history->count == history->buckets &&
	    !rehash(history, history->buckets ? 2 * history->buckets : MIN_BUCKETS))
		return;
	ghost = swaplab_alloc(1, sizeof(*ghost));
	if (!ghost)
		return;
	ghost->key = key;
	ghost->value = value;
	chain(history, ghost);
	list_add_tail(&ghost->link, &history->ghosts);
	history->count++;
}

bool swaplab_history_take(struct swaplab_history *history, u64 key, u64 *value)
{
	struct swaplab_ghost *ghost = history->count ? *bucket_of(history, key) : NULL;

	while (ghost && ghost->key != key)
		ghost = ghost->next;
	if (!ghost)
		return false;
	if (value)
		*value = ghost->value;
	forget(history, ghost);
	return true;
}

void swaplab_history_trim(struct swaplab_history *history, u64 count)
{
	while (history->count > count)
		forget(history, oldest(history));
}

void swaplab_history_expire(struct swaplab_history *history, u64 value)
{
	while (history->count && oldest(history)->value < value)
		forget(history, oldest(history));
}

/* NOLINTEND(clang-analyzer-unix.Malloc) */
