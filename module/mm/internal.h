/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of this folder call in each other. Each calls only those listed before it. */
#ifndef _SWAPLAB_MM_INTERNAL_H
#define _SWAPLAB_MM_INTERNAL_H

#include <linux/mman.h>

#include "mm.h"

static inline void sl_assert_locked(struct sl_pool *pool)
{
	lockdep_assert_held(&sl_kpool_of(pool)->lock);
}

static inline void sl_kspace_name(struct sl_kspace *kspace)
{
	kspace->pid = task_tgid_nr(current);
	get_task_comm(kspace->comm, current);
}

/* Whether the frame was young in a PTE that has gone. */
static inline bool sl_take_referenced(struct sl_frame *frame)
{
	return folio_test_referenced(frame->folio) && folio_test_clear_referenced(frame->folio);
}

/* Where the pages of @vma end. mremap() can grow a mapping past the limit. */
static inline u32 sl_vma_end(struct vm_area_struct *vma)
{
	return min_t(pgoff_t, vma->vm_pgoff + vma_pages(vma), SL_SPACE_PAGES);
}

static inline int sl_prot_of(const struct vm_area_struct *vma)
{
	return (vma->vm_flags & VM_READ ? PROT_READ : 0) |
	       (vma->vm_flags & VM_WRITE ? PROT_WRITE : 0) |
	       (vma->vm_flags & VM_EXEC ? PROT_EXEC : 0);
}

/* Whether a write after a read counts as a reference, as it does in a recording. */
static inline bool sl_sees_writes(const struct sl_pool *pool)
{
	return READ_ONCE(pool->recorded) || READ_ONCE(pool->window_size) == 1;
}

/* The relative that holds a page for @kspace, or NULL: see cow.c. */
static inline struct sl_kspace *sl_lender(struct sl_kspace *kspace, u32 page)
{
	void *entry = kspace->loans ? sl_map_get(&kspace->space, page) : NULL;

	return sl_entry_is_loan(entry) ? (void *)((unsigned long)entry & ~SL_LOAN) : NULL;
}

/* alloc.c */
#define SL_GFP_LOCKED (GFP_NOWAIT | __GFP_HIGH | __GFP_NOMEMALLOC | __GFP_NOWARN)

/* A policy's hook cannot try again, but its next call can find the room. */
void sl_make_room_for_policies(void);
void sl_forbid_reclaim(struct mutex *lock);

/* map.c */
int sl_maps_init(void);
void sl_maps_exit(void);
/* A bit for each page that has an entry. It may outlive that entry. */
void sl_map_mark(struct sl_space *space, u32 page, bool mark);
bool sl_map_is_marked(struct sl_space *space, u32 page);

/* pte.c */
#define SL_SCAN_PAGES 512 /* a good number for one walk */

enum sl_scan { SL_READ_PRESENT, SL_READ_YOUNG, SL_CLEAR_YOUNG, SL_READ_DIRTY };

/* Bit N of both bitmaps stands for page @first + N, for N below @count. */
struct sl_walk {
	struct sl_kspace *owner; /* only PTEs of its frames count; NULL is any */
	u32 first, count;
	const unsigned long *wanted; /* or NULL for all */
	unsigned long *found;
	bool borrowed; /* relatives of @owner may have such PTEs too */
	bool by_timer; /* it goes over all frames, and so is a whole sweep */
};

static inline struct sl_walk sl_walk_of(struct sl_frame *frame, unsigned long *found)
{
	return (struct sl_walk){
		.owner = sl_kspace_of(frame->space),
		.first = sl_page(frame),
		.count = 1,
		.found = found,
		.borrowed = frame->flags & SL_BORROWED,
	};
}

static inline struct sl_kspace *sl_next_mapper(struct sl_kspace *mapper, const struct sl_walk *walk)
{
	mapper = walk->borrowed ? list_next_entry(mapper, relatives) : walk->owner;
	return mapper == walk->owner ? NULL : mapper;
}

/* The spaces whose VMAs a walk has to visit, its owner first. */
#define sl_for_each_mapper(mapper, walk) \
	for ((mapper) = (walk)->owner; (mapper); (mapper) = sl_next_mapper(mapper, walk))

/* Adds the pages whose PTE in @vma has the bit, and returns whether any has. Needs i_mmap_rwsem. */
bool sl_scan_vma(struct vm_area_struct *vma, const struct sl_walk *walk, enum sl_scan scan);

/* rmap.c: under i_mmap_rwsem, the VMA after @vma, or the first if that is NULL. */
struct vm_area_struct *sl_next_vma(struct vm_area_struct *vma, struct sl_kspace *kspace,
				   pgoff_t first, pgoff_t end);

/* The space's own VMAs that have any page in [@first, @end), in the order of their pages. */
#define sl_for_each_vma(vma, kspace, first, end) \
	for ((vma) = NULL; ((vma) = sl_next_vma(vma, kspace, first, end));)

/* Has a write-locked VMA with no PTE map the pages from @first on. */
void sl_set_first_page(struct vm_area_struct *vma, u32 first);
/* Makes @to the mapping of a file whose VMAs are write-locked. False if it cannot be done. */
bool sl_move_vmas(struct file *filp, struct address_space *to);
/* Whether a VMA of @mapper has a PTE of the frame. */
bool sl_has_pte(struct sl_kspace *mapper, struct sl_frame *frame);
/* Whether any PTE of the frame has the bit. Clearing it takes sl_clear_young(). */
bool sl_any_pte(struct sl_frame *frame, enum sl_scan scan);
/* Whether mlock() holds the frame's page in any VMA. */
bool sl_page_is_locked(struct sl_frame *frame);
/* Hands the core the young bits of a range that the space is about to have unmapped. */
void sl_keep_young(struct sl_kspace *kspace, u32 first, u32 end);

