// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "trace/lines.h"
#include "util/util.h"

#define PREVIEW_LINES 4096
#define PREVIEW_BYTES BIT(20)
#define MAX_TITLES 16
#define SHORTEST_WORD 3

/* Letters of any script, or a rule such as "-----", but nothing that a record may hold. */
static bool is_word(struct field field)
{
	bool write;
	u64 value;

	if (field.length < SHORTEST_WORD || isdigit((u8)field.text[0]) ||
	    field_hex(field, &value) || field_op(field, &write))
		return false;
	for (size_t i = 0; i < SHORTEST_WORD; i++)
		if (isdigit((u8)field.text[i]))
			return false;
	return true;
}

/* A title has a word, and must not be a record with a slip in it, which would be lost. */
static bool is_title(const struct line *line)
{
	unsigned int numbers_in_a_row = 0;
	const char *at = line->text;
	bool write, worded = false;
	struct field field;
	u64 value;

	if (field_number(line->field[0], &value) || field_looks_hex(line->field[0]) ||
	    field_beside_op(line, &write) ||
	    (line->field[0].length == 1 && line->fields <= 3 && isdigit((u8)strchr(at, 0)[-1])))
		return false;
	while (next_field(&at, &field) && numbers_in_a_row < 3) {
		numbers_in_a_row = isdigit((u8)field.text[0]) ? numbers_in_a_row + 1 : 0;
		worded |= is_word(field);
	}
	return worded && numbers_in_a_row < 3;
}

static size_t count_titles(const struct preview *preview)
{
	for (size_t i = 0; i < preview->lines && i <= MAX_TITLES; i++)
		if (!is_title(&preview->line[i]))
			return i;
	return 0;
}

int preview_take(struct preview *preview, struct input *input, struct line *line,
		 struct sl_error *why)
{
	size_t bytes = 0;

	preview->line = must(malloc(PREVIEW_LINES * sizeof(*preview->line)));
	while (preview->lines < PREVIEW_LINES && bytes < PREVIEW_BYTES) {
		struct line *copy = &preview->line[preview->lines];
		int got = next_line(input, line, why);

		if (got < 0)
			return got;
		if (!got)
			break;
		copy->text = must(strdup(line->text));
		copy->number = line->number;
		split_line(copy);
		bytes += strlen(copy->text);
		preview->lines++;
	}
	preview->titles = count_titles(preview);
	return 0;
}

void preview_free(struct preview *preview)
{
	for (size_t i = 0; i < preview->lines; i++)
		free(preview->line[i].text);
	free(preview->line);
}

size_t preview_count(const struct preview *preview, bool (*fits)(const struct line *line))
{
	size_t count = 0;

	for_each_record(line, preview) count += fits(line);
	return count;
}

bool preview_mostly(const struct preview *preview, bool (*fits)(const struct line *line))
{
	return 2 * preview_count(preview, fits) >= preview_records(preview);
}
