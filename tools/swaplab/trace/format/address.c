// SPDX-License-Identifier: GPL-2.0
/* The loads and stores of UC San Diego's CSE 240A: "l 0x1fffff58 1". */
#include "trace/reader.h"

static bool is_access(const struct line *line)
{
	bool write;

	return line->fields == 3 && field_op(line->field[0], &write) &&
	       field_has_0x(line->field[1]) && !field_op(line->field[2], &write);
}

static bool address_claims(const struct reader *reader)
{
	/* With 0x added, lackey's loads and stores look the same, but not its other lines. */
	preview_for_each_record(line, &reader->preview)
		if (field_among(line->field[0], "i m ") && lackey_format.claims(reader))
			return false;
	return preview_mostly(&reader->preview, is_access);
}

static int address_read(struct reader *reader, const struct line *line)
{
	int err = check_fields(reader, line, 2, 3);
	u64 address;
	bool write;

	if (err)
		return err;
	if (!field_op(line->field[0], &write))
		return bad_field(reader, line->field[0], "l or s");
	if (!field_hex(line->field[1], &address))
		return bad_field(reader, line->field[1], "a hex address of up to 64 bits");
	return add_address(reader, address, write);
}

const struct format address_format = {
	.name = "address",
	.summary = "l or s, a 0x byte address, a field to ignore",
	.claims = address_claims,
	.read_line = address_read,
};
