// SPDX-License-Identifier: GPL-2.0
/* core/machine.h, for the simulator. */
#include "engine/sim-mmu.h"

static struct sim_space *sim_space_of(struct sl_space *space)
{
	return container_of(space, struct sim_space, core);
}

void sl_lock(struct sl_pool *pool)
{
}

void sl_unlock(struct sl_pool *pool)
{
}

/* Nothing runs in the background, so there is never anything to wait for. */
int sl_wait(struct sl_pool *pool, bool killable)
{
	abort();
}

void sl_wake(struct sl_pool *pool)
{
}

bool sl_wait_for_pins(struct sl_pool *pool, unsigned int waits)
{
	return false;
}

bool sl_relax(void)
{
	return false;
}

bool sl_can_defer(struct sl_pool *pool)
{
	return true;
}

void sl_defer(void (*job)(struct sl_frame *batch), struct sl_frame *batch)
{
	job(batch);
}

void *sl_map_get(struct sl_space *space, u32 page)
{
	struct sim_space *sim = sim_space_of(space);

	return page < sim->pages ? sim->map[page] : NULL;
}

int sl_map_set(struct sl_space *space, u32 page, void *entry)
{
	struct sim_space *sim = sim_space_of(space);

	if (page >= sim->pages)
		return -ENOMEM;
	sim->map[page] = entry;
	return 0;
}

void *sl_map_next(struct sl_space *space, u32 *page, u32 end, bool frames_only)
{
	struct sim_space *sim = sim_space_of(space);

	for (end = min(end, sim->pages); *page < end; ++*page)
		if (frames_only ? sl_entry_is_frame(sim->map[*page]) : !!sim->map[*page])
			return sim->map[*page];
	return NULL;
}

struct sl_frame *sl_frame_alloc(struct sl_space *space)
{
	struct sim_space *sim = sim_space_of(space);
	struct sl_frame *frame = sim->spare;

	if (!frame)
		return &sim->frames[sim->nr_frames++];
	sim->spare = frame->next;
	return frame;
}

void sl_frame_free(struct sl_frame *frame)
{
	struct sim_space *sim = sim_space_of(frame->space);

	frame->next = sim->spare;
	sim->spare = frame;
}

/* A spare frame passes too, but is nowhere. */
bool sl_frame_exists(struct sl_pool *pool, const struct sl_frame *frame)
{
	struct sim_space *sim;

	list_for_each_entry(sim, &pool->spaces, core.link) {
		size_t offset = (size_t)frame - (size_t)sim->frames;

		if (offset < sim->nr_frames * sizeof(*frame))
			return offset % sizeof(*frame) == 0;
	}
	return false;
}

int sl_memory_alloc(struct sl_frame *frame)
{
	return 0;
}

void sl_memory_move(struct sl_frame *to, struct sl_frame *from)
{
}

void sl_memory_free(struct sl_frame *frame)
{
}

void sl_memory_fill(struct sl_frame *frame)
{
}

void sl_memory_rename(struct sl_frame *frame, struct sl_space *space, u32 page)
{
	sl_mmu_hide(frame);
}

bool sl_mmu_young(struct sl_frame *frame, bool clear)
{
	bool young = frame->pte & PTE_YOUNG;

	if (clear)
		frame->pte &= ~PTE_YOUNG;
	return young;
}

u32 sl_mmu_clear_young(const struct sl_group *group)
{
	u32 young = 0;

	for (u32 i = 0; i < group->count; i++)
		young |= (u32)sl_mmu_young(group->frame[i], true) << i;
	return young;
}

bool sl_mmu_flush_is_due(struct sl_pool *pool)
{
	return false;
}

bool sl_mmu_dirty(struct sl_frame *frame)
{
	return frame->pte & PTE_DIRTY;
}

void sl_mmu_clean(struct sl_frame *frame)
{
	frame->pte &= ~PTE_DIRTY;
}

bool sl_mmu_locked(struct sl_frame *frame)
{
	return false;
}

bool sl_mmu_hide(struct sl_frame *frame)
{
	frame->pte &= PTE_DIRTY;
	return true;
}

bool sl_mmu_unmap(struct sl_frame *frame)
{
	return sl_mmu_hide(frame);
}

bool sl_mmu_would_unmap(struct sl_frame *frame)
{
	return false;
}

void sl_mmu_unmap_unlocked(struct sl_frame *victims)
{
}

void sl_mmu_unmap_ahead(struct list_head *list)
{
}

void sl_store_alias(struct sl_frame *frame)
{
}

int sl_store_unalias(struct sl_pool *pool, u32 slot)
{
	return 0;
}

bool sl_store_is_instant(struct sl_frame *frame)
{
	return true;
}

int sl_store_io(struct sl_frame *first, u32 count, bool write)
{
	return 0;
}

void sl_store_drop(struct sl_pool *pool, u32 slot)
{
}

/* A result shows the counters instead. */
void sl_log(struct sl_pool *pool, const char *policy, const char *what)
{
}

bool sl_kill(struct sl_space *space, const char *reason)
{
	return false;
}

u64 swaplab_next_use(struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);
	u32 use = sim_space_of(frame->space)->next_use[sl_page(frame)] - 1;

	return use == U32_MAX ? SWAPLAB_NEVER : use;
}
