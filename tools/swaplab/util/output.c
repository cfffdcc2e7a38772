// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "util/output.h"
#include "util/util.h"

#define MAX_LINKS 40

/* @name in the folder that holds @path. */
static char *beside(const char *path, const char *name)
{
	char *copy = must(strdup(path));
	const char *folder = dirname(copy);
	char *real = realpath(folder, NULL);
	char *result = must_format("%s/%s", real ?: folder, name);

	free(real);
	free(copy);
	return result;
}

char *output_target(const char *path)
{
	const char *slash = strrchr(path, '/');
	char *target = realpath(path, NULL) ?: beside(path, slash ? slash + 1 : path);

	/* realpath() gives up at a link to a file that is yet to be made. */
	for (int links = 0; links < MAX_LINKS; links++) {
		char content[PATH_MAX] = "", *next;

		if (readlink(target, content, sizeof(content) - 1) < 0)
			break;
		next = *content == '/' ? must(strdup(content)) : beside(target, content);
		free(target);
		target = next;
	}
	return target;
}

int output_stream(const char *path)
{
	struct stat file, stream;

	if (stat(path, &file))
		return -1;
	for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
		if (!fstat(fd, &stream) && stream.st_dev == file.st_dev &&
		    stream.st_ino == file.st_ino && S_ISREG(file.st_mode))
			return fd;
	return -1;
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
	real_a = output_target(a);
	real_b = output_target(b);
	same = !strcmp(real_a, real_b);
	free(real_a);
	free(real_b);
	return same;
}

int cannot_write(const char *path, int err, struct sl_error *why)
{
	return sl_fail(why, err, "cannot write '%.300s': %s", path, strerror(-err));
}

static int check_folder(const char *path)
{
	char *target = output_target(path);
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
	else if (S_ISREG(status.st_mode) && output_stream(path) < 0)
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
static int write_through(const char *path, write_fn *fill, const void *context)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	int err;

	if (fd < 0)
		return -errno;
	err = fill(fd, context);
	return close(fd) && !err ? -errno : err;
}

static int replace(const char *target, mode_t mode, write_fn *fill, const void *context)
{
	char *copy = must(strdup(target));
	char *draft = must_format("%s/.swaplab-XXXXXX", dirname(copy));
	int fd = mkostemp(draft, O_CLOEXEC);
	int err = fd < 0 ? -errno : 0;

	if (fd >= 0) {
		/* Some filesystems have no modes, which is no reason to fail. */
		fchmod(fd, mode);
		err = fill(fd, context);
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

int output_write(const char *path, write_fn *fill, const void *context, struct sl_error *why)
{
	char *target = output_target(path);
	int err, stream = output_stream(path);
	struct stat status;

	if (stream >= 0)
		err = flush_stdout() ?: fill(stream, context);
	else if (stat(path, &status))
		err = replace(target, new_file_mode(), fill, context);
	else if (S_ISREG(status.st_mode))
		err = replace(target, status.st_mode & 0777, fill, context);
	else
		err = write_through(path, fill, context);
	free(target);
	return err ? cannot_write(path, err, why) : 0;
}

static int write_bytes(int fd, const void *context)
{
	const struct iovec *bytes = context;

	return write_all(fd, bytes->iov_base, bytes->iov_len);
}

int output_save(const char *path, const void *data, size_t size, struct sl_error *why)
{
	return output_write(path, write_bytes, &(struct iovec){ (void *)data, size }, why);
}

static int create_in(const char *folder)
{
	char *path = must_format("%s/swaplab-XXXXXX", folder);
	int fd = mkostemp(path, O_CLOEXEC);

	if (fd < 0)
		fd = -errno;
	else
		unlink(path);
	free(path);
	return fd;
}

int temporary_file(const char **folder)
{
	int fd;

	*folder = getenv("TMPDIR");
	if (*folder && **folder)
		return create_in(*folder);
	/* /tmp comes second because it is often memory. */
	*folder = "/var/tmp";
	fd = create_in(*folder);
	if (fd >= 0)
		return fd;
	*folder = "/tmp";
	return create_in(*folder);
}
