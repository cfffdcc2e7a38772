// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <strings.h>

#include "trace/format/table.h"

#define DELIMITERS ",;\t| "
#define HEADER_WITHIN 32
#define ROWS_CHECKED 16
#define COLUMNS_CHECKED 32
#define NAME_SHOWN 20
#define NAMES_SHOWN 10
#define HEX_SUFFIX ":hex"

/* Names are compared by their letters and digits alone, in lower case. */
#define PAGE_NAMES \
	"page pages pageno pagenum pagenumber pageid vpn pfn virtualpage virtualpagenumber "
#define ADDRESS_NAMES \
	"address addresses addr vaddr va virtualaddress byteaddress memoryaddress hexaddress "
#define OP_NAMES "op operation rw readwrite accesstype write iswrite dirty read isread "

struct name {
	char text[32];
};

static struct name name_of(struct field cell)
{
	struct name name = {};
	size_t length = 0;

	for (size_t i = 0; i < cell.length && length < sizeof(name.text) - 1; i++)
		if (isalnum((u8)cell.text[i]) || cell.text[i] & 0x80)
			name.text[length++] = (char)tolower((u8)cell.text[i]);
	return name;
}

static bool named(struct field cell, const char *names)
{
	struct name name = name_of(cell);

	return field_among((struct field){ name.text, strlen(name.text) }, names);
}

/* The value of an option, without HEX_SUFFIX. Its text is NULL if it was not given. */
static struct field option_name(const char *option)
{
	struct field name = { option, option ? strlen(option) : 0 };
	size_t suffix = strlen(HEX_SUFFIX);

	if (name.length > suffix && !strcasecmp(option + name.length - suffix, HEX_SUFFIX))
		name.length -= suffix;
	return name;
}

static bool by_number(const char *option)
{
	u64 number;

	return field_decimal(option_name(option), &number);
}

static struct field header_cell(const struct csv_layout *table, size_t column)
{
	return cell_at(table->header ? table->header->text : "", table->delimiter, column);
}

/* Counts the columns that @option names, or without it one of @names, and finds the first. */
static size_t find_columns(const struct csv_layout *table, struct field option, const char *names,
			   size_t *column)
{
	struct row row = { .at = table->header ? table->header->text : NULL,
			   .delimiter = table->delimiter };
	struct field cell;
	size_t found = 0;
	u64 number;

	*column = NO_COLUMN;
	if (field_decimal(option, &number) && number && number <= table->columns) {
		*column = number - 1;
		return 1;
	}
	for (size_t i = 0; next_cell(&row, &cell); i++) {
		bool match = !option.text ?
				     named(cell, names) :
				     cell.length == option.length &&
					     !strncasecmp(cell.text, option.text, cell.length);

		if (match && !found++)
			*column = i;
	}
	return found;
}

/* Where a table has both, the pages were made from the addresses. */
static size_t find_page_columns(const struct reader *reader, struct csv_layout *table)
{
	struct field option = option_name(reader->source->column);

	return find_columns(table, option, PAGE_NAMES, &table->column) ?:
		       find_columns(table, option, ADDRESS_NAMES, &table->column);
}

static bool has_only_names(const struct line *line)
{
	const char *at = line->text;
	struct field field;

	while (next_field(&at, &field))
		if (isdigit((u8)field.text[0]) || field_looks_hex(field) ||
		    field_among(field, "r w "))
			return false;
	return true;
}

/* Whether most of the rows just below the header have the shape that it promises. */
static bool rows_fit(const struct preview *preview, const struct csv_layout *table)
{
	const struct line *end = preview->line + preview->lines;
	size_t rows = 0, fitting = 0;

	for (const struct line *row = table->header + 1; row < end && rows < ROWS_CHECKED; row++) {
		size_t cells = count_cells(row->text, table->delimiter);

		rows++;
		if (table->columns == 1)
			fitting += row->fields == 1;
		else if (table->column == NO_COLUMN || table->delimiter == ' ')
			fitting += cells == table->columns;
		else
			fitting += cells > 1;
	}
	return 2 * fitting >= rows;
}

