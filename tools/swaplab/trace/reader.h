/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a trace format is, and what it may call. A new format is one file in
 * format/ and one line in TRACE_FORMATS.
 */
#ifndef SWAPLAB_TRACE_READER_H
#define SWAPLAB_TRACE_READER_H

#include "trace/builder.h"
#include "trace/lines.h"

/* In the order of asking: a format comes before those that would also claim its files. */
#define TRACE_FORMATS(FORMAT) \
	FORMAT(swaplab)       \
	FORMAT(oraclegeneral) \
	FORMAT(msr)           \
	FORMAT(csv)           \
	FORMAT(address)       \
	FORMAT(lackey)        \
	FORMAT(arc)           \
	FORMAT(memsim)        \
	FORMAT(rw)            \
	FORMAT(pages)         \
	FORMAT(bytes)

struct reader {
	const struct trace_source *source;
	const struct format *format;
	struct builder *builder;
	struct sl_error *why;
	struct input *input;
	struct preview preview; /* of a text file */
	void *state; /* the format's: zeroed, of its state_size */
	u64 page_size;
	bool addresses; /* the page size has been used */
	unsigned int fields; /* on the first record */
	bool labelled; /* a label has been skipped */
	u64 bad_line; /* where reading stopped, or 0 */
};

/*
 * A format has read_all() if it is binary or reads comments, and else read_line().
 * The hooks return 0 or -errno, and leave it to the caller to name file and line.
 */
struct format {
	const char *name, *alias;
	const char *summary;
	size_t state_size;

	/*
	 * Whether the file looks like this format. One with read_all() goes by
	 * the start of the input, its magic number if it has one, and the others
	 * by the preview. Without this hook, a format must be asked for.
	 */
	bool (*claims)(const struct reader *reader);
	/* Optional, after a claim: what else the file may be, and the option that settles it. */
	const char *(*doubt)(const struct preview *preview);

	int (*read_all)(struct reader *reader);

	int (*start)(struct reader *reader); /* optional; may move preview.titles */
	int (*read_line)(struct reader *reader, const struct line *line);
	bool (*wants_aside)(const struct reader *reader, const struct line *line); /* optional */
	/*
	 * Optional, for speed: takes lines straight from the input while they have the
	 * usual form, as read_line() would, and counts them in *@lines.
	 */
	int (*read_usual)(struct reader *reader, u64 *lines);
	int (*finish)(struct reader *reader); /* optional */
};

#define DECLARE_FORMAT(name) extern const struct format name##_format;
TRACE_FORMATS(DECLARE_FORMAT)

/* Reads a file or --refs. */
int read_source(struct builder *builder, const struct trace_source *source);
/* Reads @line as @format does, and has an error show it. */
int read_line(struct reader *reader, const struct format *format, const struct line *line);

int format_find(const char *name, const struct format **found, struct sl_error *why);
/* The first format that claims the input, among those with read_all() or without. Or NULL. */
const struct format *format_detect(const struct reader *reader, bool reads_all);
/* Adds "a, b or c" to an error. */
void format_add_names(struct sl_error *why);

static inline int add_page(struct reader *reader, u64 page, bool write)
{
	return builder_add_one(reader->builder, page, write);
}

static inline u64 page_of(struct reader *reader, u64 address)
{
	u64 size = reader->page_size;

	reader->addresses = true;
	return size & (size - 1) ? address / size : address >> __builtin_ctzll(size);
}

static inline int add_address(struct reader *reader, u64 address, bool write)
{
	return add_page(reader, page_of(reader, address), write);
}

/* Text from a file that is safe to show, and short enough to return by value. */
struct excerpt {
	char text[256];
};

struct excerpt excerpt(struct field field, size_t limit);

/* Fails with "'@field' is not @wanted". */
int bad_field(struct reader *reader, struct field field, const char *wanted);
/*
 * Fails unless @line has @least to @most fields, and as many as the first
 * record, which tells a truncated record from one without its optional fields.
 */
int check_fields(struct reader *reader, const struct line *line, unsigned int least,
		 unsigned int most);

#endif /* SWAPLAB_TRACE_READER_H */
