// SPDX-License-Identifier: GPL-2.0
#include <json.h>
#include <math.h>
#include <stdint.h>

#include "report/records.h"
#include "util/units.h"

static void add_field(struct record *record, struct record_field field)
{
	if (record->fields == RECORD_FIELDS)
		abort();
	record->field[record->fields++] = field;
}

void record_text_if(struct record *record, const char *name, const char *text, bool known)
{
	add_field(record, (struct record_field){ name, UNIT_TEXT, known, .text = text });
}

void record_text(struct record *record, const char *name, const char *text)
{
	record_text_if(record, name, text, true);
}

void record_count_if(struct record *record, const char *name, u64 count, bool known)
{
	add_field(record, (struct record_field){ name, UNIT_COUNT, known, .count = count });
}

void record_count(struct record *record, const char *name, u64 count)
{
	record_count_if(record, name, count, true);
}

void record_real(struct record *record, const char *name, enum unit unit, double real)
{
	add_field(record, (struct record_field){ name, unit, !isnan(real), .real = real });
}

void record_share(struct record *record, const char *name, u32 share)
{
	record_real(record, name, UNIT_SHARE, share ? (double)share / SHARE_ONE : NAN);
}

void record_bar(struct record *record, const char *name, double low, double high, double mark)
{
	struct record_field field = { name, UNIT_BAR, true, .bar = { low, high, mark, 0 } };

	add_field(record, field);
}

void record_split_bar(struct record *record, const char *name, double length, double part)
{
	record_bar(record, name, 0, length, NAN);
	record->field[record->fields - 1].bar.part = part;
}

static struct label bare_number(const struct record_field *field)
{
	struct label label;

	if (field->unit == UNIT_COUNT)
		scnprintf(label.text, sizeof(label.text), "%llu", field->count);
	else
		scnprintf(label.text, sizeof(label.text), "%.*f", field->unit == UNIT_NS ? 2 : 6,
			  field->real);
	return label;
}

static struct label readable_number(const struct record_field *field)
{
	struct label label = { "-" };

	if (!field->known)
		return label;
	switch (field->unit) {
	case UNIT_RATIO:
		scnprintf(label.text, sizeof(label.text), "%.2f", field->real);
		return label;
	case UNIT_SHARE:
		/* A run with misses should not look perfect. */
		scnprintf(label.text, sizeof(label.text), "%.*f%%",
			  field->real > 0.999 && field->real < 1 ? 3 : 1, 100 * field->real);
		return label;
	case UNIT_EXCESS:
	case UNIT_AT_MOST:
		scnprintf(label.text, sizeof(label.text), "%s%+.1f%%",
			  field->unit == UNIT_AT_MOST ? "<=" : "", 100 * field->real);
		return label;
	case UNIT_CHANGE:
		scnprintf(label.text, sizeof(label.text), "%.1f%%", 100 * field->real);
		return label;
	case UNIT_DIFFERENCE:
		scnprintf(label.text, sizeof(label.text), "%+.0f", field->real);
		return label;
	case UNIT_HEAT:
		scnprintf(label.text, sizeof(label.text), field->real < 10 ? "%.0f%%" : "%.0fx",
			  field->real < 10 ? 100 * field->real : field->real + 1);
		return label;
	case UNIT_NS:
		return time_label(field->real);
	default:
		return bare_number(field);
	}
}

static void table_record(struct records *records, const struct record *record, bool header)
{
	for (size_t i = 0; i < record->fields; i++) {
		const struct record_field *field = &record->field[i];

		if (field->unit == UNIT_TEXT)
			table_cell(&records->table, LEFT, header ? field->name : field->text);
		else if (header)
			table_cell(&records->table, RIGHT, field->name);
		else
			table_cell(&records->table, RIGHT, readable_number(field).text);
	}
	table_end_row(&records->table);
}

static void csv_text(const char *text, FILE *out)
{
	bool quoted = strpbrk(text, ",\"\r\n");

	if (quoted)
		fputc('"', out);
	if (looks_like_formula(text))
		fputc('\'', out);
	for (; *text; text++) {
		if (*text == '"')
			fputc('"', out);
		fputc(*text, out);
	}
	if (quoted)
		fputc('"', out);
}

static void csv_record(struct records *records, const struct record *record, bool header)
{
	for (size_t i = 0; i < record->fields; i++) {
		const struct record_field *field = &record->field[i];

		if (header || field->unit == UNIT_TEXT)
			csv_text(header ? field->name : field->text, records->out);
		else if (field->known)
			fputs(bare_number(field).text, records->out);
		fputc(i + 1 < record->fields ? ',' : '\n', records->out);
	}
}

