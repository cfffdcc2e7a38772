// SPDX-License-Identifier: GPL-2.0
/* From a file or --refs to references: choose the format, run it, and say what went wrong. */
#include <ctype.h>

#include "trace/reader.h"
#include "util/util.h"

#define LINE_SHOWN 60
#define TITLE_SHOWN 30
#define PATH_SHOWN 160
#define SNIFF_BYTES 512UL
#define TAR_MAGIC_AT 257

static struct excerpt line_excerpt(const struct line *line, size_t limit)
{
	const char *text = line->text + strspn(line->text, " \t");

	return excerpt((struct field){ text, strlen(text) }, limit);
}

static void use_format(struct reader *reader, const struct format *format)
{
	reader->format = format;
	reader->state = must_alloc(1, format->state_size);
	if (reader->source->path && !reader->source->format)
		builder_assume(reader->builder, "read as %s (%s)", format->name, format->summary);
}

int read_line(struct reader *reader, const struct format *format, const struct line *line)
{
	int err = format->read_line(reader, line);
	struct sl_error cause;

	if (likely(!err) || (err != -EBADMSG && err != -E2BIG))
		return err;
	cause = *reader->why;
	reader->bad_line = line->number;
	err = sl_fail(reader->why, err, "'%s': %s", line_excerpt(line, LINE_SHOWN).text,
		      cause.text);
	if (err == -EBADMSG)
		sl_error_add(reader->why, "; mend the line, or give --format if this is not %s",
			     reader->format->name);
	return err;
}

static int choose_text_format(struct reader *reader)
{
	const struct preview *preview = &reader->preview;
	const struct line *first = &preview->line[preview->titles];
	const struct format *format = reader->format ?: format_detect(reader, false);
	const char *doubt = NULL;
	int err;

	if (format && !reader->format && format->doubt)
		doubt = format->doubt(preview);
	if (format && !doubt) {
		use_format(reader, format);
		return 0;
	}
	reader->bad_line = first->number;
	err = sl_fail(reader->why, -EBADMSG, "'%s': cannot tell the format: %s",
		      line_excerpt(first, LINE_SHOWN).text,
		      doubt ?: "pages and addresses are numbers; give --format ");
	if (!doubt)
		format_add_names(reader->why);
	return err;
}

static int read_if_wanted(struct reader *reader, const struct line *line)
{
	const struct format *format = reader->format;

	if (unlikely(!line->fields) && !(format->wants_aside && format->wants_aside(reader, line)))
		return 0;
	return read_line(reader, format, line);
}

/* The records, and the asides below the titles, in the file's order. */
static int read_records(struct reader *reader)
{
	const struct preview *preview = &reader->preview;
	size_t record = preview->titles, aside = 0;
	int err = 0;

	while (record && aside < preview->asides &&
	       preview->aside[aside].number < preview->line[record - 1].number)
		aside++;
	while (!err && (record < preview->lines || aside < preview->asides)) {
		if (aside == preview->asides ||
		    (record < preview->lines &&
		     preview->line[record].number < preview->aside[aside].number))
			err = read_if_wanted(reader, &preview->line[record++]);
		else
			err = read_if_wanted(reader, &preview->aside[aside++]);
	}
	return err;
}

static int read_preview(struct reader *reader)
{
	const struct preview *preview = &reader->preview;
	int err = reader->format->start ? reader->format->start(reader) : 0;
	size_t titles = preview->titles - preview->has_header;

	if (err)
		return err;
	if (titles)
		builder_assume(reader->builder, "skipped %zu title line%s from line %llu, '%s'",
			       titles, plural(titles), preview->line->number,
			       line_excerpt(preview->line, TITLE_SHOWN).text);
	return read_records(reader);
}

static int read_usual_lines(struct reader *reader, struct line *line)
{
	const struct format *format = reader->format;
	int err = format->read_usual ? format->read_usual(reader, &line->number) : 0;

	if (err == -E2BIG)
		reader->bad_line = line->number;
	return err;
}

static int read_text(struct reader *reader)
{
	struct line line = {};
	int err = preview_take(&reader->preview, reader->input, &line, reader->why);

	if (err || !reader->preview.lines)
		return err;
	err = choose_text_format(reader) ?: read_preview(reader);
	while (!err) {
		int got = read_usual_lines(reader, &line);

		got = got ?: next_line(reader->input, &line, reader->why);
		if (got < 0)
			return got;
		if (!got)
			return reader->format->finish ? reader->format->finish(reader) : 0;
		err = read_if_wanted(reader, &line);
	}
	return err;
}

