// SPDX-License-Identifier: GPL-2.0
/* Frames and their folios: see core/machine.h. */
#include <linux/highmem.h>
#include <linux/pagemap.h>
#include <linux/sched/mm.h>
#include <linux/uaccess.h>

#include "internal.h"
#include "store/store.h"

static struct kmem_cache *frame_cache;

struct sl_frame *sl_frame_alloc(struct sl_space *space)
{
	struct sl_kpool *kpool = sl_kpool_of(space->pool);
	struct sl_frame *frame = kpool->spare;

	kpool->spare = NULL;
	return frame ?: kmem_cache_alloc(frame_cache, SL_GFP_LOCKED);
}

void sl_frame_free(struct sl_frame *frame)
{
	struct sl_kpool *kpool = sl_kpool_of(frame->space->pool);

	sl_memory_release(kpool);
	kpool->spare = frame;
}

void sl_memory_release(struct sl_kpool *kpool)
{
	if (kpool->spare)
		kmem_cache_free(frame_cache, kpool->spare);
}

bool sl_frame_exists(struct sl_pool *pool, const struct sl_frame *frame)
{
	struct sl_kspace *kspace;
	u64 key;

	if (copy_from_kernel_nofault(&key, &frame->key, sizeof(key)))
		return false;
	kspace = xa_load(&sl_kpool_of(pool)->spaces, key >> 32);
	return kspace && sl_lookup(&kspace->space, (u32)key) == frame;
}

/* Futexes and folio_mkclean() find a folio's space and page through these two fields. */
static void attach(struct sl_frame *frame, struct folio *folio)
{
	folio->mapping = sl_kspace_of(frame->space)->inode->i_mapping;
	folio->index = sl_page(frame);
	frame->folio = folio;
}

void sl_memory_adopt(struct sl_frame *frame, struct folio *folio)
{
	/* Or every second folio_mark_accessed() would clear the referenced flag again. */
	folio_set_active(folio);
	attach(frame, folio);
}

static struct folio *alloc_folio(struct sl_frame *frame, gfp_t gfp)
{
	struct mem_cgroup *old = set_active_memcg(sl_kspace_of(frame->space)->memcg);
	struct folio *folio = folio_alloc(gfp | __GFP_ACCOUNT, 0);

	set_active_memcg(old);
	return folio;
}

/* What a full pool needs beyond its frames is the store's, and no reason for the OOM killer. */
int sl_memory_alloc(struct sl_frame *frame)
{
	bool for_store = READ_ONCE(frame->flags) & SL_GROWS_STORE;
	struct folio *folio;

	if (frame->folio)
		return 0;
	folio = alloc_folio(frame,
			    GFP_HIGHUSER | (for_store ? __GFP_RETRY_MAYFAIL | __GFP_NOWARN : 0));
	if (!folio)
		return for_store ? -ENOSPC : -ENOMEM;
	sl_memory_adopt(frame, folio);
	return 0;
}

/* The old folio is left to those who hold it. No PTE may be writable. */
int sl_memory_replace(struct sl_frame *frame)
{
	struct folio *copy;

	if (sl_is_aliased(frame->folio) && sl_store_unalias(frame->space->pool, frame->slot))
		return -ENOMEM;
	copy = alloc_folio(frame, SL_GFP_LOCKED);
	if (!copy)
		return -ENOMEM;
	copy_highpage(folio_page(copy, 0), folio_page(frame->folio, 0));
	flush_dcache_folio(copy);
	if (sl_mmu_dirty(frame))
		folio_set_dirty(copy);
	sl_memory_free(frame);
	sl_memory_adopt(frame, copy);
	return 0;
}

/* An aliased folio stays with its slot, and a charge cannot move to another cgroup. */
void sl_memory_move(struct sl_frame *to, struct sl_frame *from)
{
	if (sl_is_aliased(from->folio))
		to->flags |= SL_GROWS_STORE;
	if (!sl_is_aliased(from->folio) &&
	    sl_kspace_of(to->space)->memcg == sl_kspace_of(from->space)->memcg)
		attach(to, from->folio);
	else
		sl_memory_free(from);
}

/* Whoever has the folio pinned keeps it, as after a truncation. */
void sl_memory_free(struct sl_frame *frame)
{
	struct folio *folio = frame->folio;

	if (!folio)
		return;
	folio_lock(folio);
	sl_unmap_frame(frame);
	folio->mapping = NULL;
	folio_clear_active(folio);
	sl_clear_aliased(folio);
	folio_unlock(folio);
	folio_put(folio);
	frame->folio = NULL;
}

void sl_memory_fill(struct sl_frame *frame)
{
	struct page *memory = folio_page(frame->folio, 0);

	if (!sl_origin_fill(sl_kspace_of(frame->space), sl_page(frame), memory))
		clear_highpage(memory);
	flush_dcache_folio(frame->folio);
}

void sl_memory_rename(struct sl_frame *frame, struct sl_space *space, u32 page)
{
	struct folio *folio = frame->folio;

	folio_lock(folio);
	sl_unmap_frame(frame);
	folio->mapping = sl_kspace_of(space)->inode->i_mapping;
	folio->index = page;
	folio_unlock(folio);
}

int sl_memory_init(void)
{
	frame_cache = KMEM_CACHE(sl_frame, SLAB_ACCOUNT);
	return frame_cache ? 0 : -ENOMEM;
}

void sl_memory_exit(void)
{
	kmem_cache_destroy(frame_cache);
}
