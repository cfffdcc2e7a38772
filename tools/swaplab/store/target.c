// SPDX-License-Identifier: GPL-2.0
#include <blkid.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "store/target.h"
#include "util/util.h"

int target_fail(const struct target *target, const char *verb, struct sl_error *why)
{
	int err = errno ?: EIO;

	return sl_fail(why, -err, "cannot %s '%.300s': %s", verb, target->path, strerror(err));
}

static int in_use(const struct target *target, struct sl_error *why)
{
	return sl_fail(why, -EBUSY,
		       "'%.300s' is in use, by a pool, a mount, swap, a loop device or a program; release it first",
		       target->path);
}

/*
 * A pool holds a lock on its store, but swap and loop devices hold none. What
 * gives them away is that a write lease is only granted on a file that is open
 * nowhere else. Network filesystems refuse one for reasons of their own.
 */
static bool file_in_use(int fd)
{
	struct statfs filesystem;

	if (flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return true;
	if (fstatfs(fd, &filesystem) || filesystem.f_type == NFS_SUPER_MAGIC ||
	    filesystem.f_type == SMB2_SUPER_MAGIC)
		return false;
	/* An open() during the lease would end this process with SIGIO. */
	ignore_signal_until_exec(SIGIO);
	if (fcntl(fd, F_SETLEASE, F_WRLCK))
		return errno == EAGAIN;
	fcntl(fd, F_SETLEASE, F_UNLCK);
	return false;
}

static int create(struct target *target, struct sl_error *why)
{
	target->fd = open(target->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (target->fd < 0)
		return target_fail(target, "create", why);
	target->created = true;
	target->is_private = true;
	return 0;
}

static int open_existing(struct target *target, const struct stat *status, struct sl_error *why)
{
	target->is_device = S_ISBLK(status->st_mode);
	target->is_private = target->is_device || !(status->st_mode & 077);
	if (!target->is_device && !S_ISREG(status->st_mode))
		return sl_fail(why, -ENOTBLK,
			       "'%.300s' is neither a regular file nor a block device; name one of those",
			       target->path);
	target->fd = open(target->path, O_RDWR | O_CLOEXEC | (target->is_device ? O_EXCL : 0));
	if (target->fd < 0 && (errno == EBUSY || errno == ETXTBSY))
		return in_use(target, why);
	if (target->fd < 0)
		return target_fail(target, "open", why);
	if (!target->is_device && file_in_use(target->fd))
		return in_use(target, why);
	target->bytes = blkid_get_dev_size(target->fd);
	return 0;
}

/* A mistyped device's name should not become a large file in /dev. */
static bool names_device(const char *path)
{
	return !strncmp(path, "/dev/", 5) && strncmp(path, "/dev/shm/", 9) != 0;
}

int target_open(struct target *target, const char *path, bool may_create, struct sl_error *why)
{
	struct stat status;

	*target = (struct target){ .path = path, .fd = -1 };
	if (!stat(path, &status))
		return open_existing(target, &status, why);
	if (errno != ENOENT || names_device(path))
		return target_fail(target, "open", why);
	if (!may_create)
		return sl_fail(why, -ENOENT,
			       "'%.300s' does not exist; to create it, add --size SIZE", path);
	return create(target, why);
}

int target_reserve(struct target *target, u64 bytes, struct sl_error *why)
{
	int err;

	if (target->is_device && bytes > target->bytes)
		return sl_fail(why, -ENOSPC,
			       "'%.300s' has %llu bytes, not %llu; without --size all of it is used",
			       target->path, target->bytes, bytes);
	if (target->is_device)
		return 0;
	/* With its blocks set aside, a store cannot find its filesystem full later. */
	errno = posix_fallocate(target->fd, 0, (off_t)bytes);
	if (!errno)
		return 0;
	err = target_fail(target, "make room for", why);
	if (ftruncate(target->fd, (off_t)target->bytes))
		sl_error_add(why, "; it has grown by what there was");
	return err;
}

void target_close(struct target *target, bool keep)
{
	if (target->created && !keep)
		unlink(target->path);
	if (target->fd >= 0)
		close(target->fd);
}
