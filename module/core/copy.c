// SPDX-License-Identifier: GPL-2.0
/*
 * One space gets a copy of another's pages, for fork(). Dirty pages are written,
 * and then the two share every slot until one of them writes that page again. So
 * the copy starts with no frame, and a frame never has more than one space.
 */
#include "internal.h"

/* Bring the store up to date with a page. */
static int save_page(struct sl_space *space, u32 page)
{
	struct sl_frame *frame;
	bool tried = false;

	while ((frame = sl_lookup(space, page))) {
		if (frame->flags & (SL_WRITING | SL_LEAVING)) {
			if (sl_wait(space->pool, true))
				return -EINTR;
		} else if (tried) {
			return frame->flags & SL_UNSAVED ? space->pool->write_error ?: -EIO : 0;
		} else if (swaplab_dirty(&frame->view)) {
			sl_save(frame);
			tried = true;
		} else {
			break;
		}
	}
	return 0;
}

static int share_page(struct sl_space *to, struct sl_space *from, u32 page)
{
	void *entry = sl_map_get(from, page);
	u32 slot = sl_entry_is_frame(entry) ? ((struct sl_frame *)entry)->slot :
					      sl_entry_slot(entry);
	int err;

	/* @to has the page already if two mappings have it. */
	if (slot == SL_NO_SLOT || sl_map_get(to, page))
		return 0;
	err = sl_store_unalias(to->pool, slot) ?: sl_ids_share(&to->pool->slots, slot);
	if (err)
		return err;
	to->stored++;
	err = sl_map_set(to, page, sl_entry(slot, 0));
	if (err)
		sl_free_slot(to, slot);
	return err;
}

/* The caller keeps the program from storing to the range meanwhile. */
int sl_copy(struct sl_space *to, struct sl_space *from, u32 first, u32 end)
{
	int err = 0;

	for (; !err && sl_map_next(from, &first, end, false); first++)
		err = sl_relax() ? -EINTR : save_page(from, first) ?: share_page(to, from, first);
	return err;
}
