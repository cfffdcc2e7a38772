// SPDX-License-Identifier: GPL-2.0
/* The traces of many courses' "memsim" exercise: "0041f7a0 R". */
#include "trace/reader.h"

#define ADDRESS_DIGITS 16

static const struct field *find_address(const struct line *line, bool *write)
{
	*write = false;
	return line->fields == 1 ? line->field : field_beside_op(line, write);
}

/*
 * Many hex addresses have only digits. The others give the file away: a few if
 * all are equally wide, else more than slips in decimal numbers would make.
 */
static bool memsim_claims(const struct reader *reader)
{
	size_t addresses = 0, hex = 0, width = 0;
	bool aligned = true;

	preview_for_each_record(line, &reader->preview) {
		bool write;
		const struct field *field = find_address(line, &write);
		u64 address;

		if (!field || !field_hex(*field, &address))
			continue;
		addresses++;
		hex += field_looks_hex(*field);
		width = width ?: field->length;
		aligned &= field->length == width && width >= PADDED_ADDRESS;
	}
	if (2 * addresses < preview_records(&reader->preview))
		return false;
	return aligned ? hex : 3 * hex > addresses;
}

static int memsim_read(struct reader *reader, const struct line *line)
{
	int err = check_fields(reader, line, 1, 2);
	const struct field *field;
	u64 address;
	bool write;

	if (err)
		return err;
	field = find_address(line, &write);
	if (!field)
		return bad_field(reader, line->field[1], "R or W");
	if (!field_hex(*field, &address))
		return bad_field(reader, *field, "a hex address of up to 64 bits");
	return add_address(reader, address, write);
}

static int memsim_read_usual(struct reader *reader, u64 *lines)
{
	const char *start = reader->input->data, *at = start;
	int err = 0;

	while (reader->fields == 2 && !err) {
		u64 address;
		const char *end = scan_hex(at, &address);

		if (end == at || end - at > ADDRESS_DIGITS || end[0] != ' ' ||
		    (end[1] != 'R' && end[1] != 'W') || end[2] != '\n')
			break;
		err = add_address(reader, address, end[1] == 'W');
		at = end + 3;
		++*lines;
	}
	input_take(reader->input, at - start);
	return err;
}

const struct format memsim_format = {
	.name = "memsim",
	.summary = "a hex byte address, then R or W",
	.claims = memsim_claims,
	.read_line = memsim_read,
	.read_usual = memsim_read_usual,
};
