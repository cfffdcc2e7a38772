// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/output.h"
#include "util/util.h"

/* Where @path leads, so that saving through a symbolic link keeps the link. */
static char *resolve(const char *path)
{
	const char *name = strrchr(path, '/');
	char *resolved = realpath(path, NULL);
	char *copy, *folder;

	if (resolved)
		return resolved;
	copy = must(strdup(path));
	folder = realpath(dirname(copy), NULL);
	if (folder)
		resolved = must_format("%s/%s", folder, name ? name + 1 : path);
	free(folder);
	free(copy);
	return resolved ?: must(strdup(path));
}

static int stat_path(const char *path, struct stat *status)
{
	return strcmp(path, "-") ? stat(path, status) : fstat(STDIN_FILENO, status);
}

bool same_file(const char *a, const char *b)
{
	struct stat status_a, status_b;
	char *real_a, *real_b;
	bool same;

	if (!stat_path(a, &status_a) && !stat_path(b, &status_b))
		return status_a.st_dev == status_b.st_dev && status_a.st_ino == status_b.st_ino;
	real_a = resolve(a);
	real_b = resolve(b);
	same = !strcmp(real_a, real_b);
	free(real_a);
	free(real_b);
	return same;
}

static int cannot_write(const char *path, int err, struct sl_error *why)
{
	return sl_fail(why, err, "cannot write '%.300s': %s", path, strerror(-err));
}

static int check_folder(const char *path)
{
	char *target = resolve(path);
	int err = access(dirname(target), W_OK | X_OK) ? -errno : 0;

	free(target);
	return err;
}

int output_check(const char *path, struct sl_error *why)
{
	struct stat status;
	int err = 0;

	if (stat(path, &status))
		err = errno == ENOENT && *path ? check_folder(path) : -errno;
	else if (S_ISDIR(status.st_mode))
		err = -EISDIR;
	else if (access(path, W_OK))
		err = -errno;
	else if (S_ISREG(status.st_mode))
		err = check_folder(path);
	return err ? cannot_write(path, err, why) : 0;
}

int write_all(int fd, const void *data, size_t size)
{
	while (size) {
		ssize_t done = write(fd, data, size);

		if (done < 0)
			return -errno;
		data = (const char *)data + done;
		size -= done;
	}
	return 0;
}

/* A pipe or a device cannot be replaced, and holds nothing to lose. */
static int write_through(const char *path, const void *data, size_t size)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	int err;

	if (fd < 0)
		return -errno;
	err = write_all(fd, data, size);
	return close(fd) && !err ? -errno : err;
}

static int replace(const char *target, mode_t mode, const void *data, size_t size)
{
	char *copy = must(strdup(target));
	char *draft = must_format("%s/.swaplab-XXXXXX", dirname(copy));
	int fd = mkostemp(draft, O_CLOEXEC);
	int err = fd < 0 ? -errno : 0;

	if (fd >= 0) {
		/* Some filesystems have no modes, which is no reason to fail. */
		fchmod(fd, mode);
		err = write_all(fd, data, size);
		if (!err && (fsync(fd) || rename(draft, target)))
			err = -errno;
		if (err)
			unlink(draft);
		close(fd);
	}
	free(draft);
	free(copy);
	return err;
}

static mode_t new_file_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return 0666 & ~mask;
}

int output_save(const char *path, const void *data, size_t size, struct sl_error *why)
{
	char *target = resolve(path);
	struct stat status;
	int err;

	if (stat(path, &status))
		err = replace(target, new_file_mode(), data, size);
	else if (S_ISREG(status.st_mode))
		err = replace(target, status.st_mode & 0777, data, size);
	else
		err = write_through(path, data, size);
	free(target);
	return err ? cannot_write(path, err, why) : 0;
}
