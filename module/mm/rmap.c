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

/* The tree has the VMAs of the space's housemates too. */
struct vm_area_struct *sl_next_vma(struct vm_area_struct *vma, struct sl_kspace *kspace,
				   pgoff_t first, pgoff_t end)
{
	i_mmap_assert_locked(kspace->mapping);
	do {
		vma = vma ? sl_i_mmap_iter_next(vma, first, end - 1) :
			    sl_i_mmap_iter_first(&kspace->mapping->i_mmap, first, end - 1);
	} while (vma && vma->vm_private_data != kspace);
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

/* A VMA that fork() could not copy has kept the parent's file, and would be left behind. */
static bool has_foreign_vma(struct file *filp)
{
	struct vm_area_struct *vma = sl_i_mmap_iter_first(&filp->f_mapping->i_mmap, 0, ULONG_MAX);

	while (vma && (vma->vm_file != filp || vma->vm_mm == current->mm))
		vma = sl_i_mmap_iter_next(vma, 0, ULONG_MAX);
	return vma;
}

/* Only the process and the holder of the pool's lock could come upon a VMA that is in no tree. */
bool sl_move_vmas(struct file *filp, struct address_space *to)
{
	VMA_ITERATOR(vmi, current->mm, 0);
	struct address_space *from = filp->f_mapping;
	struct vm_area_struct *vma;
	bool foreign;

	mmap_assert_write_locked(current->mm);
	i_mmap_lock_read(from);
	foreign = has_foreign_vma(filp);
	i_mmap_unlock_read(from);
	if (foreign)
		return false;

	for_each_vma(vmi, vma) {
		if (vma->vm_file != filp)
			continue;
		i_mmap_lock_write(from);
		mapping_unmap_writable(from);
		sl_i_mmap_remove(vma, &from->i_mmap);
		i_mmap_unlock_write(from);

		i_mmap_lock_write(to);
		mapping_allow_writable(to);
		sl_i_mmap_insert(vma, &to->i_mmap);
		i_mmap_unlock_write(to);
	}
	filp->f_mapping = to;
	return true;
}

/* As sl_scan_vma(), over all VMAs of one space. */
static bool scan_space(struct sl_kspace *mapper, const struct sl_walk *walk, enum sl_scan scan)
{
	struct vm_area_struct *vma;
	bool any = false;

	sl_assert_locked(mapper->space.pool);
	i_mmap_lock_read(mapper->mapping);
	sl_for_each_vma(vma, mapper, walk->first, walk->first + walk->count)
		any |= sl_scan_vma(vma, walk, scan);
	i_mmap_unlock_read(mapper->mapping);
	return any;
}

bool sl_has_pte(struct sl_kspace *mapper, struct sl_frame *frame)
{
	unsigned long found = 0;
	const struct sl_walk walk = sl_walk_of(frame, &found);

	return scan_space(mapper, &walk, SL_READ_PRESENT);
}

bool sl_any_pte(struct sl_frame *frame, enum sl_scan scan)
{
	unsigned long found = 0;
	const struct sl_walk walk = sl_walk_of(frame, &found);
	struct sl_kspace *mapper;

	if (!folio_mapped(frame->folio))
		return false;
	sl_for_each_mapper(mapper, &walk)
		if (scan_space(mapper, &walk, scan))
			return true;
	return false;
}

static bool has_locked(struct sl_kspace *mapper, u32 page)
{
	struct vm_area_struct *vma;

	i_mmap_lock_read(mapper->mapping);
	sl_for_each_vma(vma, mapper, page, page + 1)
		if (READ_ONCE(vma->vm_flags) & VM_LOCKED)
			break;
	i_mmap_unlock_read(mapper->mapping);
	return vma;
}

bool sl_page_is_locked(struct sl_frame *frame)
{
	const struct sl_walk walk = sl_walk_of(frame, NULL);
	struct sl_kspace *mapper;

	sl_for_each_mapper(mapper, &walk)
		if ((mapper == walk.owner || sl_lender(mapper, walk.first) == walk.owner) &&
		    has_locked(mapper, walk.first))
			return true;
	return false;
}

void sl_keep_young(struct sl_kspace *kspace, u32 first, u32 end)
{
	while (sl_map_next(&kspace->space, &first, end, !kspace->loans)) {
		u32 count = min_t(u32, end - first, SL_SCAN_PAGES), bit;
		DECLARE_BITMAP(young, SL_SCAN_PAGES) = {};
		const struct sl_walk walk = { .first = first, .count = count, .found = young };

		scan_space(kspace, &walk, SL_READ_YOUNG);
		for_each_set_bit(bit, young, count) {
			struct sl_kspace *owner = sl_lender(kspace, first + bit) ?: kspace;
			struct sl_frame *frame = sl_lookup(&owner->space, first + bit);

			/* A page that is being given away is neither a loan nor its own. */
			if (frame)
				sl_found_young(frame);
		}
		first += count;
	}
}
