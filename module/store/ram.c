// SPDX-License-Identifier: GPL-2.0
/*
 * A store in the machine's own memory: one page for each slot in use. A slot's first write
 * copies the frame. After that the frame uses the slot's own page, and nothing is copied.
 */
#include <linux/highmem.h>

#include "store/store.h"

/* A full machine is a full store, and no reason for the OOM killer. */
#define RAM_GFP (GFP_KERNEL | __GFP_RETRY_MAYFAIL)

static struct page *add_page(struct sl_store *store, u32 slot, gfp_t gfp)
{
	struct page *page = alloc_page(gfp | __GFP_ACCOUNT | __GFP_NOWARN);

	if (page && xa_insert(&store->by_slot, slot, page, gfp | __GFP_NOWARN)) {
		__free_page(page);
		return NULL;
	}
	return page;
}

static int ram_io(struct sl_store *store, u32 slot, struct bio_vec *pages, u32 count, bool write)
{
	for (u32 i = 0; i < count; i++) {
		struct page *kept = xa_load(&store->by_slot, slot + i);

		/* The page may be another's, who should not wait while this task is throttled. */
		if (!kept && write)
			kept = add_page(store, slot + i, GFP_NOWAIT) ?:
				       add_page(store, slot + i, RAM_GFP);
		if (!kept)
			return write ? -ENOSPC : -EIO;

		if (kept == pages[i].bv_page)
			continue;
		if (write)
			copy_highpage(kept, pages[i].bv_page);
		else
			copy_highpage(pages[i].bv_page, kept);
	}
	return 0;
}

static void let_go(struct page *page)
{
	sl_clear_aliased(page_folio(page));
	put_page(page);
}

static void ram_drop(struct sl_store *store, u32 slot)
{
	struct page *page = xa_erase(&store->by_slot, slot);

	if (page)
		let_go(page);
}

static struct folio *ram_alias(struct sl_store *store, u32 slot)
{
	struct page *page = xa_load(&store->by_slot, slot);

	if (!page)
		return NULL;
	get_page(page);
	folio_set_mappedtodisk(page_folio(page));
	return page_folio(page);
}

static int ram_unalias(struct sl_store *store, u32 slot, gfp_t gfp)
{
	struct page *page = xa_load(&store->by_slot, slot), *copy;

	if (!page || !sl_is_aliased(page_folio(page)))
		return 0;
	copy = alloc_page(gfp | __GFP_ACCOUNT);
	if (!copy)
		return -ENOMEM;
	copy_highpage(copy, page);
	xa_store(&store->by_slot, slot, copy, gfp);
	let_go(page);
	return 0;
}

static void ram_close(struct sl_store *store)
{
	kfree(store);
}

static const struct sl_store_ops ram_ops = {
	.io = ram_io,
	.drop = ram_drop,
	.alias = ram_alias,
	.unalias = ram_unalias,
	.close = ram_close,
};

struct sl_store *sl_ram_open(struct sl_error *why)
{
	struct sl_store *store = kzalloc(sizeof(*store), GFP_KERNEL);

	if (!store)
		return ERR_PTR(sl_fail(why, -ENOMEM, "out of memory for a store"));
	xa_init_flags(&store->by_slot, XA_FLAGS_ACCOUNT);
	store->ops = &ram_ops;
	return store;
}
