// SPDX-License-Identifier: GPL-2.0
/* The block traces of Microsoft Research Cambridge. */
#include "trace/reader.h"
#include "util/util.h"

/* A page's number has that of its volume, in the order of first use, above this bit. */
#define VOLUME_SHIFT 48
#define MAX_VOLUMES 1024
#define MAX_HOST 63

enum { TIME, HOST, DISK, OP, OFFSET, SIZE, LATENCY, FIELDS };

struct volume {
	u64 disk;
	char host[MAX_HOST + 1];
};

struct msr {
	u64 empty_requests;
	unsigned int volumes;
	struct volume volume[MAX_VOLUMES];
};

static bool is_request(const struct line *line)
{
	u64 value;

	return line->fields == FIELDS && field_among(line->field[OP], "read write ") &&
	       field_decimal(line->field[DISK], &value) &&
	       field_decimal(line->field[OFFSET], &value);
}

/* Another table may have this shape, but then its header says so. */
static bool msr_claims(const struct reader *reader)
{
	const struct preview *preview = &reader->preview;
	const struct line *header = preview->titles ? &preview->line[preview->titles - 1] : NULL;

	if (header && header->fields == FIELDS && !field_is(header->field[OFFSET], "offset") &&
	    csv_format.claims(reader))
		return false;
	return preview_mostly(preview, is_request);
}

/* Returns the volume's number, or -errno. */
static int find_volume(struct reader *reader, struct field host, u64 disk)
{
	struct msr *msr = reader->state;
	struct volume *volume;

	for (volume = msr->volume; volume < msr->volume + msr->volumes; volume++)
		if (volume->disk == disk && field_is(host, volume->host))
			return (int)(volume - msr->volume);
	if (host.length > MAX_HOST || msr->volumes == MAX_VOLUMES)
		return sl_fail(reader->why, -E2BIG,
			       "a trace may have at most %d disks, with host names of %d bytes",
			       MAX_VOLUMES, MAX_HOST);
	volume->disk = disk;
	memcpy(volume->host, host.text, host.length);
	return (int)msr->volumes++;
}

static int add_request(struct reader *reader, u64 volume, u64 offset, u64 size, bool write)
{
	struct msr *msr = reader->state;
	u64 first = page_of(reader, offset);
	u64 last = page_of(reader, offset + size - 1);

	if (!size) {
		msr->empty_requests++;
		return 0;
	}
	if (size - 1 > U64_MAX - offset || last >> VOLUME_SHIFT)
		return sl_fail(reader->why, -E2BIG, "a disk may have at most 2^%d pages",
			       VOLUME_SHIFT);
	return builder_add(reader->builder, volume << VOLUME_SHIFT | first, last - first + 1,
			   write);
}

static int msr_read(struct reader *reader, const struct line *line)
{
	int volume, err = check_fields(reader, line, FIELDS, FIELDS);
	u64 disk, offset, size;
	bool write;

	if (err)
		return err;
	if (!field_decimal(line->field[DISK], &disk))
		return bad_field(reader, line->field[DISK], "a disk's number");
	if (!field_op(line->field[OP], &write))
		return bad_field(reader, line->field[OP], "Read or Write");
	if (!field_decimal(line->field[OFFSET], &offset))
		return bad_field(reader, line->field[OFFSET], "an offset in bytes");
	if (!field_decimal(line->field[SIZE], &size))
		return bad_field(reader, line->field[SIZE], "a size in bytes");
	volume = find_volume(reader, line->field[HOST], disk);
	return volume < 0 ? volume : add_request(reader, volume, offset, size, write);
}

static int msr_finish(struct reader *reader)
{
	const struct msr *msr = reader->state;

	if (msr->volumes > 1)
		builder_assume(reader->builder, "%u disks, each with its own pages", msr->volumes);
	if (msr->empty_requests)
		builder_assume(reader->builder, "no reference for %llu request%s of 0 bytes",
			       msr->empty_requests, plural(msr->empty_requests));
	return 0;
}

const struct format msr_format = {
	.name = "msr",
	.summary = "time,host,disk,Read or Write,offset,size,latency",
	.state_size = sizeof(struct msr),
	.claims = msr_claims,
	.read_line = msr_read,
	.finish = msr_finish,
};
