/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel as a machine for the paging core. A pool is a device, and a space
 * is an open file of it, or a process's private memory. A frame's memory is an
 * ordinary folio that is on no LRU list and in no page cache, so the kernel's
 * reclaim never sees it.
 *
 * Lock order:
 *
 *	mmap_lock or a VMA's lock, or sl_device.config_lock
 *	  sl_device.lock		the pool's lock
 *	    outside_lock
 *	    folio lock			keeps eviction away until a fault has set its PTE
 *	      mapping->i_mmap_rwsem
 *	        page table lock
 *
 * User memory may be a pool's, so it is never touched under the pool's lock.
 */
#ifndef _SWAPLAB_H
#define _SWAPLAB_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/sched.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "compat.h"
#include "core/machine.h"
#include "latency.h"
#include "progress.h"
#include "record.h"
#include "tlb.h"

#undef pr_fmt
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

struct sl_device {
	struct device dev; /* counts the references; each open file has one through @cdev */
	struct cdev cdev;
	struct dentry *debugfs;
	const struct file *owner; /* of a transient pool; only ever compared */
	bool kills; /* SWAPLAB_POOL_KILL */

	struct mutex config_lock; /* for changes of settings, and @error */
	struct sl_error error;

	struct mutex lock; /* for all that follows */
	struct sl_pool pool;
	struct sl_store *store; /* fixed while there are spaces */
	struct xarray spaces; /* by id */
	u32 nr_spaces, next_id;
	struct sl_frame *spare; /* one miss frees a frame, and the next needs one */
	bool removed;

	wait_queue_head_t wait; /* sl_wait() */
	unsigned int waiters, wakeups;
	wait_queue_head_t turn; /* suspended faults */
	unsigned int reviews;

	struct delayed_work tick, review;
	struct sl_progress progress;
	struct sl_tlb tlb;
	struct sl_recorder recorder;
	u64 miss_ns;
	struct sl_latency latency[SL_NR_LATENCIES];
};

struct sl_kspace {
	struct sl_space space;
	struct inode *inode; /* its folios name this, which gives shared futexes their key */
	struct address_space *mapping; /* has its VMAs: the inode's, or its family's */
	struct mem_cgroup *memcg; /* pays for its frames and its pages in the RAM store */
	struct xarray map;
	struct xarray future; /* by page, its next use */
	pid_t pid; /* who opened it; 0 for a copy, until its process faults */
	char comm[TASK_COMM_LEN];

	/* Of private memory: */
	const struct mm_struct *mm; /* only ever compared */
	refcount_t users;
	struct list_head relatives; /* a ring with no head */
};

static inline struct sl_device *sl_device_of(struct sl_pool *pool)
{
	return container_of(pool, struct sl_device, pool);
}

static inline struct sl_kspace *sl_kspace_of(struct sl_space *space)
{
	return container_of(space, struct sl_kspace, space);
}

static inline void sl_kspace_name(struct sl_kspace *kspace)
{
	kspace->pid = task_tgid_nr(current);
	get_task_comm(kspace->comm, current);
}

static inline void sl_assert_locked(struct sl_pool *pool)
{
	lockdep_assert_held(&sl_device_of(pool)->lock);
}

/* device.c */
int sl_devices_init(void);
void sl_devices_exit(void);
/* Returns the pool's number or -errno. */
int sl_device_add(u32 id, u32 flags, const struct file *owner, const struct sl_settings *settings,
		  struct sl_error *why);
int sl_device_remove(struct sl_device *device, bool even_if_open);
void sl_device_remove_owned(const struct file *owner);
/* With a reference, for put_device(); or NULL. */
struct sl_device *sl_device_get(u32 id);
/* The frames that pools are entitled to and have not taken yet. */
unsigned long sl_promised_frames(void);

/* config.c */
int sl_configure(struct sl_device *device, const struct sl_settings *settings,
		 struct sl_error *why);
