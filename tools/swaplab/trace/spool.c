// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <unistd.h>

#include "trace/spool.h"
#include "util/output.h"
#include "util/util.h"

static int spool_error(const char *folder, int err, struct sl_error *why)
{
	return sl_fail(why, err == -EINVAL ? -EIO : err,
		       "cannot keep a long trace in %.200s: %s; set TMPDIR to a folder with room",
		       folder, strerror(-err));
}

static int create_file(struct spool *spool, struct sl_error *why)
{
	const char *folder;
	int fd = temporary_file(&folder);

	if (fd < 0)
		return spool_error(folder, fd, why);
	spool->fd = fd;
	spool->folder = folder;
	return 0;
}

static size_t words_in_memory(u64 first, size_t count)
{
	return first < SPOOL_IN_MEMORY ? min(count, SPOOL_IN_MEMORY - first) : 0;
}

static off_t file_offset(u64 word)
{
	return (off_t)((word - SPOOL_IN_MEMORY) * sizeof(u32));
}

int spool_write(struct spool *spool, u64 first, size_t count, const u32 *words,
		struct sl_error *why)
{
	size_t near = words_in_memory(first, count);
	int err;

	if (!spool->head)
		spool->head = must(malloc(SPOOL_IN_MEMORY * sizeof(u32)));
	if (near)
		memcpy(spool->head + first, words, near * sizeof(u32));
	if (near == count)
		return 0;

	err = spool->folder ? 0 : create_file(spool, why);
	if (err)
		return err;
	if (lseek(spool->fd, file_offset(first + near), SEEK_SET) < 0)
		return spool_error(spool->folder, -errno, why);
	err = write_all(spool->fd, words + near, (count - near) * sizeof(u32));
	return err ? spool_error(spool->folder, err, why) : 0;
}

int spool_read(const struct spool *spool, u64 first, size_t count, u32 *words, struct sl_error *why)
{
	size_t near = words_in_memory(first, count);
	size_t left = (count - near) * sizeof(u32);

	if (near)
		memcpy(words, spool->head + first, near * sizeof(u32));
	while (left) {
		ssize_t got = pread(spool->fd, (char *)(words + count) - left, left,
				    file_offset(first + count) - (off_t)left);

		if (got > 0)
			left -= got;
		else if (!got || errno != EINTR)
			return spool_error(spool->folder, got ? -errno : -EIO, why);
	}
	return 0;
}

void spool_free(struct spool *spool)
{
	if (spool->folder)
		close(spool->fd);
	free(spool->head);
	*spool = (struct spool){};
}
