// SPDX-License-Identifier: GPL-2.0
/* The life of a space in the kernel, whether an open file or a process has it. */
#include <linux/fadvise.h>
#include <linux/memcontrol.h>

#include "internal.h"

static int join_pool(struct sl_kpool *kpool, struct sl_kspace *kspace)
{
	u32 id;
	int err;

	/* A process that has private memory may still fork, unless it is being killed. */
	if (kpool->removed && (kpool->kills || !kspace->mm))
		return -ENODEV;
	if (kpool->nr_spaces == SWAPLAB_MAX_SPACES)
		return -EUSERS;
	/* Policies remember evicted pages by their space's id, so ids are not reused soon. */
	err = xa_alloc_cyclic(&kpool->spaces, &id, kspace, xa_limit_31b, &kpool->next_id,
			      SL_GFP_LOCKED);
	if (err < 0)
		return err;
	err = sl_space_init(&kspace->space, &kpool->pool, id);
	if (err)
		xa_erase(&kpool->spaces, id);
	else if (!kpool->nr_spaces++)
		sl_timers_start(kpool);
	return err;
}

static void free_kspace(struct sl_kspace *kspace)
{
	xa_destroy(&kspace->future);
	sl_origins_drop(kspace, 0, SL_SPACE_PAGES);
	mtree_destroy(&kspace->kinds);
	kvfree(kspace->space.keys);
	mem_cgroup_put(kspace->memcg);
	iput(kspace->inode);
	kfree(kspace);
}

/* For the private memory of @mm, whose VMAs are in @mapping, or for a file if both are NULL. */
struct sl_kspace *sl_kspace_create(struct sl_kpool *kpool, struct address_space *mapping,
				   const struct mm_struct *mm)
{
	struct inode *inode = sl_inode_alloc();
	struct sl_kspace *kspace;
	unsigned int tries = 0;
	int err;

	if (IS_ERR(inode))
		return ERR_CAST(inode);
	kspace = kzalloc(sizeof(*kspace), GFP_KERNEL_ACCOUNT);
	if (!kspace) {
		iput(inode);
		return ERR_PTR(-ENOMEM);
	}
	kspace->inode = inode;
	kspace->mapping = mapping ?: inode->i_mapping;
	kspace->mm = mm;
	kspace->anchor = SL_NO_ANCHOR;
	kspace->memcg = get_mem_cgroup_from_mm(current->mm);
	sl_kspace_name(kspace);
	INIT_LIST_HEAD(&kspace->relatives);
	INIT_LIST_HEAD(&kspace->housemates);
	xa_init_flags(&kspace->future, XA_FLAGS_ACCOUNT);
	xa_init_flags(&kspace->origins, XA_FLAGS_ACCOUNT);
	mt_init_flags(&kspace->kinds, MT_FLAGS_USE_RCU);

	do {
		sl_lock(&kpool->pool);
		err = join_pool(kpool, kspace);
		sl_unlock(&kpool->pool);
	} while (err == -ENOMEM && sl_make_room(tries++));
	if (!err)
		return kspace;
	free_kspace(kspace);
	return ERR_PTR(err);
}

/* Frees pages that no relative shares. Sleeps. */
void sl_kspace_free(struct sl_kspace *kspace, u32 first, u32 end)
{
	struct sl_space *space = &kspace->space;

	if (!sl_records_events(space->pool)) {
		sl_discard(space, first, end);
		return;
	}
	for (; sl_map_next(space, &first, end, false); first++) {
		bool used;

		sl_record_promise(space->pool, 1);
		sl_wait_for_page(space, first);
		used = sl_is_used(space, first);
		sl_discard(space, first, first + 1);
		sl_record_event(space, first, used ? SWAPLAB_EVENT_FREE : 0);
	}
}

/* Sleeps. */
int sl_kspace_rename(struct sl_kspace *kspace, u32 page, u32 to_page)
{
	struct sl_space *space = &kspace->space;
	bool moved;
	int err;

	sl_record_promise(space->pool, 2);
	sl_wait_for_page(space, page);
	err = sl_rename(space, page, space, to_page);
	if (!err)
		sl_map_set(space, page, NULL);
	moved = !err && sl_is_used(space, to_page);
	sl_record_event(space, page, moved ? SWAPLAB_EVENT_MOVE : 0);
	sl_record_event(space, to_page, moved ? SWAPLAB_EVENT_TARGET : 0);
	return err;
}

/* Nothing maps it any more. Sleeps. */
void sl_kspace_destroy(struct sl_kspace *kspace)
{
	struct sl_kpool *kpool = sl_kpool_of(kspace->space.pool);

	sl_kspace_free(kspace, 0, SL_SPACE_PAGES);
	sl_space_exit(&kspace->space);
	list_del(&kspace->housemates);
	xa_erase(&kpool->spaces, kspace->space.id);
	kpool->nr_spaces--;
	free_kspace(kspace);
}

/* Sleeps. */
void sl_kspace_discard(struct sl_kspace *kspace, u32 first, u32 end)
{
	struct sl_pool *pool = kspace->space.pool;

	/* One unmap for all, and not one for each frame. A window has left few mapped. */
	if (first < end && !pool->window_size)
		sl_unmap(kspace, first, end - first);
	/* Mere references have no way to say that a frame was freed. */
	if (pool->recorded && !sl_records_events(pool))
		sl_wipe(&kspace->space, first, end);
	else
		sl_kspace_free(kspace, first, end);
}

int sl_check_mapping(struct sl_kpool *kpool, struct vm_area_struct *vma)
{
	if (!(vma->vm_flags & VM_MAYSHARE)) {
		dev_notice_ratelimited(kpool->dev,
				       "%s: writes to a MAP_PRIVATE mapping would leave the pool; use MAP_SHARED\n",
				       current->comm);
		return -EINVAL;
	}
	if (vma->vm_pgoff > SL_SPACE_PAGES || vma_pages(vma) > SL_SPACE_PAGES - vma->vm_pgoff) {
		dev_notice_ratelimited(kpool->dev,
				       "%s: %lu pages at page %lu end past the limit of a space, 1 TiB\n",
				       current->comm, vma_pages(vma), vma->vm_pgoff);
		return -EINVAL;
	}
	return 0;
}

/* For posix_fadvise(), and madvise(MADV_WILLNEED), which comes without the mmap lock. */
int sl_advise(struct sl_kspace *kspace, loff_t offset, loff_t length, int advice)
{
	u64 end = length ? min((u64)offset + length, SWAPLAB_SPACE_BYTES) : SWAPLAB_SPACE_BYTES;
	struct sl_pool *pool = kspace->space.pool;
	int err = 0;

	if (offset < 0 || length < 0 || advice < POSIX_FADV_NORMAL || advice > POSIX_FADV_NOREUSE)
		return -EINVAL;
	if (advice != POSIX_FADV_WILLNEED || offset >= end)
		return 0;

	sl_lock(pool);
	if (!pool->recorded)
		err = sl_request(&kspace->space, offset >> PAGE_SHIFT,
				 DIV_ROUND_UP(end, PAGE_SIZE));
	sl_unlock(pool);
	return err;
}

u64 swaplab_next_use(struct swaplab_frame *view)
{
	struct sl_frame *frame = sl_frame_of(view);
	void *entry = xa_load(&sl_kspace_of(frame->space)->future, sl_page(frame));

	return entry ? xa_to_value(entry) : SWAPLAB_NEVER;
}
