/* SPDX-License-Identifier: GPL-2.0 */
/* Puts back what the command has changed on the machine, however the command ends. */
#ifndef SWAPLAB_RECLAIM_UNDO_H
#define SWAPLAB_RECLAIM_UNDO_H

#include <core/error.h>
#include <limits.h>

#define UNDO_UUID_BYTES 16

/* One change, named by what undoes it. Undoing it twice, or before it was made, is harmless. */
struct undo {
	enum {
		UNDO_WRITE, /* @text to the file @path */
		UNDO_REMOVE_CGROUP,
		UNDO_SWAPOFF,
		UNDO_UNLOAD, /* the module that @path names */
		UNDO_ERASE, /* the swap area with this @uuid, which takes the first @bytes */
	} action;
	bool created; /* the file is to go again... */
	u64 bytes, old_size; /* ...or else to shrink back */
	u8 uuid[UNDO_UUID_BYTES];
	char text[32];
	char path[PATH_MAX];
};

/* Only one command of the machine is between these two at a time. All return 0 or -errno. */
int undo_begin(struct sl_error *why);
int undo_end(struct sl_error *why);

/* Call this before the change is made. It fills in @undo's path. */
int undo_add(struct undo *undo, const char *path, struct sl_error *why);
/* Writes @text to a file of the kernel's, which gets @old_text back in the end. */
int undo_set(const char *path, const char *text, const char *old_text, struct sl_error *why);

/* Undoes what a command that was killed has left, if there is any such thing. */
void undo_leftovers(void);

#endif /* SWAPLAB_RECLAIM_UNDO_H */
