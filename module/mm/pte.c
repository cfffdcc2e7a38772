// SPDX-License-Identifier: GPL-2.0
/*
 * The only file that touches page tables. The kernel exports no walker, so this
 * is a small one, under the same locks as the reverse map's: i_mmap_rwsem keeps
 * a VMA and its upper tables, and the page table lock keeps the PTEs.
 */
#include "internal.h"

#ifdef CONFIG_X86_64
/* Atomically, or a dirty bit that another CPU sets meanwhile could be lost. */
static bool clear_young(pte_t *pte)
{
	return test_and_clear_bit(_PAGE_BIT_ACCESSED, (unsigned long *)&pte->pte);
}
#elif defined(CONFIG_ARM64) && defined(CONFIG_ARM64_4K_PAGES)
/* A CPU that cannot set the bit itself takes a fault, in which the kernel does. */
static bool clear_young(pte_t *pte)
{
	return test_and_clear_bit(__ffs(PTE_AF), (unsigned long *)&pte->pte);
}
#else
#error "swaplab knows the page tables of x86-64, and of arm64 with 4K pages, only"
#endif

static pmd_t *find_pmd(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;
	pud_t *pud;

	if (!pgd_present(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, address);
	if (!p4d_present(READ_ONCE(*p4d)))
		return NULL;
	pud = pud_offset(p4d, address);
	if (!pud_present(READ_ONCE(*pud)))
		return NULL;
	return pmd_offset(pud, address);
}

static bool has_bit(pte_t *pte, const struct sl_kspace *owner, enum sl_scan scan)
{
	pte_t value = ptep_get(pte);

	if (!pte_present(value))
		return false;
	/* It may map the page of a relative. */
	if (owner && !list_empty(&owner->relatives) &&
	    page_folio(pte_page(value))->mapping != owner->inode->i_mapping)
		return false;
	if (scan == SL_READ_PRESENT)
		return true;
	if (scan == SL_READ_DIRTY)
		return pte_dirty(value);
	return pte_young(value) && (scan == SL_READ_YOUNG || clear_young(pte));
}

static unsigned long next_wanted(const struct sl_walk *walk, unsigned long bit, unsigned long end)
{
	return walk->wanted ? find_next_bit(walk->wanted, end, bit) : bit;
}

/*
 * [@address, @end) lies in one table, and starts at @first of the walk's bits. Returns
 * whether any was found. An empty table may be freed at any time: RCU keeps its lock alive, and
 * the second look at the PMD tells whether it is still the table.
 */
static bool scan_table(struct mm_struct *mm, unsigned long address, unsigned long end,
		       const struct sl_walk *walk, unsigned long first, enum sl_scan scan)
{
	unsigned long stop = first + ((end - address) >> PAGE_SHIFT), bit;
	pmd_t *pmd = find_pmd(mm, address), seen;
	bool any = false;
	spinlock_t *lock; /* the table's */

	if (!pmd)
		return false;
	seen = READ_ONCE(*pmd);
	if (!pmd_present(seen) || pmd_leaf(seen))
		return false;
	lock = pte_lockptr(mm, &seen);
	spin_lock(lock);
	if (pmd_same(seen, READ_ONCE(*pmd))) {
		pte_t *pte = pte_offset_kernel(&seen, address);

		for (bit = first; (bit = next_wanted(walk, bit, stop)) < stop; bit++) {
			if (has_bit(pte + bit - first, walk->owner, scan)) {
				__set_bit(bit, walk->found);
				any = true;
			}
		}
	}
	spin_unlock(lock);
	return any;
}

bool sl_scan_vma(struct vm_area_struct *vma, const struct sl_walk *walk, enum sl_scan scan)
{
	u32 first = walk->first, count = walk->count;
	pgoff_t page = max_t(pgoff_t, first, vma->vm_pgoff);
	unsigned long address = vma->vm_start + ((page - vma->vm_pgoff) << PAGE_SHIFT);
	unsigned long end = min(vma->vm_end, address + ((first + count - page) << PAGE_SHIFT));
	bool any = false;

	while (address < end) {
		unsigned long next = pmd_addr_end(address, end);

		rcu_read_lock();
		any |= scan_table(vma->vm_mm, address, next, walk, page - first, scan);
		rcu_read_unlock();
		page += (next - address) >> PAGE_SHIFT;
		address = next;
	}
	return any;
}