/* How well a line does as the header. */
enum fit { NO_HEADER, UNKNOWN_NAMES, KNOWN_NAME };

static enum fit judge_header(const struct reader *reader, struct csv_layout *table)
{
	const struct preview *preview = &reader->preview;
	const struct line *header = table->header;
	bool has_rows = header + 1 < preview->line + preview->lines;
	bool found;

	if (table->delimiter != ' ' && !strchr(header->text, table->delimiter))
		return NO_HEADER;
	table->columns = count_cells(header->text, table->delimiter);
	found = find_page_columns(reader, table);
	if (!rows_fit(preview, table))
		return NO_HEADER;
	if (!found)
		return has_rows && table->columns > 1 && table->delimiter != ' ' &&
				       has_only_names(header) ?
			       UNKNOWN_NAMES :
			       NO_HEADER;
	if (by_number(reader->source->column) && !has_only_names(header))
		return NO_HEADER;
	/* Words with blanks between them are a title, unless the rows bear them out. */
	if (table->delimiter == ' ' && table->columns > 1 &&
	    !(has_rows && has_only_names(header) &&
	      cell_starts_number(cell_at(header[1].text, ' ', table->column))))
		return NO_HEADER;
	return KNOWN_NAME;
}

/* Of lines that do equally well, all but the last are titles. */
static bool find_header(const struct reader *reader, struct csv_layout *table)
{
	const struct preview *preview = &reader->preview;
	enum fit best = NO_HEADER;

	for (size_t i = 0; i < preview->lines && i < HEADER_WITHIN; i++) {
		const struct line *line = &preview->line[i];

		if (best && i >= preview->titles && !has_only_names(line))
			break;
		for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
			struct csv_layout tried = { .header = line, .delimiter = *delimiter };
			enum fit fit = judge_header(reader, &tried);

			if (fit > best || (fit && fit == best && line != table->header)) {
				*table = tried;
				best = fit;
			}
		}
		if (!line_has_word(line) && !has_only_names(line))
			break;
	}
	return best;
}

bool table_is_there(const struct reader *reader)
{
	struct csv_layout table = {};

	return find_header(reader, &table);
}

static void survey_without_header(const struct preview *preview, struct csv_layout *table)
{
	const char *text = preview->line[preview->titles].text;
	const char *delimiter = DELIMITERS;

	while (delimiter[1] && !strchr(text, *delimiter))
		delimiter++;
	table->delimiter = *delimiter;
	table->columns = count_cells(text, *delimiter);
}

static int column_error(struct reader *reader, const struct csv_layout *table, size_t found,
			const char *flag, const char *option)
{
	struct sl_error *why = reader->why;
	const char *fault = found ? "more than one column" : "no column";

	reader->bad_line = table->header ? table->header->number : 0;
	if (option)
		scnprintf(why->text, sizeof(why->text), "%s is named '%.40s'", fault, option);
	else
		scnprintf(why->text, sizeof(why->text), "%s is named as if it held the %s", fault,
			  !strcmp(flag, "--column") ? "page or address" : "R or W");
	sl_error_add(why, "; give %s with a number from 1 to %zu", flag, table->columns);
	for (size_t i = 0; table->header && i < table->columns && i < NAMES_SHOWN; i++)
		sl_error_add(why, "%s'%s'", i ? ", " : " or a name: ",
			     excerpt(header_cell(table, i), NAME_SHOWN).text);
	return option ? -EINVAL : -EBADMSG;
}

/* A letter may stand for anything, but a few cells that say "read" or "write" are no accident. */
static bool holds_ops(const struct preview *preview, const struct csv_layout *table, size_t column)
{
	size_t ops = 0, words = 0;
	bool write;

	preview_for_each_record(line, preview) {
		struct field cell = cell_at(line->text, table->delimiter, column);

		ops += field_op(cell, &write);
		words += field_among(cell, "read write ");
	}
	return 2 * ops > preview_records(preview) || 10 * words > preview_records(preview);
}

