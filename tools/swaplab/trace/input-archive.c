// SPDX-License-Identifier: GPL-2.0
/* xz, zstd and bzip2, through libarchive. */
#include <archive.h>

#include "trace/input.h"
#include "util/util.h"

struct unpacker {
	struct input input;
	struct input *source;
	struct archive *archive;
	bool empty;
	int err; /* of the source, with @why */
	struct sl_error why;
};

/* The block stays where it is until the next call. */
static la_ssize_t give_block(struct archive *archive, void *context, const void **block)
{
	struct unpacker *unpacker = context;
	struct input *source = unpacker->source;
	size_t size;

	unpacker->err = unpacker->err ?: input_want(source, 1, &unpacker->why);
	if (unpacker->err)
		return -1;
	*block = source->data;
	size = source->size;
	input_take(source, size);
	return (la_ssize_t)size;
}

static int unpacker_error(const struct unpacker *unpacker, struct sl_error *why)
{
	if (!unpacker->err)
		return input_damaged(archive_error_string(unpacker->archive), why);
	*why = unpacker->why;
	return unpacker->err;
}

static ssize_t unpacker_read(struct input *input, char *to, size_t size, struct sl_error *why)
{
	struct unpacker *unpacker = container_of(input, struct unpacker, input);
	ssize_t got = unpacker->empty ? 0 : archive_read_data(unpacker->archive, to, size);

	return got < 0 || unpacker->err ? unpacker_error(unpacker, why) : got;
}

static void unpacker_release(struct input *input)
{
	struct unpacker *unpacker = container_of(input, struct unpacker, input);

	archive_read_free(unpacker->archive);
	input_close(unpacker->source);
	free(unpacker);
}

/* libarchive has the last word, and passes on unchanged what only starts like this. */
static bool looks_packed(const struct input *input)
{
	return input_has(input, 0, "\3757zXZ", 5) || input_has(input, 0, "BZh", 3) ||
	       input_has(input, 0, "\x28\xb5\x2f\xfd", 4) ||
	       input_has(input, 1, "\x2a\x4d\x18", 3); /* a skippable frame of zstd */
}

static int start_archive(struct unpacker *unpacker, struct sl_error *why)
{
	struct archive *archive = unpacker->archive;
	struct archive_entry *entry;
	int status;

	archive_read_support_filter_xz(archive);
	archive_read_support_filter_zstd(archive);
	archive_read_support_filter_bzip2(archive);
	archive_read_support_format_raw(archive);
	archive_read_support_format_empty(archive);
	if (archive_read_open(archive, unpacker, NULL, give_block, NULL) != ARCHIVE_OK)
		return unpacker_error(unpacker, why);
	status = archive_read_next_header(archive, &entry);
	unpacker->empty = status == ARCHIVE_EOF;
	return status == ARCHIVE_OK || status == ARCHIVE_EOF ? 0 : unpacker_error(unpacker, why);
}

int input_unarchive(struct input **input, struct sl_error *why)
{
	struct unpacker *unpacker;

	if (!looks_packed(*input))
		return 0;
	unpacker = must_alloc(1, sizeof(*unpacker));
	unpacker->input.read = unpacker_read;
	unpacker->input.release = unpacker_release;
	unpacker->source = *input;
	unpacker->archive = must(archive_read_new());
	*input = &unpacker->input;
	return start_archive(unpacker, why);
}
