/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the core asks of the machine that it runs on. The module and the
 * simulator each define all of these, and swaplab_next_use() too. They are
 * called under the pool's lock unless it says otherwise.
 */
#ifndef _SWAPLAB_CORE_MACHINE_H
#define _SWAPLAB_CORE_MACHINE_H

#include "pool.h"

/* Cleared young bits take effect before the lock is dropped, or in the unmap it is dropped for. */
void sl_lock(struct sl_pool *pool);
void sl_unlock(struct sl_pool *pool);
/* Drops the lock until the next sl_wake(), or -EINTR if @killable and the caller is killed. */
int sl_wait(struct sl_pool *pool, bool killable);
void sl_wake(struct sl_pool *pool);
/*
 * No frame can be freed. If that is likely to pass, drops the lock for a while
 * and returns true. @waits says how often this miss has done so.
 */
bool sl_wait_for_pins(struct sl_pool *pool, unsigned int waits);
/* Lets others use the CPU, not the lock. Returns whether the caller was killed. */
bool sl_relax(void);
/* Runs @job under the lock, in the background if there is one. Ask sl_can_defer() first. */
bool sl_can_defer(struct sl_pool *pool);
void sl_defer(void (*job)(struct sl_frame *batch), struct sl_frame *batch);

/*
 * A space's map holds NULL, a frame or an odd value for each page. Only
 * replacing NULL can fail, with -ENOMEM or -EDQUOT. sl_map_next() finds the
 * first entry, or the first frame, in [*@page, @end) and moves *@page there.
 */
void *sl_map_get(struct sl_space *space, u32 page);
int sl_map_set(struct sl_space *space, u32 page, void *entry);
void *sl_map_next(struct sl_space *space, u32 *page, u32 end, bool frames_only);

static inline bool sl_entry_is_frame(const void *entry)
{
	return entry && !((unsigned long)entry & 1);
}

/* Means the same as NULL, but keeps the room for an entry. */
#define SL_EMPTY_ENTRY ((void *)1)

/* The machine's own entry, for a page that another space holds. The core loads no such page. */
#define SL_LOAN 3UL

static inline bool sl_entry_is_loan(const void *entry)
{
	return ((unsigned long)entry & SL_LOAN) == SL_LOAN;
}

struct sl_frame *sl_frame_alloc(struct sl_space *space);
void sl_frame_free(struct sl_frame *frame);
/* Whether @frame, which may be any address at all, is a frame of @pool. */
bool sl_frame_exists(struct sl_pool *pool, const struct sl_frame *frame);
int sl_memory_alloc(struct sl_frame *frame); /* unless it has some; without the lock */
/* @from is unmapped and clean. @to gets none if the memory is not free to go. */
void sl_memory_move(struct sl_frame *to, struct sl_frame *from);
void sl_memory_free(struct sl_frame *frame); /* if it has any; unmaps it, pinned or not */
/* Gives it the content of a page that was never stored. With or without the lock. */
void sl_memory_fill(struct sl_frame *frame);
/* Unmaps a frame that is about to become @page of @space, pinned or not. */
void sl_memory_rename(struct sl_frame *frame, struct sl_space *space, u32 page);

#define SL_GROUP_FRAMES 32U

struct sl_group {
	u32 count;
	struct sl_frame *frame[SL_GROUP_FRAMES];
};

/* The hardware's bits, over every mapping. Not for frames that are being read. */
bool sl_mmu_young(struct sl_frame *frame, bool clear);
/* Clears the young bits of some frames in one go. Bit N of the result is that of frame N. */
u32 sl_mmu_clear_young(const struct sl_group *group);
/* Whether bits were cleared that still need their TLB flush, which more could share. */
bool sl_mmu_flush_is_due(struct sl_pool *pool);
bool sl_mmu_dirty(struct sl_frame *frame);
void sl_mmu_clean(struct sl_frame *frame);
/* Whether a program has locked the page in memory, and has asked for it. */
bool sl_mmu_locked(struct sl_frame *frame);
/* Makes the next reference fault. False if an instruction cannot do without the page. */
bool sl_mmu_hide(struct sl_frame *frame);
/* Takes the page from all its users. False if it is locked or pinned, or cannot be hidden. */
bool sl_mmu_unmap(struct sl_frame *frame);
/* Whether sl_mmu_unmap() looks likely to succeed, and has work that needs no lock. */
bool sl_mmu_would_unmap(struct sl_frame *frame);
/* Does that work for a chain of leaving frames, and drops the lock meanwhile. */
void sl_mmu_unmap_unlocked(struct sl_frame *victims);
/* A hint: each frame on @list is about to get that, and neighbours can share one unmap. */
void sl_mmu_unmap_ahead(struct list_head *list);

/*
 * With a store in RAM, a frame can alias its slot: both have the same page. Reads and writes
 * between the two then have nothing to move. A slot that is shared must have no alias, since
 * a change to the frame changes the slot.
 */
void sl_store_alias(struct sl_frame *frame); /* if it can; the frame is about to be read */
int sl_store_unalias(struct sl_pool *pool, u32 slot); /* if it has one; 0 or -ENOMEM */
/* Whether the frame's transfer takes no time, and so need not drop the lock. */
bool sl_store_is_instant(struct sl_frame *frame);
/* One operation: @count frames of a batch, with adjoining slots. Under the lock only if instant. */
int sl_store_io(struct sl_frame *first, u32 count, bool write);
void sl_store_drop(struct sl_pool *pool, u32 slot);

/* One line in the log. */
void sl_log(struct sl_pool *pool, const char *policy, const char *what);

/* Kills the processes that map @space. Returns whether there were any. */
bool sl_kill(struct sl_space *space, const char *reason);

#endif /* _SWAPLAB_CORE_MACHINE_H */