/* A column such as "type" or "mode" is known by what it holds. */
static size_t find_ops_by_content(const struct preview *preview, struct csv_layout *table)
{
	size_t found = 0;

	for (size_t i = 0; i < table->columns && i < COLUMNS_CHECKED; i++)
		if (holds_ops(preview, table, i) && !found++)
			table->op_column = i;
	return found;
}

static int choose_columns(struct reader *reader, struct csv_layout *table)
{
	const struct trace_source *source = reader->source;
	size_t found = find_page_columns(reader, table);

	if (!found && !source->column && table->columns == 1)
		table->column = 0;
	else if (found != 1)
		return column_error(reader, table, found, "--column", source->column);

	table->op_column = NO_COLUMN;
	if (source->op_column && !strcasecmp(source->op_column, "none"))
		return 0;
	found = find_columns(table, option_name(source->op_column), OP_NAMES, &table->op_column);
	if (!found && !source->op_column)
		found = find_ops_by_content(&reader->preview, table);
	if (found > 1 || (!found && source->op_column))
		return column_error(reader, table, found, "--op-column", source->op_column);
	if (table->op_column == table->column)
		return sl_fail(reader->why, -EINVAL,
			       "column %zu holds the page; give another --op-column",
			       table->column + 1);
	table->op_inverted = found && named(header_cell(table, table->op_column), "read isread ");
	return 0;
}

static void choose_unit(const struct reader *reader, struct csv_layout *table)
{
	struct field header = header_cell(table, table->column);
	const char *option = reader->source->column;
	struct name name = name_of(header);
	size_t bare = 0, prefixed = 0;

	preview_for_each_record(line, &reader->preview) {
		struct field cell = cell_at(line->text, table->delimiter, table->column);

		prefixed += field_has_0x(cell);
		bare += !field_has_0x(cell) && field_looks_hex(cell);
	}
	table->addresses = named(header, ADDRESS_NAMES) || strstr(name.text, "addr") ||
			   strstr(name.text, "offset");
	if (!table->addresses && !named(header, PAGE_NAMES) && !strstr(name.text, "page"))
		table->addresses = reader->source->page_size || prefixed || bare;
	table->hex = (option && option[option_name(option).length]) || strstr(name.text, "hex") ||
		     (table->addresses && 3 * bare > preview_records(&reader->preview));
	table->all_0x = prefixed == preview_records(&reader->preview);
}

static struct excerpt column_label(const struct csv_layout *table, size_t column)
{
	struct excerpt label;

	if (table->header)
		scnprintf(label.text, sizeof(label.text), "'%s'",
			  excerpt(header_cell(table, column), NAME_SHOWN).text);
	else
		scnprintf(label.text, sizeof(label.text), "%zu", column + 1);
	return label;
}

static void note_layout(struct reader *reader, const struct csv_layout *table)
{
	builder_assume(reader->builder, "%s %s in column %s",
		       table->hex || table->all_0x ? "hex" : "decimal",
		       table->addresses ? "byte addresses" : "page numbers",
		       column_label(table, table->column).text);
	if (table->op_column != NO_COLUMN)
		builder_assume(reader->builder, "reads and writes in column %s",
			       column_label(table, table->op_column).text);
	else if (table->columns > 1 && !reader->source->op_column)
		builder_assume(reader->builder, "all reads, without --op-column");
}

int table_survey(struct reader *reader, struct csv_layout *table)
{
	struct preview *preview = &reader->preview;
	int err;

	if (find_header(reader, table)) {
		preview->titles = table->header - preview->line + 1;
		preview->has_header = true;
	} else {
		survey_without_header(preview, table);
	}
	err = choose_columns(reader, table);
	if (err)
		return err;
	choose_unit(reader, table);
	note_layout(reader, table);
	return 0;
}
