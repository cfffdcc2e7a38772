// SPDX-License-Identifier: GPL-2.0
/* Moves a batch of frames to or from the pool's store, with the added delay and the timing. */
#include <linux/cacheflush.h>
#include <linux/delay.h>
#include <linux/sched/mm.h>
#include <trace/events/swaplab.h>

#include "internal.h"
#include "store/store.h"

#define PAGES_ON_STACK 16

static int transfer(struct sl_store *store, struct sl_frame *frame, u32 count, bool write)
{
	struct bio_vec few[PAGES_ON_STACK], *pages = few;
	u32 slot = frame->slot;
	int err;

	if (count > PAGES_ON_STACK)
		pages = kmalloc_array(count, sizeof(*pages), GFP_KERNEL | __GFP_NOWARN);
	if (!pages)
		return -ENOMEM;
	for (u32 i = 0; i < count; i++, frame = frame->next)
		pages[i] = (struct bio_vec){ .bv_page = folio_page(frame->folio, 0),
					     .bv_len = PAGE_SIZE };
	err = store->ops->io(store, slot, pages, count, write);
	/* Or arm64 would map the page for execution with the frame's old code in its cache. */
	for (u32 i = 0; i < count && !write; i++)
		flush_dcache_folio(page_folio(pages[i].bv_page));
	if (pages != few)
		kfree(pages);
	return err;
}

void sl_store_alias(struct sl_frame *frame)
{
	struct sl_store *store = sl_kpool_of(frame->space->pool)->store;
	struct folio *folio = store->ops->alias ? store->ops->alias(store, frame->slot) : NULL;

	if (!folio)
		return;
	sl_memory_free(frame);
	sl_memory_adopt(frame, folio);
	flush_dcache_folio(folio);
}

int sl_store_unalias(struct sl_pool *pool, u32 slot)
{
	struct sl_store *store = sl_kpool_of(pool)->store;

	return store->ops->unalias ? store->ops->unalias(store, slot, SL_GFP_LOCKED) : 0;
}

bool sl_store_is_instant(struct sl_frame *frame)
{
	return frame->folio && sl_is_aliased(frame->folio) &&
	       !READ_ONCE(frame->space->pool->settings.store_delay_us);
}

static bool all_are_instant(struct sl_frame *frame, u32 count)
{
	for (; count && sl_store_is_instant(frame); count--)
		frame = frame->next;
	return !count;
}

static int timed_transfer(struct sl_frame *first, u32 count, bool write, u64 *ns)
{
	struct sl_kpool *kpool = sl_kpool_of(first->space->pool);
	u32 delay = READ_ONCE(kpool->pool.settings.store_delay_us);
	u64 start = ktime_get_ns();
	struct mem_cgroup *old;
	int err;

	lockdep_assert_not_held(&kpool->lock);
	if (delay)
		usleep_range(delay, delay);
	old = set_active_memcg(sl_kspace_of(first->space)->memcg);
	err = transfer(kpool->store, first, count, write);
	set_active_memcg(old);
	*ns = ktime_get_ns() - start;
	return err;
}

int sl_store_io(struct sl_frame *first, u32 count, bool write)
{
	struct sl_kpool *kpool = sl_kpool_of(first->space->pool);
	u64 ns = 0;
	int err = all_are_instant(first, count) ? 0 : timed_transfer(first, count, write, &ns);

	sl_latency_add(&kpool->latency[write ? SL_LATENCY_WRITE : SL_LATENCY_READ], ns);
	if (write)
		trace_swaplab_write(kpool->pool.id, first->slot, count, ns, err);
	else
		trace_swaplab_read(kpool->pool.id, first->slot, count, ns, err);
	if (err)
		dev_warn_ratelimited(kpool->dev, "cannot %s slot %u of the store: %s (%pe)\n",
				     write ? "write" : "read", first->slot,
				     err == -EILSEQ ? "its content has changed" : "error",
				     ERR_PTR(err));
	return err;
}

void sl_store_drop(struct sl_pool *pool, u32 slot)
{
	struct sl_store *store = sl_kpool_of(pool)->store;

	store->ops->drop(store, slot);
}
