// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/random.h>
#include <sys/swap.h>
#include <unistd.h>

#include "reclaim/swap-area.h"
#include "store/signature.h"
#include "util/util.h"

#define MAGIC "SWAPSPACE2" /* ends the first page */
#define MAGIC_BYTES (sizeof(MAGIC) - 1)
#define FEWEST_PAGES 10 /* as for mkswap */

/* The start of the kernel's union swap_header. */
struct header {
	char boot[1024];
	u32 version;
	u32 last_page;
	u32 bad_pages;
	u8 uuid[UNDO_UUID_BYTES];
	char label[16];
};

/* An area that holds a hibernated system has another magic word. */
static bool read_header(const struct target *target, struct header *header)
{
	char magic[MAGIC_BYTES];

	return pread(target->fd, header, sizeof(*header), 0) == sizeof(*header) &&
	       pread(target->fd, magic, MAGIC_BYTES, getpagesize() - MAGIC_BYTES) == MAGIC_BYTES &&
	       !memcmp(magic, MAGIC, MAGIC_BYTES);
}

static int write_header(const struct target *target, const struct undo *undo, struct sl_error *why)
{
	ssize_t size = getpagesize();
	struct header *header = must_alloc(1, size);
	int err = 0;

	*header = (struct header){ .version = 1,
				   .last_page = undo->bytes / size - 1,
				   .label = "swaplab" };
	memcpy(header->uuid, undo->uuid, sizeof(header->uuid));
	memcpy((char *)header + size - MAGIC_BYTES, MAGIC, MAGIC_BYTES);
	if (pwrite(target->fd, header, size, 0) != size || fsync(target->fd))
		err = target_fail(target, "write", why);
	free(header);
	return err;
}

/* The header comes first, since only a target that has it will be erased. */
static int format(struct target *target, const char *path, u64 bytes, bool erase,
		  struct sl_error *why)
{
	struct undo undo = {
		.action = UNDO_ERASE,
		.created = target->created,
		.bytes = target->is_device ? min(bytes, target->bytes) : bytes,
		.old_size = target->bytes,
	};
	int err = 0;

	if (undo.bytes < FEWEST_PAGES * (u64)getpagesize())
		return sl_fail(why, -ENOSPC, "'%.300s' has %llu bytes, which is too small for swap",
			       target->path, undo.bytes);
	if (getrandom(undo.uuid, sizeof(undo.uuid), 0) != sizeof(undo.uuid))
		return target_fail(target, "get random bytes for", why);
	if (erase)
		err = undo_add(&undo, path, why);
	err = err ?: write_header(target, &undo, why);
	return err ?: target_reserve(target, undo.bytes, why);
}

static int prepare(struct target *target, const char *path, u64 bytes, struct sl_error *why)
{
	struct header header;
	int err;

	if (!target->is_private)
		return sl_fail(why, -EPERM,
			       "others have access to '%.300s', and could read what is swapped to it; chmod 600 ends that",
			       target->path);
	if (read_header(target, &header))
		return 0;
	err = signature_check_blank(target, why);
	if (err == -EEXIST)
		sl_error_add(why, "; give --swap a new file, or an area that mkswap has prepared");
	return err ?: format(target, path, bytes, true, why);
}

static int turn_on(const char *path, struct sl_error *why)
{
	int flags = SWAP_FLAG_PREFER | SWAP_FLAG_PRIO_MASK, err;
	struct undo undo = { .action = UNDO_SWAPOFF };

	err = undo_add(&undo, path, why);
	if (err || !swapon(path, flags))
		return err;
	if (errno == EINVAL)
		return sl_fail(why, -EINVAL,
			       "cannot swap to '%.300s': the kernel refuses it, as it does a file in tmpfs or one that is copied on write",
			       path);
	return sl_fail(why, -errno, "cannot swap to '%.300s': %s", path, strerror(errno));
}

int swap_area_add(const char *path, u64 bytes, struct sl_error *why)
{
	struct target target;
	struct path absolute; /* whoever undoes this may be in another folder */
	int err = target_open(&target, path, true, why);

	if (!err && !realpath(path, absolute.text))
		err = target_fail(&target, "find", why);
	err = err ?: prepare(&target, absolute.text, bytes, why);
	target_close(&target, !err);
	return err ?: turn_on(absolute.text, why);
}

int swap_area_add_new(const char *path, u64 bytes, struct sl_error *why)
{
	struct target target;
	int err = target_open(&target, path, false, why);

	err = err ?: format(&target, path, bytes, false, why);
	target_close(&target, true);
	return err ?: turn_on(path, why);
}

int swap_area_off(const char *path, struct sl_error *why)
{
	if (!swapoff(path) || errno == EINVAL || errno == ENOENT)
		return 0;
	return sl_fail(why, errno == EINTR ? -EAGAIN : -errno,
		       "cannot stop swapping to '%.300s': %s", path, strerror(errno));
}

static int erase(const struct target *target, const struct undo *undo)
{
	off_t used = (off_t)min(undo->bytes, target->bytes);

	if (undo->created)
		return unlink(target->path);
	if (target->is_device)
		return fallocate(target->fd, FALLOC_FL_ZERO_RANGE, 0, used);
	/* With holes, the file would be of no use to mkswap. */
	if (ftruncate(target->fd, 0))
		return -1;
	return fallocate(target->fd, 0, 0, (off_t)undo->old_size) &&
	       ftruncate(target->fd, (off_t)undo->old_size);
}

/* Much time may have passed, so this touches nothing that has found another use. */
int swap_area_erase(const struct undo *undo, struct sl_error *why)
{
	struct target target;
	struct header header;
	bool ours;
	int err = target_open(&target, undo->path, false, why);

	ours = !err && read_header(&target, &header) &&
	       !memcmp(header.uuid, undo->uuid, sizeof(header.uuid));
	if ((ours || (!err && undo->created && !target.bytes)) && erase(&target, undo))
		err = target_fail(&target, "erase the swap area in", why);
	target_close(&target, true);
	return err == -ENOENT ? 0 : err;
}