int sl_set(struct sl_device *device, const struct sl_setting *setting, const char *value);
int sl_get(struct sl_device *device, const struct sl_setting *setting, char *buf, size_t size);
/* Every pool that runs @ops gets clock, unless memory is short. */
void sl_retire_policy(const struct swaplab_policy_ops *ops);

/* control.c */
extern struct miscdevice sl_control;

/* file.c */
extern const struct file_operations sl_file_ops;

/* private.c */
int sl_private_open(struct sl_device *device);

/* space.c. The first three need the pool's lock. */
struct sl_kspace *sl_kspace_create(struct sl_device *device, struct address_space *mapping);
void sl_kspace_destroy(struct sl_kspace *kspace);
void sl_kspace_discard(struct sl_kspace *kspace, u32 first, u32 end);
int sl_check_mapping(struct sl_device *device, struct vm_area_struct *vma);
int sl_advise(struct sl_kspace *kspace, loff_t offset, loff_t length, int advice);

/* inode.c */
int sl_inodes_init(void);
void sl_inodes_exit(void);
struct inode *sl_inode_alloc(void);
struct file *sl_pseudo_file(const char *name, const struct file_operations *ops);

/* ioctl.c */
long sl_ioctl(struct file *filp, unsigned int command, unsigned long argument);

/* A command, whatever the version of its structure. */
#define SL_ANY_SIZE(command) ((command) & ~IOCSIZE_MASK)

static inline bool sl_ioctl_is(unsigned int command, unsigned int known)
{
	return SL_ANY_SIZE(command) == SL_ANY_SIZE(known);
}

/* fault.c */
vm_fault_t sl_vm_fault(struct vm_fault *vmf);
vm_fault_t sl_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last);
/* An error of the core, in words. */
const char *sl_cause(int err);

/* memory.c */
int sl_memory_init(void);
void sl_memory_exit(void);
void sl_memory_release(struct sl_device *device); /* its spare frame */

/* wait.c */
extern struct workqueue_struct *sl_timer_queue;

int sl_workers_init(void);
void sl_workers_flush(void);
void sl_workers_exit(void);

/* timers.c */
void sl_timers_init(struct sl_device *device);
void sl_timers_start(struct sl_device *device);
void sl_timers_exit(struct sl_device *device);
void sl_tick(struct sl_device *device);

/* vma.c: under i_mmap_rwsem, the VMAs that map any page in [@first, @end). */
struct vm_area_struct *sl_first_vma(struct sl_kspace *kspace, u32 first, u32 end);
struct vm_area_struct *sl_next_vma(struct vm_area_struct *vma, u32 first, u32 end);

#define sl_for_each_vma(vma, kspace, first, end) \
	for ((vma) = sl_first_vma(kspace, first, end); (vma); (vma) = sl_next_vma(vma, first, end))

/* Where the pages of @vma end. mremap() can grow a mapping past the limit. */
static inline u32 sl_vma_end(struct vm_area_struct *vma)
{
	return min_t(pgoff_t, vma->vm_pgoff + vma_pages(vma), SL_SPACE_PAGES);
}

/* mmu.c: collect the young bits of a range that is about to be unmapped. */
void sl_keep_young(struct sl_kspace *kspace, u32 first, u32 end);

/* pte.c */
#define SL_SCAN_PAGES 512 /* a good number for one walk */

enum sl_scan { SL_READ_YOUNG, SL_CLEAR_YOUNG, SL_READ_DIRTY };

/* Sets bit N of @found if any PTE of page @first + N has the bit, for N below @count. */
void sl_scan_ptes(struct sl_kspace *kspace, u32 first, u32 count, enum sl_scan scan,
		  unsigned long *found);

/* sysfs.c and debugfs.c */
extern const struct attribute_group *sl_sysfs_groups[];

void sl_debugfs_init(void);
void sl_debugfs_exit(void);
void sl_debugfs_add(struct sl_device *device);

#endif /* _SWAPLAB_H */
