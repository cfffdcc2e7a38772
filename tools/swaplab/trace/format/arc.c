// SPDX-License-Identifier: GPL-2.0
/* The traces of Megiddo and Modha's paper on ARC: runs of pages, all read. */
#include "trace/reader.h"

enum { START, COUNT, IGNORED, SEQUENCE, FIELDS };

/* Returns how many of the fields are numbers, up to the first that is not. */
static unsigned int parse_run(const struct line *line, u64 *value)
{
	unsigned int i = 0;

	while (i < FIELDS && field_decimal(line->field[i], &value[i]))
		i++;
	return i;
}

/* A typed string may have four numbers a line too, but not a third that is always 0. */
static bool is_run(const struct line *line)
{
	u64 value[FIELDS];

	return line->fields == FIELDS && parse_run(line, value) == FIELDS && value[COUNT] &&
	       !value[IGNORED];
}

static bool arc_claims(const struct reader *reader)
{
	const struct preview *preview = &reader->preview;

	if (preview_records(preview) == 1 && strpbrk(preview->line[preview->titles].text, ",;"))
		return false;
	return preview_mostly(preview, is_run);
}

static const char *arc_doubt(const struct preview *preview)
{
	u64 value[FIELDS], previous = 0;
	size_t runs = 0, in_sequence = 0;

	preview_for_each_record(line, preview) {
		if (!is_run(line) || parse_run(line, value) != FIELDS)
			continue;
		in_sequence += !runs++ || value[SEQUENCE] - previous <= 1;
		previous = value[SEQUENCE];
	}
	if (runs > 1 && 4 * in_sequence >= 3 * runs)
		return NULL;
	return "give --format arc for 'start count ignored seq', or --format pages for four pages";
}

static int arc_read(struct reader *reader, const struct line *line)
{
	int err = check_fields(reader, line, FIELDS, FIELDS);
	unsigned int numbers;
	u64 value[FIELDS];

	if (err)
		return err;
	numbers = parse_run(line, value);
	if (numbers < FIELDS)
		return bad_field(reader, line->field[numbers], "a whole number below 2^64");
	if (!value[COUNT] || value[COUNT] - 1 > U64_MAX - value[START])
		return bad_field(reader, line->field[COUNT],
				 "a count of 1 or more that ends below page 2^64");
	return builder_add(reader->builder, value[START], value[COUNT], false);
}

const struct format arc_format = {
	.name = "arc",
	.summary = "first page, count and two fields to ignore",
	.claims = arc_claims,
	.doubt = arc_doubt,
	.read_line = arc_read,
};
