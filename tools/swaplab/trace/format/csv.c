// SPDX-License-Identifier: GPL-2.0
/* CSV with a header. table.c finds which columns to read. */
#include "trace/format/table.h"

struct csv {
	struct csv_layout table;

	/* A quoted cell may hold line breaks, and then a row takes several lines. */
	u64 open_since; /* the line where the unfinished row began, or 0 */
	size_t cells;
	u64 number;
	bool write;
};

static int csv_start(struct reader *reader)
{
	struct csv *csv = reader->state;

	return table_survey(reader, &csv->table);
}

/* Spreadsheets and data frames write 7 as 7.0 or 7.00. But 7.000 may be 7000. */
static struct field cut_zero_fraction(struct field cell)
{
	const char *point = memchr(cell.text, '.', cell.length);
	size_t whole = point ? (size_t)(point - cell.text) : cell.length;

	if (point && field_among((struct field){ point, cell.length - whole }, ".0 .00 "))
		cell.length = whole;
	return cell;
}

static int read_number(struct reader *reader, struct field cell)
{
	struct csv *csv = reader->state;
	u64 value;

	if (csv->table.hex ? field_hex(cell, &csv->number) :
			     field_number(cut_zero_fraction(cell), &csv->number))
		return 0;
	if (field_hex(cell, &value))
		return bad_field(reader, cell, "decimal (for hex, give --column NAME:hex)");
	return bad_field(reader, cell, "a whole number from 0 to 2^64-1 in plain digits");
}

static int read_op(struct reader *reader, struct field cell)
{
	struct csv *csv = reader->state;
	bool truth;

	if (field_op(cell, &csv->write))
		return 0;
	truth = field_among(cell, "1 true yes y t ");
	if (!truth && !field_among(cell, "0 false no n f "))
		return bad_field(reader, cell, "R or W (--op-column none makes all rows reads)");
	csv->write = truth != csv->table.op_inverted;
	return 0;
}

static int read_cells(struct reader *reader, struct row *row)
{
	struct csv *csv = reader->state;
	const struct csv_layout *table = &csv->table;
	struct field cell;
	int err = 0;

	for (; !err && next_cell(row, &cell); csv->cells++) {
		if (csv->cells == table->column)
			err = read_number(reader, cell);
		else if (csv->cells == table->op_column)
			err = read_op(reader, cell);
		else if (csv->cells >= table->columns && cell.length && cell.text[0] != '#')
			return sl_fail(reader->why, -EBADMSG, "too long: a row has %zu cells",
				       table->columns);
		/* A comment may hold delimiters. */
		if (csv->cells + 1 >= table->columns && row->at && !row->open_quote &&
		    memchr(cell.text, '#', row->at - cell.text))
			row->at = NULL;
	}
	return err;
}

/* Joined files have the header again. */
static bool repeats_header(const struct csv_layout *table, const struct line *line)
{
	const struct line *header = table->header;

	return header && line->fields && !strcmp(line->field[0].text, header->field[0].text);
}

/* A spreadsheet also saves a comment as "# note",,, and an empty row as its commas. */
static bool csv_wants_aside(const struct reader *reader, const struct line *line)
{
	const struct csv *csv = reader->state;
	struct row row = { .at = line->text, .delimiter = csv->table.delimiter };
	struct field cell;

	if (csv->open_since)
		return true;
	if (is_blank_or_comment(line->text))
		return false;
	for (size_t i = 0; next_cell(&row, &cell); i++)
		if (i == csv->table.column && cell_starts_number(cell))
			return true;
	return row.open_quote;
}

static int csv_read(struct reader *reader, const struct line *line)
{
	struct csv *csv = reader->state;
	const struct csv_layout *table = &csv->table;
	struct row row = { .at = line->text, .delimiter = table->delimiter };
	int err;

	if (csv->open_since) {
		finish_cell(&row);
	} else {
		if (repeats_header(table, line))
			return 0;
		csv->cells = 0;
	}
	err = read_cells(reader, &row);
	csv->open_since = row.open_quote ? csv->open_since ?: line->number : 0;
	if (err || row.open_quote)
		return err;
	if (csv->cells < table->columns)
		return sl_fail(reader->why, -EBADMSG, "truncated: a row has %zu cells",
			       table->columns);
	return add_page(reader, table->addresses ? page_of(reader, csv->number) : csv->number,
			csv->write);
}

static int csv_finish(struct reader *reader)
{
	const struct csv *csv = reader->state;

	reader->bad_line = csv->open_since;
	if (csv->open_since)
		return sl_fail(reader->why, -EBADMSG,
			       "truncated: a quote is never closed; close it");
	return 0;
}

const struct format csv_format = {
	.name = "csv",
	.summary = "a table with a header, such as page,op",
	.state_size = sizeof(struct csv),
	.claims = table_is_there,
	.start = csv_start,
	.read_line = csv_read,
	.wants_aside = csv_wants_aside,
	.finish = csv_finish,
};
