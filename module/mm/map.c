// SPDX-License-Identifier: GPL-2.0
/*
 * A space's map, which has an entry for every page that was ever used: see
 * core/machine.h. It is a radix tree, and not an xarray, because any user can make
 * it grow. Its nodes are counted against the setting map_max, and the kernel does
 * not take them for memory that it could reclaim.
 */
#include <linux/slab.h>

#include "internal.h"

#define NODE_SHIFT 6
#define NODE_SLOTS BIT(NODE_SHIFT)
#define ROOT_SHIFT (4 * NODE_SHIFT)
#define DEFAULT_SHARE 16 /* of the machine's memory */

static_assert(SL_SPACE_PAGES <= NODE_SLOTS << ROOT_SHIFT);

/* A node with a shift of S has a slot for every 2^S pages. Those of a leaf hold entries. */
struct sl_map_node {
	unsigned long used; /* a bit for each slot that is not NULL */
	unsigned long frames; /* and for each that leads to a frame */
	unsigned long marks; /* in a leaf: sl_map_mark() */
	void *slot[NODE_SLOTS];
};

static struct kmem_cache *node_cache;

static unsigned long slot_of(u32 page, int shift)
{
	return (page >> shift) % NODE_SLOTS;
}

static struct sl_map_node *find_leaf(struct sl_space *space, u32 page)
{
	struct sl_map_node *node = sl_kspace_of(space)->map;

	sl_assert_locked(space->pool);
	for (int shift = ROOT_SHIFT; node && shift; shift -= NODE_SHIFT)
		node = node->slot[slot_of(page, shift)];
	return node;
}

void *sl_map_get(struct sl_space *space, u32 page)
{
	struct sl_map_node *leaf = find_leaf(space, page);

	return leaf ? leaf->slot[slot_of(page, 0)] : NULL;
}

void sl_map_mark(struct sl_space *space, u32 page, bool mark)
{
	struct sl_map_node *leaf = find_leaf(space, page);

	if (!WARN_ON_ONCE(!leaf))
		__assign_bit(slot_of(page, 0), &leaf->marks, mark);
}

bool sl_map_is_marked(struct sl_space *space, u32 page)
{
	struct sl_map_node *leaf = find_leaf(space, page);

	return leaf && leaf->marks & BIT(slot_of(page, 0));
}

/* Only root can add a pool for a trace, and the trace says how many pages it needs. */
static unsigned long max_nodes(const struct sl_pool *pool)
{
	unsigned long pages = pool->settings.map_max;

	if (!pages && pool->on_trace)
		return ULONG_MAX;
	return (pages ?: totalram_pages() / DEFAULT_SHARE) * PAGE_SIZE / sizeof(struct sl_map_node);
}

static int add_node(struct sl_kpool *kpool, void **place)
{
	if (kpool->map_nodes >= max_nodes(&kpool->pool))
		return -EDQUOT;
	*place = kmem_cache_zalloc(node_cache, SL_GFP_LOCKED);
	if (!*place)
		return -ENOMEM;
	kpool->map_nodes++;
	return 0;
}

static void remove_node(struct sl_kpool *kpool, void **place)
{
	kmem_cache_free(node_cache, *place);
	*place = NULL;
	kpool->map_nodes--;
}

/* @place holds the node with @shift on the way to @page, if there is one. None is left empty. */
static int set_entry(struct sl_kpool *kpool, void **place, int shift, u32 page, void *entry)
{
	int err = !*place && entry ? add_node(kpool, place) : 0;
	struct sl_map_node *node = *place, *child;
	unsigned long slot = slot_of(page, shift);

	if (!node)
		return err;
	if (shift)
		err = set_entry(kpool, &node->slot[slot], shift - NODE_SHIFT, page, entry);
	else
		node->slot[slot] = entry;

	child = node->slot[slot];
	__assign_bit(slot, &node->used, child);
	__assign_bit(slot, &node->frames,
		     shift ? child && child->frames : sl_entry_is_frame(entry));
	if (!node->used)
		remove_node(kpool, place);
	return err;
}

int sl_map_set(struct sl_space *space, u32 page, void *entry)
{
	struct sl_map_node *leaf = find_leaf(space, page);
	void **place = &sl_kspace_of(space)->map;

	/* A leaf that has another frame stays, and nothing above it changes. */
	if (leaf && leaf->frames & ~BIT(slot_of(page, 0)))
		return set_entry(sl_kpool_of(space->pool), (void **)&leaf, 0, page, entry);
	return set_entry(sl_kpool_of(space->pool), place, ROOT_SHIFT, page, entry);
}

/* *@page lies in @node's range, and only moves forward in it. */
static void *find_entry(struct sl_map_node *node, int shift, u32 *page, bool frames_only)
{
	u32 base = round_down(*page, NODE_SLOTS << shift);
	unsigned long slot = slot_of(*page, shift);
	void *entry;

	for_each_set_bit_from(slot, frames_only ? &node->frames : &node->used, NODE_SLOTS) {
		*page = max_t(u32, *page, base + (slot << shift));
		entry = node->slot[slot];
		if (shift)
			entry = find_entry(entry, shift - NODE_SHIFT, page, frames_only);
		if (entry)
			return entry;
	}
	return NULL;
}

void *sl_map_next(struct sl_space *space, u32 *page, u32 end, bool frames_only)
{
	struct sl_map_node *root = sl_kspace_of(space)->map;
	u32 found = *page;
	void *entry;

	sl_assert_locked(space->pool);
	if (!root || found >= end)
		return NULL;
	entry = find_entry(root, ROOT_SHIFT, &found, frames_only);
	if (!entry || found >= end)
		return NULL;
	*page = found;
	return entry;
}

int sl_maps_init(void)
{
	node_cache = KMEM_CACHE(sl_map_node, SLAB_ACCOUNT);
	return node_cache ? 0 : -ENOMEM;
}

void sl_maps_exit(void)
{
	kmem_cache_destroy(node_cache);
}
