// SPDX-License-Identifier: GPL-2.0
/* Gives each distinct page a small id, and collects the references in blocks. */
#include <swaplab/random.h>

#include "trace/builder.h"
#include "util/util.h"

#define FIRST_ROOM 256
#define CACHED_PAGES 32768
#define ROW 16

/* The fuzzer sets a lower limit, to spend its time on the readers. */
#ifndef PAGE_LIMIT
#define PAGE_LIMIT TRACE_MAX_PAGES
#endif

/* No device takes a request this long, and a few short lines of them would fill the memory. */
#define LONG_RUN (PAGE_LIMIT >> 11)
#define MAX_IN_LONG_RUNS (PAGE_LIMIT >> 4)

static int too_many(struct builder *builder, u64 limit, const char *what)
{
	return sl_fail(builder->why, -E2BIG, "a trace may have at most %llu %s; use a part of it",
		       limit, what);
}

/* A collision costs a wrong branch, so a table that fits the cache is kept emptier. */
static u32 slots_for(u32 room)
{
	return room < CACHED_PAGES / 2 ? 8 * room : 2 * room;
}

/*
 * The slot that holds @page, or the empty one where it belongs. Pages in a row get slots in a
 * row, which share cache lines, and a collision steps over all of those at once.
 */
static inline u32 *find_slot(const struct builder *builder, u64 page)
{
	u32 mask = builder->nr_slots - 1;
	u32 at = (swaplab_hash(page / ROW) + page % ROW) & mask;

	while (builder->slots[at] && builder->trace->page[builder->slots[at] - 1] != page)
		at = (at + ROW + 1) & mask;
	return &builder->slots[at];
}

static bool grow_kinds(struct trace *trace, u32 room)
{
	u8 *kind = trace->kind ? realloc(trace->kind, room) : NULL;

	if (!kind)
		return !trace->kind;
	memset(kind + trace->pages, SWAPLAB_KIND_HEAP, room - trace->pages);
	trace->kind = kind;
	return true;
}

static int grow(struct builder *builder)
{
	struct trace *trace = builder->trace;
	u32 room = builder->room ? 2 * builder->room : FIRST_ROOM;
	u64 *page;

	if (room > PAGE_LIMIT)
		return too_many(builder, PAGE_LIMIT, "distinct pages");
	free(builder->slots);
	builder->nr_slots = slots_for(room);
	builder->slots = advise_huge_pages(calloc(builder->nr_slots, sizeof(u32)),
					   builder->nr_slots * sizeof(u32));
	page = builder->slots && grow_kinds(trace, room) ?
		       reallocarray(trace->page, room, sizeof(*page)) :
		       NULL;
	if (!page)
		return sl_fail(builder->why, -ENOMEM,
			       "out of memory after %u distinct pages; use a part of the trace",
			       trace->pages);
	trace->page = advise_huge_pages(page, room * sizeof(*page));
	builder->room = room;
	for (u32 id = 0; id < trace->pages; id++)
		*find_slot(builder, page[id]) = id + 1;
	return 0;
}

static int add_id(struct builder *builder, u64 page)
{
	struct trace *trace = builder->trace;
	int err = trace->pages == builder->room ? grow(builder) : 0;

	if (err)
		return err;
	trace->page[trace->pages++] = page;
	*find_slot(builder, page) = trace->pages;
	return (int)trace->pages - 1;
}

/* Returns the id of @page, which it gets now if it has none, or -errno. */
static inline int page_id(struct builder *builder, u64 page)
{
	struct trace *trace = builder->trace;
	u32 next = builder->last_id + 1, slot;

	/*
	 * Pages tend to come again in the order they first came in, which saves a cache
	 * miss. Where the table fits the cache, a wrong guess would cost more.
	 */
	if (trace->pages > CACHED_PAGES && next < trace->pages && trace->page[next] == page)
		return (int)next;
	slot = likely(builder->room) ? *find_slot(builder, page) : 0;
	return likely(slot) ? (int)slot - 1 : add_id(builder, page);
}

int builder_flush(struct builder *builder)
{
	struct trace *trace = builder->trace;
	u32 count = builder->pending;

	if (trace->references + count > TRACE_MAX_REFERENCES)
		return too_many(builder, TRACE_MAX_REFERENCES, "references");
	builder->pending = 0;
	trace->references += count;
	return spool_write(&trace->data->refs, trace->references - count, count, builder->block,
			   builder->why);
}

