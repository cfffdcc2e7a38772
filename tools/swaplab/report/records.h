/* SPDX-License-Identifier: GPL-2.0 */
/* Rows of named values, written as an aligned table, CSV, JSON or an HTML table. */
#ifndef SWAPLAB_RECORDS_H
#define SWAPLAB_RECORDS_H

#include "report/text-table.h"

#define RECORD_FIELDS 128
#define NAME_IN_TABLE 100 /* the most characters of a trace's name that a table shows */

enum style { STYLE_TABLE, STYLE_CSV, STYLE_JSON, STYLE_HTML };

/* CSV and JSON give the bare number; the examples are how people get to see it. */
enum unit {
	UNIT_TEXT,
	UNIT_COUNT,
	UNIT_RATIO, /* 1.25 */
	UNIT_SHARE, /* 54.5% */
	UNIT_EXCESS, /* +40.0% */
	UNIT_AT_MOST, /* <=+40.0% */
	UNIT_CHANGE, /* -12.5% */
	UNIT_DIFFERENCE, /* +12 */
	UNIT_HEAT, /* 40% or 12x, on a shade that darkens with it */
	UNIT_BAR, /* a picture, for STYLE_HTML only */
	UNIT_NS, /* 10.1us */
};

struct record_field {
	const char *name;
	enum unit unit;
	bool known;
	union {
		const char *text;
		u64 count;
		double real;
		struct {
			double low, high, mark, part;
		} bar;
	};
};

struct record {
	struct record_field field[RECORD_FIELDS];
	size_t fields;
};

void record_text(struct record *record, const char *name, const char *text);
void record_text_if(struct record *record, const char *name, const char *text, bool known);
void record_count(struct record *record, const char *name, u64 count);
void record_count_if(struct record *record, const char *name, u64 count, bool known);
/* NAN is unknown. */
void record_real(struct record *record, const char *name, enum unit unit, double real);
/* @share is in parts of SHARE_ONE, and 0 is unknown. */
void record_share(struct record *record, const char *name, u32 share);
/* A bar from @low to @high, with a dot at @mark unless that is NAN. The cell runs from 0 to 1. */
void record_bar(struct record *record, const char *name, double low, double high, double mark);
/* A bar of @length, whose first @part has another colour. */
void record_split_bar(struct record *record, const char *name, double length, double part);

struct records {
	enum style style;
	FILE *out;
	u64 rows;
	struct text_table table;
};

void records_begin(struct records *records, enum style style, FILE *out);
/* Every record has the fields of the first, which give the header. */
void records_add(struct records *records, const struct record *record);
void records_end(struct records *records);

/* In CSV such a text gets an apostrophe before it, or a spreadsheet would run it. */
static inline bool looks_like_formula(const char *text)
{
	return *text && strchr("=+-@\t\r", *text);
}

/* Writes any string as the text of an HTML element. */
void html_text(const char *text, FILE *out);
/* Writes @text as a JSON string that can stand in a page. */
void script_string(const char *text, FILE *out);

#endif /* SWAPLAB_RECORDS_H */
