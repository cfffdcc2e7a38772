// SPDX-License-Identifier: GPL-2.0
/* libCacheSim's oracleGeneral. Each id is one page, whatever the size of its object. */
#include <endian.h>
#include <stdint.h>

#include "trace/reader.h"

#define SNIFF_RECORDS 64
#define LATEST_ACCESS BIT_ULL(35) /* in UTF-32, even a tab as the upper half is more */

/* Where the fields of a packed, little-endian record start. */
enum { TIME = 0, ID = 4, SIZE = 12, NEXT_ACCESS = 16, RECORD = 24 };

static u64 load_u64(const char *bytes)
{
	u64 value;

	memcpy(&value, bytes, sizeof(value));
	return le64toh(value);
}

/* There is no magic number, but in no text do eight bytes make a likely next access. */
static bool oracle_claims(const struct reader *reader)
{
	const struct input *input = reader->input;
	size_t records = min(input->size / RECORD, (size_t)SNIFF_RECORDS);
	static const char zeros[RECORD];
	bool filled = false;

	for (size_t i = 0; i < records; i++) {
		u64 next = load_u64(input->data + i * RECORD + NEXT_ACCESS);

		if (next >= LATEST_ACCESS && next != U64_MAX && next != INT64_MAX)
			return false;
		filled |= !input_has(input, i * RECORD, zeros, RECORD);
	}
	return filled;
}

static int oracle_read(struct reader *reader)
{
	struct input *input = reader->input;
	u64 records = 0;

	for (;;) {
		int err = input_want(input, RECORD, reader->why);
		size_t count = input->size / RECORD;
		const char *at = input->data;

		if (err || !input->size)
			return err;
		if (!count)
			return sl_fail(reader->why, -EBADMSG,
				       "record %llu is truncated (%zu of %d bytes); get it again",
				       records + 1, input->size, RECORD);
		for (size_t i = 0; i < count && !err; i++)
			err = add_page(reader, load_u64(at + i * RECORD + ID), false);
		if (err)
			return err;
		input_take(input, count * RECORD);
		records += count;
	}
}

const struct format oraclegeneral_format = {
	.name = "oraclegeneral",
	.alias = "cloudphysics",
	.summary = "libCacheSim's binary records, one page an id",
	.claims = oracle_claims,
	.read_all = oracle_read,
};
