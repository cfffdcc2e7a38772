// SPDX-License-Identifier: GPL-2.0
/* What "valgrind --tool=lackey --trace-mem=yes" prints. A line is one reference. */
#include "trace/reader.h"

enum { KIND, ADDRESS, SIZE, FIELDS };

static bool parse_kind(struct field field, bool *write)
{
	int letter = field.text[0] | ' ';

	*write = letter == 's' || letter == 'm';
	return field.length == 1 && (*write || letter == 'i' || letter == 'l');
}

static bool is_access(const struct line *line)
{
	u64 address;
	bool write;

	return line->fields == FIELDS && parse_kind(line->field[KIND], &write) &&
	       field_hex(line->field[ADDRESS], &address) &&
	       (line->field[ADDRESS].length >= PADDED_ADDRESS ||
		line->field[ADDRESS].text[line->field[ADDRESS].length] == ',');
}

static bool lackey_claims(const struct reader *reader)
{
	return preview_mostly(&reader->preview, is_access);
}

static int lackey_read(struct reader *reader, const struct line *line)
{
	u64 address, size;
	bool write;
	int err;

	if (!parse_kind(line->field[KIND], &write))
		return bad_field(reader, line->field[KIND],
				 "I, L, S or M (valgrind's --log-file keeps other output apart)");
	err = check_fields(reader, line, FIELDS, FIELDS);
	if (err)
		return err;
	if (!field_hex(line->field[ADDRESS], &address))
		return bad_field(reader, line->field[ADDRESS], "a hex address of up to 64 bits");
	if (!field_decimal(line->field[SIZE], &size))
		return bad_field(reader, line->field[SIZE], "a size in bytes");
	return add_address(reader, address, write);
}

const struct format lackey_format = {
	.name = "lackey",
	.summary = "valgrind's I, L, S or M, a hex byte address, a size",
	.claims = lackey_claims,
	.read_line = lackey_read,
};
