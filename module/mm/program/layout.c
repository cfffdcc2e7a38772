// SPDX-License-Identifier: GPL-2.0
/*
 * Which pages of its space a process has at which addresses. A space is 1 TiB, so the
 * *home* of an address is that address modulo 1 TiB. Neighbours at home have adjoining
 * pages, which lets the kernel merge their VMAs as it would anonymous ones. A mapping whose
 * home is taken is *displaced* to another place.
 *
 * The VMAs are the only record of this. A page that no VMA of the process has is free, unless
 * it is promised to the next. Whatever a free page still holds is dropped before it is mapped.
 */
#include "program.h"

static u32 home_of(unsigned long address)
{
	return (address >> PAGE_SHIFT) % SL_SPACE_PAGES;
}

/* Narrows [*@first, *@end) to its first run of free pages. False if it has none. */
static bool find_free(struct sl_kspace *kspace, u32 *first, u32 *end)
{
	struct vm_area_struct *vma;
	u32 page = *first;

	if (*first >= *end)
		return false;
	i_mmap_lock_read(kspace->mapping);
	sl_for_each_vma(vma, kspace, *first, *end) {
		if (vma->vm_pgoff > page) {
			*end = vma->vm_pgoff;
			break;
		}
		page = max(page, sl_vma_end(vma));
	}
	i_mmap_unlock_read(kspace->mapping);
	*first = page;
	return *first < *end;
}

/* Whether the pages exist, and no VMA but @except has any of them. */
static bool is_free(struct sl_process *process, long first, long count,
		    struct vm_area_struct *except)
{
	struct sl_kspace *kspace = process->kspace;
	struct vm_area_struct *vma;

	if (first < 0 || first + count > SL_SPACE_PAGES ||
	    (first < process->promised.end && process->promised.first < first + count))
		return false;
	i_mmap_lock_read(kspace->mapping);
	sl_for_each_vma(vma, kspace, first, first + count)
		if (vma != except)
			break;
	i_mmap_unlock_read(kspace->mapping);
	return !vma;
}

bool sl_overlaps_another(struct sl_process *process, struct vm_area_struct *vma)
{
	return !is_free(process, vma->vm_pgoff, vma_pages(vma), vma);
}

/* Well inside the longest free run, so that it can get neighbours on both sides. */
static long find_roomiest(struct sl_process *process, u32 count)
{
	const struct sl_run sides[] = { { 0, process->promised.first },
					{ process->promised.end, SL_SPACE_PAGES } };
	u32 best = 0, longest = 0;

	for (size_t i = 0; i < ARRAY_SIZE(sides); i++) {
		for (struct sl_run run = sides[i]; find_free(process->kspace, &run.first, &run.end);
		     run = (struct sl_run){ run.end, sides[i].end }) {
			if (run.end - run.first > longest) {
				best = run.first;
				longest = run.end - run.first;
			}
		}
	}
	return longest < count ? -EFBIG : (long)best + (longest - count) / 4;
}

/* The first of some free pages for a range of addresses, or -EFBIG. */
long sl_find_place(struct sl_process *process, unsigned long start, unsigned long end)
{
	struct vm_area_struct *below = vma_lookup(process->mm, start - 1);
	struct vm_area_struct *above = vma_lookup(process->mm, end);
	long count = (end - start) >> PAGE_SHIFT;
	const long choices[] = {
		sl_owns(process, below) ? (long)sl_page_at(below, start) : -1,
		sl_owns(process, above) ? (long)sl_page_at(above, end) - count : -1,
		home_of(start),
	};
	long first = -EFBIG;

	if (count > SL_MAX_MAPPING)
		return first;
	for (size_t i = 0; i < ARRAY_SIZE(choices) && first < 0; i++)
		if (is_free(process, choices[i], count, NULL))
			first = choices[i];
	if (first < 0)
		first = find_roomiest(process, count);
	if (first >= 0 && first != home_of(start))
		WRITE_ONCE(process->displaced, true);
	return first;
}

/* Pages that are still @mapped keep their origins and their kind. */
void sl_free_pages(struct sl_process *process, u32 first, u32 end, bool mapped)
{
	struct sl_kspace *kspace = process->kspace;

	mmap_assert_locked(process->mm);
	sl_lock(kspace->space.pool);
	if (!mapped && kspace->anchor >= first && kspace->anchor < end)
		kspace->anchor = SL_NO_ANCHOR;
	sl_end_loans(kspace, first, end);
	sl_kspace_free(kspace, first, end);
	sl_unlock(kspace->space.pool);
	if (mapped)
		return;
	sl_origins_drop(kspace, first, end);
	sl_set_kind(process, first, end, SWAPLAB_KIND_HEAP);
}

/* After VMAs have gone from these addresses. Nothing says any more which pages they had. */
void sl_free_unmapped(struct sl_process *process, unsigned long start, unsigned long end)
{
	unsigned long stop = home_of(start) + ((end - start) >> PAGE_SHIFT);
	u32 first = home_of(start), run_end;

	if (READ_ONCE(process->displaced) || stop > SL_SPACE_PAGES) {
		first = 0;
		stop = SL_SPACE_PAGES;
	}
	for (run_end = stop; find_free(process->kspace, &first, &run_end); run_end = stop) {
		sl_free_pages(process, first, run_end, false);
		first = run_end;
	}
}

/* The VMAs that have the pages are write-locked. */
int sl_unshare_pages(struct sl_process *process, u32 first, u32 end)
{
	struct sl_pool *pool = process->kspace->space.pool;
	unsigned int tries = 0;
	int err;

	do {
		sl_lock(pool);
		err = sl_unshare(process->kspace, first, end);
		sl_unlock(pool);
	} while (err == -ENOMEM && sl_make_room(tries++));
	return err;
}

/* Only a recording tells the kinds apart. */
int sl_set_kind(struct sl_process *process, u32 first, u32 end, enum swaplab_kind kind)
{
	struct sl_kspace *kspace = process->kspace;

	if (!READ_ONCE(kspace->space.pool->recorded) || first >= end)
		return 0;
	return mtree_store_range(&kspace->kinds, first, end - 1,
				 kind == SWAPLAB_KIND_HEAP ? NULL : xa_mk_value(kind),
				 GFP_KERNEL_ACCOUNT);
}

enum swaplab_kind sl_kind_at(struct sl_process *process, u32 page)
{
	return xa_to_value(mtree_load(&process->kspace->kinds, page));
}

int sl_copy_kinds(struct sl_process *child, struct sl_process *parent)
{
	for (unsigned long page = 0; page < SL_SPACE_PAGES;) {
		MA_STATE(state, &parent->kspace->kinds, page, page);
		void *kind;
		int err;

		rcu_read_lock();
		kind = mas_find(&state, SL_SPACE_PAGES - 1);
		rcu_read_unlock();
		if (!kind)
			break;
		page = state.last + 1;
		err = sl_set_kind(child, state.index, page, xa_to_value(kind));
		if (err)
			return err;
	}
	return 0;
}
