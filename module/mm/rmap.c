// SPDX-License-Identifier: GPL-2.0
/*
 * The reverse map: from a page of a space to the VMAs that map it, and so to its
 * PTEs. The kernel's own functions for i_mmap are not exported, so they are made
 * again from the same template.
 */
#include <linux/interval_tree_generic.h>

#include "internal.h"

static unsigned long first_page(struct vm_area_struct *vma)
{
	return vma->vm_pgoff;
}

static unsigned long last_page(struct vm_area_struct *vma)
{
	return vma->vm_pgoff + vma_pages(vma) - 1;
}

INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     first_page, last_page, static, sl_i_mmap)

/* The tree has the VMAs of the space's relatives too. */
struct vm_area_struct *sl_next_vma(struct vm_area_struct *vma, struct sl_kspace *kspace, u32 first,
				   u32 end, bool relatives)
{
	i_mmap_assert_locked(kspace->mapping);
	do {
		vma = vma ? sl_i_mmap_iter_next(vma, first, end - 1) :
			    sl_i_mmap_iter_first(&kspace->mapping->i_mmap, first, end - 1);
	} while (vma && vma->vm_private_data != kspace && !(relatives && vma->vm_private_data));
	return vma;
}

void sl_set_first_page(struct vm_area_struct *vma, u32 first)
{
	struct address_space *mapping = vma->vm_file->f_mapping;

	mmap_assert_write_locked(vma->vm_mm);
	i_mmap_lock_write(mapping);
	sl_i_mmap_remove(vma, &mapping->i_mmap);
	vma->vm_pgoff = first;
	sl_i_mmap_insert(vma, &mapping->i_mmap);
	i_mmap_unlock_write(mapping);
}

void sl_read_ptes(const struct sl_walk *walk, enum sl_scan scan)
{
	struct sl_kspace *kspace = walk->kspace;
	struct vm_area_struct *vma;

	sl_assert_locked(kspace->space.pool);
	i_mmap_lock_read(kspace->mapping);
	sl_for_each_mapper(vma, kspace, walk->first, walk->first + walk->count)
		sl_scan_vma(vma, walk, scan);
	i_mmap_unlock_read(kspace->mapping);
}

bool sl_page_is_locked(struct sl_kspace *kspace, u32 page)
{
	struct vm_area_struct *vma;

	i_mmap_lock_read(kspace->mapping);
	sl_for_each_mapper(vma, kspace, page, page + 1) {
		struct sl_kspace *mapper = vma->vm_private_data;

		if (READ_ONCE(vma->vm_flags) & VM_LOCKED &&
		    (mapper == kspace || sl_lender(mapper, page) == kspace))
			break;
	}
	i_mmap_unlock_read(kspace->mapping);
	return vma;
}

void sl_keep_young(struct sl_kspace *kspace, u32 first, u32 end)
{
	while (sl_map_next(&kspace->space, &first, end, true)) {
		u32 count = min_t(u32, end - first, SL_SCAN_PAGES), bit;
		DECLARE_BITMAP(young, SL_SCAN_PAGES) = {};

		sl_read_ptes(&(struct sl_walk){ kspace, first, count, NULL, young }, SL_READ_YOUNG);
		for_each_set_bit(bit, young, count)
			sl_found_young(sl_lookup(&kspace->space, first + bit));
		first += count;
	}
}
