/* SPDX-License-Identifier: GPL-2.0 */
/* A faster way through a trace, for a simulated pool with one space and no mechanism. */
#ifndef SWAPLAB_SHORTCUT_H
#define SWAPLAB_SHORTCUT_H

#include "soft.h"

struct shortcut {
	struct soft_space *space;
	bool exact; /* it stands in for a window of one page */
	u32 previous; /* the page of the last reference */
};

/* Whether only the policy and the size decide the counts, with tracking by bits or exact. */
bool settings_are_plain(const struct sl_settings *settings);

/* The pool has plain settings and no page yet. From now on all references come through here. */
void shortcut_begin(struct shortcut *shortcut, struct soft_space *space);
/* @next_uses is NULL unless the policy needs the future. Returns 0 or -errno. */
int shortcut_run(struct shortcut *shortcut, const u32 *refs, const u32 *next_uses, u32 count);

#endif /* SWAPLAB_SHORTCUT_H */
