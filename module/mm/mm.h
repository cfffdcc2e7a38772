/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This folder runs the paging core on the kernel's memory management: it takes
 * the faults, reads and clears PTEs, and owns the folios. This header is what
 * control/ may use of it.
 *
 * A frame's memory is an ordinary folio that is on no LRU list and in no page
 * cache, so the kernel's reclaim never sees it.
 *
 * Lock order:
 *
 *	sl_process.layout_lock
 *	  mmap_lock or a VMA's lock, or sl_device.config_lock
 *	    sl_kpool.lock		the pool's lock
 *	      external_lock
 *	      folio lock		keeps eviction away until a fault has set its PTE
 *	        mapping->i_mmap_rwsem
 *	          page table lock
 *
 * User memory may be a pool's, so it is never touched under the pool's lock. Nor
 * does an allocation under it ever wait: see alloc.c.
 */
#ifndef _SWAPLAB_MM_H
#define _SWAPLAB_MM_H

#include <linux/device.h>
#include <linux/maple_tree.h>
#include <linux/mutex.h>
#include <linux/sched.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "compat.h"
#include "core/machine.h"
#include "latency.h"
#include "livelock.h"
#include "record.h"
#include "tlb.h"

/* A pool, with all that the kernel needs beside the core's part. */
struct sl_kpool {
	struct device *dev; /* names the pool in the log, and counts its references */
	bool kills; /* SWAPLAB_POOL_KILL */

	struct mutex lock; /* for all that follows */
	struct sl_pool pool;
	struct sl_store *store; /* fixed while there are spaces */
	struct xarray spaces; /* by id */
	u32 nr_spaces, next_id;
	unsigned long map_nodes; /* of all its spaces */
	struct sl_frame *spare; /* one miss frees a frame, and the next needs one */
	struct sl_deferred *deferred; /* for the next sl_defer() */
	struct list_head claims; /* on pages that processes share: see cow.c */
	bool removed;

	wait_queue_head_t wait; /* sl_wait() */
	unsigned int waiters, wakeups;
	wait_queue_head_t turn; /* suspended faults */
	unsigned int reviews;

	struct delayed_work tick, review;
	struct sl_livelock guard;
	struct sl_tlb tlb;
	struct sl_recorder recorder;
	u64 miss_ns;
	struct sl_latency latency[SL_NR_LATENCIES];
};

#define SL_NO_ANCHOR U32_MAX

/* The same for a space: an open file of the pool's device, or one process's private memory. */
struct sl_kspace {
	struct sl_space space;
	struct inode *inode; /* its folios name this, which gives shared futexes their key */
	struct address_space *mapping; /* has its VMAs: the inode's, or see family.c */
	struct mem_cgroup *memcg; /* pays for its frames and its pages in the RAM store */
	u64 flushed_at; /* its TLBs were last due for a flush when the pool had scanned so many */
	void *map; /* its root node, or NULL */
	struct xarray future; /* by page, its next use */
	pid_t pid; /* who opened it; 0 for a copy, until its process faults */
	char comm[TASK_COMM_LEN];

	/* Of private memory: */
	const struct mm_struct *mm; /* only ever compared */
	struct file *file; /* of its VMAs */
	refcount_t users;
	u32 family; /* the id of its first ancestor */
	struct list_head relatives; /* a ring with no head */
	struct list_head housemates; /* another, of those relatives that have the same @mapping */

	/* Of a program's process: */
	bool of_program;
	u32 loans, lent; /* its entries that point to relatives, and theirs that point to it */
	u32 anchor; /* a page that it maps and cannot touch, or SL_NO_ANCHOR */
	struct xarray origins; /* by page, what static data holds until it is written */
	struct maple_tree kinds; /* by page, if that is recorded and not the heap's */
};

static inline struct sl_kpool *sl_kpool_of(struct sl_pool *pool)
{
	return container_of(pool, struct sl_kpool, pool);
}

static inline struct sl_kspace *sl_kspace_of(struct sl_space *space)
{
	return container_of(space, struct sl_kspace, space);
}

/* alloc.c: after -ENOMEM, and without the lock. Returns whether another try is worth making. */
bool sl_make_room(unsigned int tries);

/* pool.c */
int sl_mm_init(void);
void sl_mm_exit(void);
/* @kpool is all zero. sl_pool_init() comes next, and sl_kpool_exit() even if that fails. */
void sl_kpool_init(struct sl_kpool *kpool, struct device *dev);
void sl_kpool_exit(struct sl_kpool *kpool);

/* shared.c: the space of an open file of the pool's device */
struct sl_kspace *sl_shared_open(struct sl_kpool *kpool);
void sl_shared_close(struct sl_kspace *kspace);
int sl_shared_mmap(struct sl_kspace *kspace, struct vm_area_struct *vma);

/* private.c: returns a descriptor for memory that fork() copies. */
int sl_private_open(struct sl_kpool *kpool);

/* program/program.c: returns a descriptor for a program that is paged as a whole. */
int sl_program_open(struct sl_kpool *kpool, u32 flags);

/* space.c. The first two need the pool's lock. */
void sl_kspace_discard(struct sl_kspace *kspace, u32 first, u32 end);
int sl_kspace_rename(struct sl_kspace *kspace, u32 page, u32 to_page);
int sl_advise(struct sl_kspace *kspace, loff_t offset, loff_t length, int advice);

/* timers.c */
void sl_timers_start(struct sl_kpool *kpool); /* needs the pool's lock */
void sl_tick(struct sl_kpool *kpool);

#endif /* _SWAPLAB_MM_H */
