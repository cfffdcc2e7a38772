/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A reference string, read once and then replayed any number of times, from any
 * number of threads. Pages get dense ids in the order of their first reference.
 * A long string is kept in an unlinked file, so memory follows the pages.
 */
#ifndef SWAPLAB_TRACE_H
#define SWAPLAB_TRACE_H

#include <core/error.h>

#define TRACE_MAX_REFERENCES (U32_MAX - 1ULL)
#define TRACE_MAX_PAGES (1U << 27)
#define TRACE_NEVER U32_MAX
#define DEFAULT_PAGE_SIZE 4096

/* A reference is a u32: the page's id, and in the lowest bit whether it writes. */
static inline u32 ref_id(u32 ref)
{
	return ref >> 1;
}

static inline bool ref_writes(u32 ref)
{
	return ref & 1;
}

/* Where a trace comes from: exactly one of @path, @refs and @workload. */
struct trace_source {
	const char *path; /* "-" is standard input */
	const char *refs; /* "0,1w,2" */
	const char *workload; /* NAME[:key=value]... */
	const char *format; /* NULL: tell from the content */
	const char *column, *op_column; /* of a CSV file, or NULL */
	u64 page_size; /* for byte addresses; 0 is the default */
};

struct trace {
	char *name; /* for titles: the path, the string or the workload */
	char assumed[512]; /* what was assumed in reading it, for a note; may be empty */
	u64 references;
	u64 writes;
	u32 pages;
	u32 window; /* the pages that a recording was tracked with; 1 is exact, 0 no recording */
	u64 *page; /* by id: the page's number in the source */
	struct trace_data *data;
};

/*
 * All of these return 0 or -errno. From trace_open(), -EINVAL means that the
 * source was named wrongly (a wrong call), anything else that it is unreadable.
 */
int trace_open(struct trace *trace, const struct trace_source *source, struct sl_error *why);
void trace_close(struct trace *trace);

/* Copies the references @first to @first + @count - 1. */
int trace_read(const struct trace *trace, u64 first, size_t count, u32 *refs, struct sl_error *why);

/* Computes the next uses, if that has not been done. Not thread-safe. */
int trace_foresee(struct trace *trace, struct sl_error *why);
/* For each reference, the position of the next one to its page, or TRACE_NEVER. */
int trace_read_next_uses(const struct trace *trace, u64 first, size_t count, u32 *next,
			 struct sl_error *why);
/* The position of the first reference to a page. Needs trace_foresee() too. */
u32 trace_first_use(const struct trace *trace, u32 id);

/* For --help: one line for each format, and for each workload with its keys. */
void trace_list_formats(FILE *out);
void trace_list_workloads(FILE *out);

#endif /* SWAPLAB_TRACE_H */
