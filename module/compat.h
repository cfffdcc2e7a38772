/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the kernels that swaplab builds for, from 6.1 on. */
#ifndef _SWAPLAB_COMPAT_H
#define _SWAPLAB_COMPAT_H

#include <linux/blkdev.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/version.h>

#undef pr_fmt
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#define SL_SINCE(major, minor) (LINUX_VERSION_CODE >= KERNEL_VERSION(major, minor, 0))

#if !SL_SINCE(6, 1)
#error "swaplab needs Linux 6.1 or later"
#endif

#define SL_HAVE_BPF                                                                         \
	(SL_SINCE(6, 12) && IS_ENABLED(CONFIG_BPF_SYSCALL) && IS_ENABLED(CONFIG_BPF_JIT) && \
	 IS_ENABLED(CONFIG_DEBUG_INFO_BTF_MODULES))

/* Whether a pin for writing is known to dirty its page: see mm/pin.c. */
#define SL_PINS_DIRTY SL_SINCE(6, 12)

/* Whether mmap() can extend a VMA that has a ->close(). */
#define SL_MERGES_WITH_CLOSE SL_SINCE(6, 4)

#if SL_SINCE(6, 3)
#include <linux/filelock.h>
#else
static inline void vm_flags_set(struct vm_area_struct *vma, vm_flags_t flags)
{
	vma->vm_flags |= flags;
}
#endif

/* Of a folio of one page. */
static inline int sl_mapcount(struct folio *folio)
{
#if SL_SINCE(6, 2)
	return folio_mapcount(folio);
#else
	return page_mapcount(&folio->page);
#endif
}

#if !SL_SINCE(6, 4)
static inline void vma_start_write(struct vm_area_struct *vma)
{
}
#endif

#if !SL_SINCE(6, 6)
static inline void release_fault_lock(struct vm_fault *vmf)
{
	mmap_read_unlock(vmf->vma->vm_mm);
}
#endif

/* False if its last reference has gone. The caller knows that ->release() has not ended. */
static inline bool sl_try_get_file(struct file *file)
{
#if SL_SINCE(6, 13)
	return file_ref_get(&file->f_ref);
#else
	return atomic_long_inc_not_zero(&file->f_count);
#endif
}

/* Without what the CPUs have yet to add, a small count could be far off. */
static inline unsigned long sl_mm_counter(struct mm_struct *mm, int member)
{
#if SL_SINCE(6, 2)
	return percpu_counter_sum_positive(&mm->rss_stat[member]);
#else
	return get_mm_counter(mm, member);
#endif
}

/* task_work_add(current, work, TWA_RESUME), which only some distributions export. */
static inline void sl_task_work_add(struct callback_head *work,
				    void (*func)(struct callback_head *))
{
	work->func = func;
	work->next = READ_ONCE(current->task_works);
	while (!try_cmpxchg(&current->task_works, &work->next, work))
		;
	set_thread_flag(TIF_NOTIFY_RESUME);
}

#define SL_MADV_GUARD_INSTALL 102 /* since 6.13 */

/* flock(LOCK_EX | LOCK_NB). It ends when the file is closed. */
static inline int sl_flock(struct file *file)
{
	struct file_lock lock;

	locks_init_lock(&lock);
	lock.fl_end = OFFSET_MAX;
#if SL_SINCE(6, 9)
	lock.c.flc_file = file;
	lock.c.flc_owner = file;
	lock.c.flc_flags = FL_FLOCK;
	lock.c.flc_type = F_WRLCK;
#else
	lock.fl_file = file;
	lock.fl_owner = file;
	lock.fl_flags = FL_FLOCK;
	lock.fl_type = F_WRLCK;
#endif
	return locks_lock_inode_wait(file_inode(file), &lock);
}

static inline ssize_t sl_write_iter(struct file *file, struct iov_iter *from, loff_t *offset,
				    rwf_t flags)
{
	ssize_t done;

	if (SL_SINCE(6, 8))
		return vfs_iter_write(file, from, offset, flags);
	file_start_write(file);
	done = vfs_iter_write(file, from, offset, flags);
	file_end_write(file);
	return done;
}

/* A block device that is open for exclusive reading and writing. */
struct sl_bdev {
	struct block_device *bdev;
	void *handle;
};

static inline int sl_bdev_open(struct sl_bdev *open, const char *path)
{
#if SL_SINCE(6, 9)
	open->handle = bdev_file_open_by_path(path, BLK_OPEN_READ | BLK_OPEN_WRITE, open, NULL);
	open->bdev = IS_ERR(open->handle) ? NULL : file_bdev(open->handle);
#elif SL_SINCE(6, 7)
	open->handle = bdev_open_by_path(path, BLK_OPEN_READ | BLK_OPEN_WRITE, open, NULL);
	open->bdev = IS_ERR(open->handle) ? NULL : ((struct bdev_handle *)open->handle)->bdev;
#elif SL_SINCE(6, 5)
	open->handle = blkdev_get_by_path(path, BLK_OPEN_READ | BLK_OPEN_WRITE, open, NULL);
	open->bdev = open->handle;
#else
	open->handle = blkdev_get_by_path(path, FMODE_READ | FMODE_WRITE | FMODE_EXCL, open);
	open->bdev = open->handle;
#endif
	return PTR_ERR_OR_ZERO(open->handle);
}

static inline void sl_bdev_close(struct sl_bdev *open)
{
#if SL_SINCE(6, 9)
	bdev_fput(open->handle);
#elif SL_SINCE(6, 7)
	bdev_release(open->handle);
#elif SL_SINCE(6, 5)
	blkdev_put(open->bdev, open);
#else
	blkdev_put(open->bdev, FMODE_READ | FMODE_WRITE | FMODE_EXCL);
#endif
}

#endif /* _SWAPLAB_COMPAT_H */
