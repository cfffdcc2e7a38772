// SPDX-License-Identifier: GPL-2.0
/*
 * Copy on write, between the processes of a program.
 *
 * To the core a page always belongs to one space. So fork() leaves each page with the
 * parent, and puts a loan into the child's map, which names the lender. A read of a loan
 * is a reference to the lender's page, and maps its frame read-only. A write makes a copy:
 *
 *	               fork()                 parent writes
 *	parent:  page  ------>  page <--.     ------------->   copy
 *	child:                  loan ---'                      page
 *
 * As in Linux, the writer gets the copy. A lender that writes or frees a page first gives
 * it away, to one of its borrowers. A page has the same number for all who share it.
 *
 * Two hints spare a miss the search through all relatives. The lender's map has a mark on each
 * page that may be lent, and a frame has SL_BORROWED once a borrower has faulted on it.
 *
 * Most of this sleeps. Whoever works on a shared page therefore claims its number first,
 * and meanwhile no relative touches its entry for that page, or ends.
 */
#include <linux/highmem.h>
#include <linux/pagemap.h>

#include "internal.h"

struct claim {
	struct list_head link;
	u32 family, page;
};

static bool is_claimed(struct sl_kspace *kspace, u32 page)
{
	struct claim *claim;

	list_for_each_entry(claim, &sl_kpool_of(kspace->space.pool)->claims, link)
		if (claim->page == page && claim->family == kspace->family)
			return true;
	return false;
}

static void begin_claim(struct claim *claim, struct sl_kspace *kspace, u32 page)
{
	while (is_claimed(kspace, page))
		sl_wait_idle(kspace->space.pool);
	claim->family = kspace->family;
	claim->page = page;
	list_add(&claim->link, &sl_kpool_of(kspace->space.pool)->claims);
}

static void end_claim(struct claim *claim, struct sl_kspace *kspace)
{
	list_del(&claim->link);
	sl_wake(kspace->space.pool);
}

/* With no @lender the entry becomes empty. Only where there is none can this fail. */
static int set_loan(struct sl_kspace *kspace, u32 page, struct sl_kspace *lender)
{
	void *entry = lender ? (void *)((unsigned long)lender | SL_LOAN) : SL_EMPTY_ENTRY;
	struct sl_kspace *old = sl_lender(kspace, page);
	int err = sl_map_set(&kspace->space, page, entry);

	if (err)
		return err;
	if (old) {
		old->lent--;
		kspace->loans--;
	}
	if (lender) {
		sl_map_mark(&lender->space, page, true);
		lender->lent++;
		kspace->loans++;
	}
	return 0;
}

static struct sl_kspace *find_borrower(struct sl_kspace *lender, u32 page)
{
	struct sl_kspace *relative;

	if (!lender->lent || !sl_map_is_marked(&lender->space, page))
		return NULL;
	list_for_each_entry(relative, &lender->relatives, relatives)
		if (sl_lender(relative, page) == lender)
			return relative;
	sl_map_mark(&lender->space, page, false);
	return NULL;
}

bool sl_is_shared(struct sl_kspace *kspace, u32 page)
{
	return sl_lender(kspace, page) || find_borrower(kspace, page);
}

/* A borrower becomes the lender of a claimed page, and @owner one of its borrowers. */
static void give_away(struct sl_kspace *owner, u32 page)
{
	struct sl_kspace *heir = find_borrower(owner, page), *relative;

	if (!heir)
		return;
	sl_record_promise(owner->space.pool, 2);
	sl_wait_for_page(&owner->space, page);

	set_loan(heir, page, NULL);
	WARN_ON_ONCE(sl_rename(&owner->space, page, &heir->space, page));
	list_for_each_entry(relative, &owner->relatives, relatives)
		if (sl_lender(relative, page) == owner)
			set_loan(relative, page, heir);
	set_loan(owner, page, heir);

	sl_record_event(&owner->space, page, SWAPLAB_EVENT_MOVE);
	sl_record_event(&heir->space, page, SWAPLAB_EVENT_TARGET);
}

/* No eviction would look for a PTE that outlasted its loan. */
static void drop_loan(struct sl_kspace *borrower, u32 page)
{
	struct sl_frame *frame = sl_lookup(&sl_lender(borrower, page)->space, page);

	if (frame && frame->flags & SL_BORROWED && !(frame->flags & SL_READING)) {
		/* With the lock, no PTE is on its way in. */
		folio_lock(frame->folio);
		if (sl_has_pte(borrower, frame)) {
			sl_keep_young(borrower, page, page + 1);
			sl_unmap(borrower, page, 1);
		}
		folio_unlock(frame->folio);
	}
	set_loan(borrower, page, NULL);
}

/* A reference to the lender's page, on behalf of a borrower. */
static int read_loan(struct sl_fault *fault, struct sl_kspace *lender)
{
	struct sl_fault read = *fault;
	int err;

	read.space = &lender->space;
	read.write = false;
	read.borrowed = true;
	err = sl_reference(&read);
	if (!err)
		read.frame->flags |= SL_WAS_SHARED | SL_BORROWED;
	fault->frame = read.frame;
	fault->outcome = read.outcome;
	return err;
}

