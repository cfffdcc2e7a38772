// SPDX-License-Identifier: GPL-2.0
/* gzip, through zlib. libarchive reads it too, but checks neither its CRC nor its length. */
#include <zlib.h>

#include "trace/input.h"
#include "util/util.h"

#define ONLY_GZIP 16 /* added to the window's bits */
#define FLAGS_AT 3
#define RESERVED_FLAGS 0xe0

struct gunzip {
	struct input input;
	struct input *source;
	z_stream stream;
	bool in_member; /* joined files have several */
};

static int inflate_some(struct gunzip *gunzip, struct sl_error *why)
{
	struct input *source = gunzip->source;
	z_stream *stream = &gunzip->stream;
	int status;

	stream->next_in = (Bytef *)source->data;
	stream->avail_in = source->size;
	status = inflate(stream, Z_NO_FLUSH);
	input_take(source, source->size - stream->avail_in);
	gunzip->in_member = status != Z_STREAM_END;
	if (status == Z_STREAM_END)
		status = inflateReset(stream);
	if (status == Z_MEM_ERROR)
		must(NULL);
	return status == Z_OK ? 0 : input_damaged(stream->msg, why);
}

static ssize_t gunzip_read(struct input *input, char *to, size_t size, struct sl_error *why)
{
	struct gunzip *gunzip = container_of(input, struct gunzip, input);
	z_stream *stream = &gunzip->stream;

	stream->next_out = (Bytef *)to;
	stream->avail_out = size;
	while (stream->avail_out == size) {
		int err = input_want(gunzip->source, 1, why);

		if (err || (!gunzip->source->size && !gunzip->in_member))
			return err;
		err = inflate_some(gunzip, why);
		if (err)
			return err;
	}
	return (ssize_t)(size - stream->avail_out);
}

static void gunzip_release(struct input *input)
{
	struct gunzip *gunzip = container_of(input, struct gunzip, input);

	inflateEnd(&gunzip->stream);
	input_close(gunzip->source);
	free(gunzip);
}

int input_gunzip(struct input **input, struct sl_error *why)
{
	struct gunzip *gunzip;

	/* A NUL follows the data, so the flags can be read. */
	if (!input_has(*input, 0, "\x1f\x8b\x08", 3) || (*input)->data[FLAGS_AT] & RESERVED_FLAGS)
		return 0;
	gunzip = must_alloc(1, sizeof(*gunzip));
	gunzip->input.read = gunzip_read;
	gunzip->input.release = gunzip_release;
	gunzip->source = *input;
	*input = &gunzip->input;
	if (inflateInit2(&gunzip->stream, MAX_WBITS + ONLY_GZIP) != Z_OK)
		return sl_fail(why, -ENOMEM, "zlib cannot start");
	return 0;
}