int builder_add_one(struct builder *builder, u64 page, bool write)
{
	int id = page_id(builder, page);

	if (unlikely(id < 0))
		return id;
	builder->last_id = id;
	builder->trace->writes += write;
	builder->block[builder->pending++] = (u32)id << 1 | write;
	return likely(builder->pending < TRACE_BLOCK) ? 0 : builder_flush(builder);
}

/* Adds as many of the pages from @first on as have the ids that follow the last one. */
static u32 add_known_run(struct builder *builder, u64 first, u64 count, bool write)
{
	struct trace *trace = builder->trace;
	u32 id = builder->last_id + 1, *to = builder->block + builder->pending, done = 0;
	u64 room = min(trace->pages - id, TRACE_BLOCK - 1 - builder->pending);
	const u64 *page = trace->page + id;

	for (count = min(count, room); done < count && page[done] == first + done; done++)
		to[done] = (id + done) << 1 | write;
	builder->last_id += done;
	builder->pending += done;
	trace->writes += write ? done : 0;
	return done;
}

int builder_add(struct builder *builder, u64 first, u64 count, bool write)
{
	if (unlikely(count > LONG_RUN)) {
		if (count > MAX_IN_LONG_RUNS - builder->in_long_runs)
			return sl_fail(builder->why, -E2BIG,
				       "a request of %llu pages; the limit for all requests of more than "
				       "%u pages is %u pages together; check the size's unit and --page-size",
				       count, LONG_RUN, MAX_IN_LONG_RUNS);
		builder->in_long_runs += count;
	}
	for (u64 i = 0; i < count;) {
		int err = builder_add_one(builder, first + i++, write);

		if (err)
			return err;
		i += add_known_run(builder, first + i, count - i, write);
	}
	return 0;
}

/* The id plus one, or 0. */
static u32 find_page(const struct builder *builder, u64 page)
{
	return builder->room ? *find_slot(builder, page) : 0;
}

static int add_event(struct builder *builder, u32 id, u32 to)
{
	struct trace *trace = builder->trace;

	if (trace->events == builder->event_room) {
		size_t room = trace->events ? 2 * trace->events : FIRST_ROOM;
		struct trace_event *event = reallocarray(trace->event, room, sizeof(*event));

		if (!event)
			return sl_fail(builder->why, -ENOMEM,
				       "out of memory after %zu freed or moved pages",
				       trace->events);
		trace->event = event;
		builder->event_room = room;
	}
	trace->event[trace->events++] = (struct trace_event){
		.position = builder_references(builder),
		.page = id,
		.to = to,
	};
	return 0;
}

int builder_free_page(struct builder *builder, u64 page)
{
	u32 found = find_page(builder, page);

	return found ? add_event(builder, found - 1, TRACE_FREED) : 0;
}

int builder_move_page(struct builder *builder, u64 page, u64 to)
{
	u32 found = find_page(builder, page);
	struct trace *trace = builder->trace;
	int id;

	if (!found || page == to)
		return 0;
	id = page_id(builder, to);
	if (id < 0)
		return id;
	if (trace->kind)
		trace->kind[id] = trace->kind[found - 1];
	return add_event(builder, found - 1, id);
}

void builder_use_kinds(struct builder *builder)
{
	if (!builder->trace->kind)
		builder->trace->kind = must_alloc(max(builder->room, 1U), 1);
}

int builder_set_kind(struct builder *builder, u64 page, enum swaplab_kind kind)
{
	int id = page_id(builder, page);

	if (id < 0)
		return id;
	builder->trace->kind[id] = kind;
	return 0;
}

int builder_key_page(struct builder *builder, struct field key, u64 *page)
{
	int number = names_add(&builder->trace->data->keys, key);

	if (number == -E2BIG)
		return too_many(builder, MAX_NAMES_MIB, "MiB of distinct keys");
	if (number < 0)
		return sl_fail(builder->why, number,
			       "out of memory after %u keys; use a part of the trace",
			       builder->trace->keys);
	builder->trace->keys = builder->trace->data->keys.count;
	*page = number;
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
	if (builder->trace->clauses < TRACE_CLAUSES && length + 1 < size)
		builder->trace->clause[builder->trace->clauses++] = length;
	va_start(args, format);
	vsnprintf(text + length, size - length, format, args);
	va_end(args);
}
