// SPDX-License-Identifier: GPL-2.0
/* A page and R or W on each line, in either order. */
#include "trace/reader.h"

static bool has_op(const struct line *line)
{
	bool write;

	return field_beside_op(line, &write);
}

/* Where only the writes are marked, a line without a mark is no truncated record. */
static bool is_page_or_write(const struct line *line)
{
	bool write;

	return line->fields == 1 || (field_beside_op(line, &write) == line->field && write);
}

static bool rw_claims(const struct reader *reader)
{
	const struct preview *preview = &reader->preview;

	return preview_count(preview, has_op) == preview_records(preview) ||
	       (preview_mostly(preview, has_op) &&
		preview_count(preview, is_page_or_write) < preview_records(preview));
}

/* Padded, in hex, or as wide as a 32-bit or a 64-bit address. */
static bool may_be_address(const struct line *line)
{
	bool write;
	const struct field *field = field_beside_op(line, &write);
	u64 value;

	if (!field || !field_hex(*field, &value))
		return false;
	return (field->length > 1 && field->text[0] == '0') || !(field->length % PADDED_ADDRESS);
}

static const char *rw_doubt(const struct preview *preview)
{
	if (2 * preview_count(preview, may_be_address) <= preview_records(preview))
		return NULL;
	return "give --format rw for page numbers, or --format memsim for hex byte addresses";
}

static int rw_read(struct reader *reader, const struct line *line)
{
	int err = check_fields(reader, line, 2, 2);
	const struct field *field;
	bool write;
	u64 page;

	if (err)
		return err;
	field = field_beside_op(line, &write);
	if (!field)
		return bad_field(reader, line->field[1], "R or W");
	if (field_number(*field, &page))
		return add_page(reader, page, write);
	return bad_field(reader, *field,
			 field_hex(*field, &page) ?
				 "a decimal page number (hex addresses are --format memsim)" :
				 "a page number from 0 to 2^64-1");
}

const struct format rw_format = {
	.name = "rw",
	.summary = "a decimal page number, then R or W",
	.claims = rw_claims,
	.doubt = rw_doubt,
	.read_line = rw_read,
};