static int refuse_archive(struct reader *reader)
{
	if (input_has(reader->input, 0, "PK\3\4", 4))
		return sl_fail(reader->why, -EBADMSG,
			       "this is a zip archive or a workbook; unpack it, or save it as CSV");
	if (input_has(reader->input, TAR_MAGIC_AT - 1, "\0ustar", 6))
		return sl_fail(reader->why, -EBADMSG,
			       "this is a tar archive; unpack it, or pipe in tar -xO");
	return 0;
}

static int refuse_binary(struct reader *reader)
{
	size_t size = min(reader->input->size, SNIFF_BYTES);
	size_t controls = 0;

	for (size_t i = 0; i < size; i++) {
		u8 byte = reader->input->data[i];

		controls += iscntrl(byte) && !isspace(byte);
	}
	/* A stray control character is better shown in its line. */
	if (controls < 2 || controls < size / 16)
		return 0;
	return sl_fail(reader->why, -EBADMSG,
		       "binary data, truncated or in no known format; try --format %s",
		       oraclegeneral_format.name);
}

static int read_file(struct reader *reader)
{
	const struct format *format;
	int err = input_open(reader->source->path, &reader->input, reader->why);

	err = err ?: input_want(reader->input, INPUT_CHUNK, reader->why);
	err = err ?: refuse_archive(reader);
	if (err)
		return err;

	format = reader->format ?: format_detect(reader, true);
	if (!format || !format->read_all) {
		err = input_decode(&reader->input, reader->why) ?: refuse_binary(reader);
		if (err)
			return err;
		/* Only now does a magic line show, if it was in UTF-16. */
		format = format ?: format_detect(reader, true);
	}
	if (!format || !format->read_all)
		return read_text(reader);
	use_format(reader, format);
	return format->read_all(reader);
}

static int read_refs(struct reader *reader)
{
	const struct format *format = reader->format ?: &pages_format;
	char *copy;
	int err = 0;

	if (format != &pages_format && format != &bytes_format)
		return sl_fail(reader->why, -EINVAL,
			       "--format %s needs a file; give pages or bytes", format->name);
	use_format(reader, format);
	copy = must(strdup(reader->source->refs));
	tidy_text(copy);
	for (char *rest = copy; rest && !err;) {
		struct line line = { .text = strsep(&rest, "\r\n") };

		err = format->read_line(reader, &line);
	}
	free(copy);
	return err == -EBADMSG ? -EINVAL : err;
}

static int check_options(struct reader *reader)
{
	const struct trace_source *source = reader->source;
	int err = source->format ? format_find(source->format, &reader->format, reader->why) : 0;

	if (err || (!source->column && !source->op_column))
		return err;
	if (reader->format && reader->format != &csv_format)
		return sl_fail(reader->why, -EINVAL,
			       "only CSV has columns; leave out --format %s or the columns",
			       reader->format->name);
	reader->format = &csv_format;
	return 0;
}

static int conclude(struct reader *reader)
{
	const struct trace_source *source = reader->source;
	struct builder *builder = reader->builder;

	if (!builder->trace->pages)
		return sl_fail(reader->why, source->path ? -ENODATA : -EINVAL,
			       "the trace is empty; it needs a reference or more, such as 0,1w,2");
	if (reader->addresses && !source->page_size)
		builder_assume(builder, "pages of %d bytes", DEFAULT_PAGE_SIZE);
	if (!reader->addresses && source->page_size)
		builder_assume(builder, "--page-size does not change these page numbers%s",
			       reader->format == &pages_format || reader->format == &rw_format ?
				       " (for addresses, give --format bytes)" :
				       "");
	return 0;
}

/* Puts "FILE:LINE: " before the error. Of a long path the end is kept, to leave it room. */
static void name_place(struct reader *reader)
{
	const char *path = reader->source->path ?: "--refs";
	size_t cut = strlen(path) > PATH_SHOWN ? strlen(path) - PATH_SHOWN : 0;
	char *name = printable(strcmp(path, "-") != 0 ? path + cut : "standard input", PATH_SHOWN);
	struct sl_error *why = reader->why;
	struct sl_error cause = *why;

	scnprintf(why->text, sizeof(why->text), "%s%s", cut ? "..." : "", name);
	if (reader->bad_line)
		sl_error_add(why, ":%llu", reader->bad_line);
	sl_error_add(why, ": %s", cause.text);
	free(name);
}

int read_source(struct builder *builder, const struct trace_source *source)
{
	struct reader reader = {
		.source = source,
		.builder = builder,
		.why = builder->why,
		.page_size = source->page_size ?: DEFAULT_PAGE_SIZE,
	};
	int err = check_options(&reader);

	if (err)
		return err;
	err = source->path ? read_file(&reader) : read_refs(&reader);
	err = err ?: conclude(&reader);
	if (err)
		name_place(&reader);
	preview_free(&reader.preview);
	input_close(reader.input);
	free(reader.state);
	return err;
}
