// SPDX-License-Identifier: GPL-2.0
#include <swaplab/random.h>

#include "trace/builder.h"
#include "util/util.h"

#define FIRST_ROOM 256

/*
 * One short line may name millions of pages. The fuzzer sets a lower limit, to
 * spend its time on the readers.
 */
#ifndef PAGE_LIMIT
#define PAGE_LIMIT TRACE_MAX_PAGES
#endif

static int too_many(struct builder *builder, u64 limit, const char *what)
{
	return sl_fail(builder->why, -E2BIG, "a trace may have at most %llu %s; use a part of it",
		       limit, what);
}

/* The slot that holds @page, or the empty one where it belongs. */
static u32 *find_slot(const struct builder *builder, u64 page)
{
	u32 mask = 2 * builder->room - 1;
	u32 at = swaplab_hash(page) & mask;

	while (builder->slots[at] && builder->trace->page[builder->slots[at] - 1] != page)
		at = (at + 1) & mask;
	return &builder->slots[at];
}

static int grow(struct builder *builder)
{
	struct trace *trace = builder->trace;
	u32 room = builder->room ? 2 * builder->room : FIRST_ROOM;
	u64 *page;

	if (room > PAGE_LIMIT)
		return too_many(builder, PAGE_LIMIT, "distinct pages");
	free(builder->slots);
	builder->slots = densely(calloc(room, 2 * sizeof(u32)), room * 2 * sizeof(u32));
	page = builder->slots ? reallocarray(trace->page, room, sizeof(*page)) : NULL;
	if (!page)
		return sl_fail(builder->why, -ENOMEM,
			       "out of memory after %u distinct pages; use a part of the trace",
			       trace->pages);
	trace->page = densely(page, room * sizeof(*page));
	builder->room = room;
	for (u32 id = 0; id < trace->pages; id++)
		*find_slot(builder, page[id]) = id + 1;
	return 0;
}

/* Returns the id of @page, which it gets now if it has none, or -errno. */
static int page_id(struct builder *builder, u64 page)
{
	struct trace *trace = builder->trace;
	u32 next = builder->last_id + 1;
	u32 *slot;

	if (trace->pages && trace->page[builder->last_id] == page)
		return (int)builder->last_id;
	/* Pages tend to come again in the order they first came in, which saves a cache miss. */
	if (next < trace->pages && trace->page[next] == page)
		return (int)next;

	slot = builder->room ? find_slot(builder, page) : NULL;
	if (slot && *slot)
		return (int)*slot - 1;
	if (!slot || trace->pages == builder->room) {
		int err = grow(builder);

		if (err)
			return err;
		slot = find_slot(builder, page);
	}
	trace->page[trace->pages++] = page;
	*slot = trace->pages;
	return (int)*slot - 1;
}

int builder_flush(struct builder *builder)
{
	struct trace *trace = builder->trace;
	u32 count = builder->pending;

	builder->pending = 0;
	trace->references += count;
	return spool_write(&trace->data->refs, trace->references - count, count, builder->block,
			   builder->why);
}

int builder_add(struct builder *builder, u64 first, u64 count, bool write)
{
	struct trace *trace = builder->trace;

	if (count > PAGE_LIMIT)
		return too_many(builder, PAGE_LIMIT, "distinct pages");
	if (trace->references + builder->pending + count > TRACE_MAX_REFERENCES)
		return too_many(builder, TRACE_MAX_REFERENCES, "references");
	if (write)
		trace->writes += count;

	for (u64 i = 0; i < count; i++) {
		int id = page_id(builder, first + i);

		if (id < 0)
			return id;
		builder->last_id = id;
		builder->block[builder->pending++] = (u32)id << 1 | write;
		if (builder->pending == TRACE_BLOCK) {
			int err = builder_flush(builder);

			if (err)
				return err;
		}
	}
	return 0;
}

void builder_assume(struct builder *builder, const char *format, ...)
{
	char *text = builder->trace->assumed;
	size_t size = sizeof(builder->trace->assumed);
	size_t length = strlen(text);
	va_list args;

	if (length)
		length += scnprintf(text + length, size - length, "; ");
	va_start(args, format);
	vsnprintf(text + length, size - length, format, args);
	va_end(args);
}
