// SPDX-License-Identifier: GPL-2.0
/* Frames, their folios, and the map that leads to them: see core/machine.h. */
#include <linux/highmem.h>
#include <linux/pagemap.h>

#include "swaplab.h"

/* Lets a walk of the frames skip the pages that are only in the store. */
#define IS_FRAME XA_MARK_0

static struct kmem_cache *frame_cache;

void *sl_map_get(struct sl_space *space, u32 page)
{
	sl_assert_locked(space->pool);
	return xa_load(&sl_file_of(space)->map, page);
}

int sl_map_set(struct sl_space *space, u32 page, void *entry)
{
	XA_STATE(xas, &sl_file_of(space)->map, page);

	sl_assert_locked(space->pool);
	do {
		xas_lock(&xas);
		xas_store(&xas, entry);
		if (sl_entry_is_frame(entry))
			xas_set_mark(&xas, IS_FRAME);
		else if (entry)
			xas_clear_mark(&xas, IS_FRAME);
		xas_unlock(&xas);
	} while (xas_nomem(&xas, GFP_KERNEL));
	return xas_error(&xas);
}

void *sl_map_next(struct sl_space *space, u32 *page, u32 end, bool frames_only)
{
	unsigned long index = *page;
	void *entry;

	sl_assert_locked(space->pool);
	if (index >= end)
		return NULL;
	entry = xa_find(&sl_file_of(space)->map, &index, end - 1,
			frames_only ? IS_FRAME : XA_PRESENT);
	*page = index;
	return entry;
}

struct sl_frame *sl_frame_alloc(void)
{
	return kmem_cache_alloc(frame_cache, GFP_KERNEL);
}

void sl_frame_free(struct sl_frame *frame)
{
	kmem_cache_free(frame_cache, frame);
}

/* Futexes and folio_mkclean() find a folio's space and page through these two fields. */
static void attach(struct sl_frame *frame, struct folio *folio)
{
	folio->mapping = sl_file_of(frame->space)->inode->i_mapping;
	folio->index = sl_page(frame);
	frame->folio = folio;
}

int sl_memory_alloc(struct sl_frame *frame)
{
	struct folio *folio = folio_alloc(GFP_HIGHUSER, 0);

	if (!folio)
		return -ENOMEM;
	attach(frame, folio);
	return 0;
}

void sl_memory_move(struct sl_frame *to, struct sl_frame *from)
{
	attach(to, from->folio);
}

/* Whoever has the folio pinned keeps it, as after a truncation. */
void sl_memory_free(struct sl_frame *frame)
{
	struct folio *folio = frame->folio;

	folio_lock(folio);
	if (folio_mapped(folio))
		sl_unmap(sl_file_of(frame->space), sl_page(frame), 1);
	folio->mapping = NULL;
	folio_unlock(folio);
	folio_put(folio);
}

void sl_memory_zero(struct sl_frame *frame)
{
	clear_highpage(folio_page(frame->folio, 0));
}

int sl_memory_init(void)
{
	frame_cache = KMEM_CACHE(sl_frame, 0);
	return frame_cache ? 0 : -ENOMEM;
}

void sl_memory_exit(void)
{
	kmem_cache_destroy(frame_cache);
}