/* The copy's miss may evict the original, so the content waits in @buffer. */
static int copy_loan(struct sl_fault *fault, struct sl_kspace *lender, struct page *buffer)
{
	struct sl_kspace *kspace = sl_kspace_of(fault->space);
	int err = read_loan(fault, lender);

	if (err)
		return err;
	sl_found_young(fault->frame);
	copy_highpage(buffer, folio_page(fault->frame->folio, 0));
	drop_loan(kspace, fault->page);

	err = sl_reference(fault);
	if (err) {
		if (sl_lookup(fault->space, fault->page) || set_loan(kspace, fault->page, lender))
			sl_kill(fault->space, "because a page could not be copied");
		return err;
	}
	copy_highpage(folio_page(fault->frame->folio, 0), buffer);
	flush_dcache_folio(fault->frame->folio);
	fault->frame->flags |= SL_UNSAVED;
	return 0;
}

/* A write to a claimed page that is shared. */
static int copy_on_write(struct sl_fault *fault)
{
	struct sl_kspace *kspace = sl_kspace_of(fault->space);
	struct page *buffer = alloc_page(SL_GFP_LOCKED);
	int err;

	if (!buffer)
		return -ENOMEM;
	give_away(kspace, fault->page);
	err = copy_loan(fault, sl_lender(kspace, fault->page), buffer);
	__free_page(buffer);
	return err;
}

int sl_cow_fault(struct sl_fault *fault)
{
	struct sl_kspace *kspace = sl_kspace_of(fault->space), *lender;
	struct claim claim;
	int err;

	while (is_claimed(kspace, fault->page))
		if (sl_wait(fault->space->pool, true))
			return -EINTR;
	/* Only its own fork() can make it shared, and that waits for this fault. */
	if (!sl_is_shared(kspace, fault->page))
		return sl_reference(fault);

	begin_claim(&claim, kspace, fault->page);
	lender = sl_lender(kspace, fault->page);
	if (fault->write)
		err = copy_on_write(fault);
	else
		err = lender ? read_loan(fault, lender) : sl_reference(fault);
	end_claim(&claim, kspace);
	return err;
}

/*
 * Writes are about to reach a page that is no longer shared. A pipe may still have it from a
 * relative, and must not see them. Returns false if so: the frame then has other memory, or has
 * yet to get it. The caller has @references to the folio.
 */
bool sl_make_exclusive(struct sl_frame *frame, int references)
{
	bool held;

	if (!(frame->flags & SL_WAS_SHARED))
		return true;
	held = sl_outside_references(frame->folio) > references &&
	       !folio_maybe_dma_pinned(frame->folio);
	if (!held || (!(frame->flags & SL_BUSY) && !sl_memory_replace(frame)))
		frame->flags &= ~(SL_WAS_SHARED | SL_BORROWED);
	return !held;
}

static int make_page_exclusive(struct sl_kspace *kspace, u32 page)
{
	struct sl_frame *frame;

	sl_wait_for_page(&kspace->space, page);
	frame = sl_lookup(&kspace->space, page);
	if (!frame || sl_make_exclusive(frame, 0))
		return 0;
	return frame->flags & SL_WAS_SHARED ? -ENOMEM : 0;
}

/* Copies each page of a range that a write would copy. The process cannot fork meanwhile. */
int sl_unshare(struct sl_kspace *kspace, u32 first, u32 end)
{
	int err = 0;

	for (; !err && sl_map_next(&kspace->space, &first, end, false); first++) {
		struct sl_fault fault = { .space = &kspace->space, .page = first, .write = true };
		struct claim claim;

		begin_claim(&claim, kspace, first);
		if (sl_is_shared(kspace, first))
			err = copy_on_write(&fault);
		else
			err = make_page_exclusive(kspace, first);
		end_claim(&claim, kspace);
		err = sl_relax() ? -EINTR : err;
	}
	return err;
}

/* A device writes to a pinned page with no fault, so the child cannot share it. */
static int lend_page(struct sl_kspace *child, struct sl_kspace *parent, u32 page)
{
	struct sl_frame *frame = sl_lookup(&parent->space, page);
	struct sl_kspace *lender = sl_lender(parent, page);
	int err = 0;

	if (!lender && !sl_is_used(&parent->space, page))
		return 0;
	if (frame)
		frame->flags |= SL_WAS_SHARED;
	if (!sl_map_get(&child->space, page))
		err = set_loan(child, page, lender ?: parent);
	if (!err && frame && !(frame->flags & SL_READING) && folio_maybe_dma_pinned(frame->folio))
		err = sl_unshare(child, page, page + 1);
	return err;
}

/*
 * For fork(), which keeps the parent from faulting. Its PTEs may be writable, so they
 * go. After -ENOMEM the call can be repeated.
 */
int sl_lend(struct sl_kspace *child, struct sl_kspace *parent, u32 first, u32 end)
{
	int err = 0;

	if (!sl_map_next(&parent->space, &first, end, false))
		return 0;
	sl_keep_young(parent, first, end);
	sl_unmap(parent, first, end - first);
	for (; !err && sl_map_next(&parent->space, &first, end, false); first++)
		err = sl_relax() ? -EINTR : lend_page(child, parent, first);
	return err;
}

/*
 * The process is about to free a range, and cannot fork meanwhile. What it has lent goes
 * to its borrowers, and what it has borrowed is forgotten.
 */
void sl_end_loans(struct sl_kspace *kspace, u32 first, u32 end)
{
	for (; !list_empty(&kspace->relatives) && sl_map_next(&kspace->space, &first, end, false);
	     first++) {
		struct claim claim;

		begin_claim(&claim, kspace, first);
		give_away(kspace, first);
		if (sl_lender(kspace, first))
			drop_loan(kspace, first);
		end_claim(&claim, kspace);
		sl_relax();
	}
}