static struct json_object *json_value(const struct record_field *field)
{
	struct json_object *value;
	char *text;

	if (!field->known)
		return NULL;
	if (field->unit == UNIT_COUNT)
		return must(json_object_new_uint64(field->count));
	if (field->unit != UNIT_TEXT)
		return must(json_object_new_double_s(field->real, bare_number(field).text));
	text = printable(field->text, SIZE_MAX);
	value = must(json_object_new_string(text));
	free(text);
	return value;
}

static void json_record(struct records *records, const struct record *record, bool header)
{
	struct json_object *object;

	if (header)
		return;
	object = must(json_object_new_object());
	for (size_t i = 0; i < record->fields; i++)
		json_object_object_add(object, record->field[i].name,
				       json_value(&record->field[i]));
	fprintf(records->out, "%s\n%s", records->rows ? "," : "",
		json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}

void html_text(const char *text, FILE *out)
{
	char *clean = printable(text, SIZE_MAX);

	for (const char *c = clean; *c; c++)
		fprintf(out, strchr("<>&\"", *c) ? "&#%d;" : "%c", *c);
	free(clean);
}

/* Inside a script element, "<" could start the end tag or a comment. */
void script_string(const char *text, FILE *out)
{
	char *clean = printable(text, SIZE_MAX);

	fputc('"', out);
	for (const char *c = clean; *c; c++)
		fprintf(out, strchr("<\\\"", *c) ? "\\u%04x" : "%c", *c);
	fputc('"', out);
	free(clean);
}

static double in_cell(double place)
{
	return fmin(fmax(place, 0), 1);
}

static void html_bar(const struct record_field *field, FILE *out)
{
	bool marked = field->bar.mark <= 1;

	/* One that lies wholly past the end still shows there. */
	fprintf(out, "<td class=\"bar%s%s%s\"", marked ? " marked" : "",
		field->bar.high > 1 ? " cut" : "", field->bar.part ? " split" : "");
	fprintf(out, " style=\"--low:%.3f;--high:%.3f;--mark:%.3f\"></td>",
		in_cell(field->bar.low > 1 ? 0.9 : field->bar.low), in_cell(field->bar.high),
		in_cell(field->bar.part ?: field->bar.mark));
}

/* The bare number is what the page sorts by. */
static void html_number(const struct record_field *field, FILE *out)
{
	fputs("<td", out);
	if (field->known && field->unit != UNIT_COUNT)
		fprintf(out, " data-value=\"%s\"", bare_number(field).text);
	if (field->known && field->unit == UNIT_HEAT)
		fprintf(out, " style=\"--heat:%.2f\"", in_cell(log2(1 + field->real)));
	fputc('>', out);
	html_text(readable_number(field).text, out);
	fputs("</td>", out);
}

static void html_record(struct records *records, const struct record *record, bool header)
{
	const char *tag = header ? "th" : "td";
	FILE *out = records->out;

	fputs("<tr>", out);
	for (size_t i = 0; i < record->fields; i++) {
		const struct record_field *field = &record->field[i];
		bool left = field->unit == UNIT_TEXT || field->unit == UNIT_BAR;

		if (header || field->unit == UNIT_TEXT) {
			fprintf(out, "<%s%s>", tag, left ? " class=\"text\"" : "");
			html_text(header ? field->name : field->text, out);
			fprintf(out, "</%s>", tag);
		} else if (field->unit == UNIT_BAR) {
			html_bar(field, out);
		} else {
			html_number(field, out);
		}
	}
	fputs("</tr>\n", out);
}

static const struct {
	const char *before, *after;
	void (*write)(struct records *records, const struct record *record, bool header);
} styles[] = {
	[STYLE_TABLE] = { "", "", table_record },
	[STYLE_CSV] = { "", "", csv_record },
	[STYLE_JSON] = { "[", "\n]\n", json_record },
	[STYLE_HTML] = { "<table>\n", "</table>\n", html_record },
};

void records_begin(struct records *records, enum style style, FILE *out)
{
	*records = (struct records){ .style = style, .out = out };
}

void records_add(struct records *records, const struct record *record)
{
	if (!records->rows) {
		fputs(styles[records->style].before, records->out);
		styles[records->style].write(records, record, true);
	}
	styles[records->style].write(records, record, false);
	records->rows++;
}

void records_end(struct records *records)
{
	table_flush(&records->table, records->out);
	if (records->rows)
		fputs(styles[records->style].after, records->out);
}