/* tlb.c. All of it needs the pool's lock, unless it says otherwise. */
void sl_clear_young(const struct sl_walk *walk);
void sl_tlb_flush(struct sl_tlb *tlb);
/* Removes the space's PTEs of a range, and flushes the stale mms that map its first page. */
void sl_unmap(struct sl_kspace *kspace, u32 first, u32 count);
/* Removes every PTE of a frame, those of its borrowers too. */
void sl_unmap_frame(struct sl_frame *frame);
/* sl_unmap() of leaving frames in two halves, of which the second needs no lock. */
struct sl_stale sl_take_stale(struct sl_kspace *kspace, u32 page);
void sl_unmap_unlocked(struct sl_kspace *kspace, u32 first, u32 count,
		       const struct sl_stale *stale);

/* lock.c: as sl_wait(), for what may take as long as another process likes. */
void sl_wait_idle(struct sl_pool *pool);

/* work.c */
extern struct workqueue_struct *sl_timer_queue;

int sl_workers_init(void);
void sl_workers_exit(void);

/* origin.c. None of it needs the pool's lock. */
int sl_origins_read(struct sl_kspace *kspace, u32 first, u32 end, const void __user *from);
int sl_origins_copy(struct sl_kspace *to, u32 to_first, struct sl_kspace *from, u32 first, u32 end);
void sl_origins_drop(struct sl_kspace *kspace, u32 first, u32 end);
bool sl_origin_fill(struct sl_kspace *kspace, u32 page, struct page *memory);

/* memory.c */
int sl_memory_init(void);
void sl_memory_exit(void);
void sl_memory_adopt(struct sl_frame *frame, struct folio *folio); /* takes the reference */
int sl_memory_replace(struct sl_frame *frame); /* with a copy, under the lock */
void sl_memory_release(struct sl_kpool *kpool); /* its spare frame */

/* mmu.c: those that are not the frame's, the store's or a PTE's. */
int sl_outside_references(struct folio *folio);

/* cow.c. All of it needs the pool's lock, and all but the first two sleep. */
bool sl_is_shared(struct sl_kspace *kspace, u32 page);
bool sl_make_exclusive(struct sl_frame *frame, int references);
int sl_cow_fault(struct sl_fault *fault); /* in place of sl_reference() */
int sl_lend(struct sl_kspace *child, struct sl_kspace *parent, u32 first, u32 end);
int sl_unshare(struct sl_kspace *kspace, u32 first, u32 end);
void sl_end_loans(struct sl_kspace *kspace, u32 first, u32 end);

/* pin.c */
void sl_map_read_only(struct vm_area_struct *vma);
void sl_protect_clean_pages(struct vm_area_struct *vma);
int sl_vm_mprotect(struct vm_area_struct *vma, unsigned long start, unsigned long end,
		   unsigned long flags);

/* timers.c */
void sl_timers_init(struct sl_kpool *kpool);
void sl_timers_exit(struct sl_kpool *kpool);

/* inode.c. Inodes may exist only between a get and its put. */
int sl_inodes_get(void);
void sl_inodes_put(void);
void sl_inodes_exit(void);
struct inode *sl_inode_alloc(void);
struct file *sl_pseudo_file(struct inode *inode, const char *name,
			    const struct file_operations *ops);

/* space.c */
struct sl_kspace *sl_kspace_create(struct sl_kpool *kpool, struct address_space *mapping,
				   const struct mm_struct *mm);
void sl_kspace_free(struct sl_kspace *kspace, u32 first, u32 end); /* needs the pool's lock */
void sl_kspace_destroy(struct sl_kspace *kspace); /* needs the pool's lock */
int sl_check_mapping(struct sl_kpool *kpool, struct vm_area_struct *vma);

/*
 * family.c: a space for the private memory of @mm, with a file whose reference is the caller's.
 * That file's ->release() has to call the second function. All others are for fork().
 */
struct sl_kspace *sl_process_space(struct sl_kpool *kpool, const struct mm_struct *mm,
				   struct sl_kspace *parent, const struct file_operations *ops);
void sl_process_file_release(struct file *filp);
void sl_hand_to_child(struct vm_area_struct *vma, struct sl_kspace *child);
struct sl_kspace *sl_stop_faults(struct file *filp);
void sl_move_out_after_fork(struct sl_kspace *parent);

/* merge.c */
void sl_merge_after_mmap(struct vm_area_struct *vma);

/* fault.c */
vm_fault_t sl_vm_fault(struct vm_fault *vmf);
vm_fault_t sl_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last);
vm_fault_t sl_vm_page_mkwrite(struct vm_fault *vmf);
/* An error of the core, in words. */
const char *sl_cause(int err);
void sl_log_failed_fork(struct sl_kpool *kpool, int err);

/* shared.c: a file with a new space, to stand in for shared anonymous memory. */
struct file *sl_shared_file(struct sl_kpool *kpool);

/* program/calls.c */
void sl_calls_exit(void);

#endif /* _SWAPLAB_MM_INTERNAL_H */
