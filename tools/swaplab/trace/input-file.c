// SPDX-License-Identifier: GPL-2.0
/* The bytes of a file or a pipe, decompressed by libarchive. */
#include <archive.h>
#include <endian.h>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include "trace/input.h"
#include "util/util.h"

#define GZIP_MAGIC "\x1f\x8b\x08"
#define GZIP_TRAILER 8

struct file {
	struct input input;
	struct archive *archive;
	int fd;
	int read_error;
	s64 bytes_read;
	bool empty;

	/* libarchive does not check gzip's CRC, so these are kept to do it here. */
	bool gzip;
	u32 crc, length; /* of the content */
	u64 headers; /* how often GZIP_MAGIC was seen: no fewer than there are members */

	size_t held; /* bytes in @block after the first GZIP_TRAILER, which are those before */
	char block[GZIP_TRAILER + INPUT_CHUNK];
};

static void count_headers(struct file *file)
{
	const size_t magic = strlen(GZIP_MAGIC);
	const char *end = file->block + GZIP_TRAILER + file->held;
	const char *at = file->block + GZIP_TRAILER - (magic - 1);

	for (; (at = memmem(at, end - at, GZIP_MAGIC, magic)); at++)
		file->headers++;
}

static la_ssize_t read_block(struct archive *archive, void *context, const void **block)
{
	struct file *file = context;
	ssize_t got;

	memmove(file->block, file->block + file->held, GZIP_TRAILER);
	*block = file->block + GZIP_TRAILER;
	got = TEMP_FAILURE_RETRY(read(file->fd, file->block + GZIP_TRAILER, INPUT_CHUNK));
	if (got < 0)
		file->read_error = errno;
	file->held = max(got, 0);
	file->bytes_read += max(got, 0);
	count_headers(file);
	return got;
}

static int bad_data(const char *cause, struct sl_error *why)
{
	return sl_fail(why, -EBADMSG,
		       "the compressed data is truncated or damaged (%.100s); get the file again",
		       cause);
}

static int file_error(const struct file *file, struct sl_error *why)
{
	if (file->read_error)
		return sl_fail(why, -EIO, "%s", strerror(file->read_error));
	return bad_data(archive_error_string(file->archive) ?: "it ends early", why);
}

/* Joined gzip files have several members, and the last trailer speaks only for the last. */
static int check_gzip(struct file *file, struct sl_error *why)
{
	u32 trailer[2];

	/* libarchive stops in silence at what is no whole header. */
	if (archive_filter_bytes(file->archive, -1) != file->bytes_read)
		return bad_data("stray bytes at its end", why);
	memcpy(trailer, file->block + file->held, sizeof(trailer));
	if (le32toh(trailer[1]) != file->length)
		return file->headers > 1 ? 0 : bad_data("wrong length at its end", why);
	return le32toh(trailer[0]) == file->crc ? 0 : bad_data("wrong CRC", why);
}

static ssize_t file_read(struct input *input, char *to, size_t size, struct sl_error *why)
{
	struct file *file = container_of(input, struct file, input);
	ssize_t got = file->empty ? 0 : archive_read_data(file->archive, to, size);

	if (got < 0 || file->read_error)
		return file_error(file, why);
	if (!file->gzip)
		return got;
	file->crc = crc32(file->crc, (const Bytef *)to, got);
	file->length += got;
	return got ?: check_gzip(file, why);
}

static void file_release(struct input *input)
{
	struct file *file = container_of(input, struct file, input);

	archive_read_free(file->archive);
	close(file->fd);
	free(file);
}

static int start_archive(struct file *file, struct sl_error *why)
{
	struct archive *archive = file->archive;
	struct archive_entry *entry;
	int status;

	archive_read_support_filter_gzip(archive);
	archive_read_support_filter_xz(archive);
	archive_read_support_filter_zstd(archive);
	archive_read_support_filter_bzip2(archive);
	archive_read_support_format_raw(archive);
	archive_read_support_format_empty(archive);
	if (archive_read_open(archive, file, NULL, read_block, NULL) != ARCHIVE_OK)
		return file_error(file, why);
	status = archive_read_next_header(archive, &entry);
	if (status != ARCHIVE_OK && status != ARCHIVE_EOF)
		return file_error(file, why);
	file->empty = status == ARCHIVE_EOF;
	file->gzip = archive_filter_count(archive) == 2 &&
		     archive_filter_code(archive, 0) == ARCHIVE_FILTER_GZIP;
	return 0;
}

int input_open(const char *path, struct input **input, struct sl_error *why)
{
	int fd = strcmp(path, "-") != 0 ? open(path, O_RDONLY | O_CLOEXEC) :
					  fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	struct file *file;
	int err;

	if (fd < 0)
		return sl_fail(why, errno == EINVAL ? -EIO : -errno, "%s", strerror(errno));
	file = must_alloc(1, sizeof(*file));
	file->input.read = file_read;
	file->input.release = file_release;
	file->fd = fd;
	file->archive = must(archive_read_new());
	err = start_archive(file, why);
	if (err)
		file_release(&file->input);
	else
		*input = &file->input;
	return err;
}
