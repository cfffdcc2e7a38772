// SPDX-License-Identifier: GPL-2.0
/* A reference string as people type it, of which the LIRS traces are a case. */
#include <ctype.h>

#include "trace/reader.h"

#define LABEL_SHOWN 30
#define TABLE_ROWS 8
#define TABLE_COLUMNS 4

/* The LIRS traces have these between their phases. */
static bool is_mark(struct field field)
{
	return field.length == 1 && field.text[0] == '*';
}

/* Returns the letters that follow the number, as in "7w". */
static struct field cut_suffix(struct field *field)
{
	struct field suffix = { field->text + field->length, 0 };
	bool hex = field_has_0x(*field);

	for (; field->length; field->length--, suffix.length++, suffix.text--)
		if (hex ? isxdigit((u8)suffix.text[-1]) : isdigit((u8)suffix.text[-1]))
			break;
	return suffix;
}

/* Parses "7", "7w", or "7" and a "W" that follows at *@rest. */
static bool parse_reference(struct field field, const char **rest, u64 *number, bool *write)
{
	const char *after = *rest;
	struct field op = cut_suffix(&field);
	bool marked_write;

	if (!field_number(field, number))
		return false;
	*write = false;
	if (op.length)
		return field_among(op, "r w read write ") && field_op(op, write);
	if (next_field(&after, &op) && field_op(op, &marked_write)) {
		*write = marked_write;
		*rest = after;
	}
	return true;
}

/* Skips the start of "Reference string: 7, 0, 1" or "refs = [7, 0, 1]". */
static const char *skip_label(const char *text)
{
	const char *end = text + strcspn(text, ":=#0123456789");

	return end > text && (*end == ':' || *end == '=') ? end + 1 : text;
}

/* A string from a textbook ends in a full stop: "7, 0, 1." */
static bool ends_sentence(const struct line *line, struct field field, const char *rest)
{
	return field.length > 1 && field.text[field.length - 1] == '.' && line->fields > 1 &&
	       !next_field(&rest, &field);
}

static int read_string(struct reader *reader, const struct line *line, bool addresses)
{
	const char *at = reader->builder->trace->pages ? line->text : skip_label(line->text);
	struct field field = { line->text, at - line->text };
	int err = 0;

	if (field.length && !reader->labelled)
		builder_assume(reader->builder, "skipped the label '%s'",
			       excerpt(field, LABEL_SHOWN).text);
	reader->labelled |= field.length > 0;
	while (!err && next_field(&at, &field)) {
		u64 number;
		bool write;

		if (is_mark(field))
			continue;
		field.length -= ends_sentence(line, field, at);
		if (!parse_reference(field, &at, &number, &write))
			return bad_field(reader, field,
					 "a number from 0 to 2^64-1, with w after it for a write");
		err = add_page(reader, addresses ? page_of(reader, number) : number, write);
	}
	return err;
}

static int pages_read(struct reader *reader, const struct line *line)
{
	return read_string(reader, line, false);
}

static int bytes_read(struct reader *reader, const struct line *line)
{
	return read_string(reader, line, true);
}

static bool starts_with_reference(const struct line *line)
{
	const char *at = skip_label(line->text);
	struct field field;
	u64 number;
	bool write;

	return next_field(&at, &field) &&
	       (is_mark(field) || parse_reference(field, &at, &number, &write));
}

static bool pages_claims(const struct reader *reader)
{
	return preview_count(&reader->preview, starts_with_reference);
}

static bool starts_with_0x(const struct line *line)
{
	return field_has_0x(line->field[0]);
}

static bool is_single(const struct line *line)
{
	return line->fields == 1;
}

/* Whether this could be one number, as in "12,345". */
static bool has_thousands(const struct line *line)
{
	u64 group;

	for (unsigned int i = 0; i < line->fields; i++)
		if (!field_decimal(line->field[i], &group) || line->field[i].length > 3 ||
		    (i && line->field[i].length < 3))
			return false;
	return line->fields > 1 && line->fields < LINE_FIELDS;
}

/* Whether the first field grows from line to line and stays above the second, as a time does. */
static bool starts_with_time(const struct preview *preview)
{
	u64 time, second, previous = 0;

	preview_for_each_record(line, preview) {
		if (line->fields < 2 || !field_decimal(line->field[0], &time) || time < previous ||
		    (field_decimal(line->field[1], &second) && second >= time))
			return false;
		previous = time;
	}
	return true;
}

/* Many lines of one length are a table more often than a string, if they are short or timed. */
static bool is_table(const struct preview *preview)
{
	unsigned int columns = preview->line[preview->titles].fields;
	size_t rows = 0;

	preview_for_each_record(line, preview)
		rows += line->fields == columns;
	return columns > 1 && rows >= TABLE_ROWS && 10 * rows >= 9 * preview_records(preview) &&
	       (columns <= TABLE_COLUMNS || starts_with_time(preview));
}

static const char *pages_doubt(const struct preview *preview)
{
	size_t grouped = preview_count(preview, has_thousands);

	if (preview_mostly(preview, starts_with_0x))
		return "give --format pages for page numbers, or --format bytes for byte addresses";
	if (grouped && preview_records(preview) > 2 &&
	    grouped + preview_count(preview, is_single) == preview_records(preview))
		return "take out the thousands separators, or give --format pages if it has none";
	if (is_table(preview))
		return "give --column N for a table, or --format pages for a reference string";
	return NULL;
}

const struct format pages_format = {
	.name = "pages",
	.alias = "lirs",
	.summary = "page numbers, such as 0,1w,2 or one a line",
	.claims = pages_claims,
	.doubt = pages_doubt,
	.read_line = pages_read,
};

const struct format bytes_format = {
	.name = "bytes",
	.summary = "as pages, but the numbers are byte addresses",
	.read_line = bytes_read,
};
