// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the trace readers. The last byte of the input chooses
 * the options, so that a plain trace that ends in a newline is a good seed.
 */
#include "libfuzzer.h"
#include "../host/trace/text.h"
#include "trace/reader.h"

#define FORMAT_NAME(name) #name,
static const char *const formats[] = { TRACE_FORMATS(FORMAT_NAME) };

#define OPTIONS 0x80 /* a last byte without this bit is part of the file */

static struct trace_source choose_source(u8 choice, const char *text)
{
	static const struct trace_source others[] = {
		{ .column = "2" },
		{ .column = "a:hex", .op_column = "b" },
		{ .op_column = "none" },
	};
	static const u64 page_sizes[] = { 0, 1, 100, BIT_ULL(62) };
	struct trace_source source = {};
	size_t which = choice % 32;

	if (which < ARRAY_SIZE(formats))
		source.format = formats[which];
	else if (which - ARRAY_SIZE(formats) < ARRAY_SIZE(others))
		source = others[which - ARRAY_SIZE(formats)];
	else if (which == 31)
		source.refs = text;
	source.page_size = page_sizes[choice / 32 % ARRAY_SIZE(page_sizes)];
	return source;
}

static void require(bool condition, const char *what)
{
	if (condition)
		return;
	fprintf(stderr, "not so: %s\n", what);
	abort();
}

/* Whatever a file holds, a message about it is one line that cannot steer a terminal. */
static void check_message(const char *text)
{
	for (; *text; text++)
		require((u8)*text >= ' ' && *text != 0x7f, "a message has no control character");
}

static void check_trace(struct trace *trace)
{
	u64 writes = 0;
	u32 pages = 0;
	struct sl_error why;

	require(trace->references, "a trace is not empty");
	for (u64 first = 0; first < trace->references; first += TRACE_BLOCK) {
		size_t count = min(trace->references - first, TRACE_BLOCK + 0ULL);
		u32 refs[TRACE_BLOCK];

		require(!trace_read(trace, first, count, refs, &why), "a trace can be read");
		for (size_t i = 0; i < count; i++) {
			require(ref_id(refs[i]) <= pages, "ids come in the order of first use");
			pages += ref_id(refs[i]) == pages;
			writes += ref_writes(refs[i]);
		}
	}
	require(pages == trace->pages && writes == trace->writes, "the totals are right");
	check_message(trace->assumed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	bool options = size && data[size - 1] & OPTIONS;
	char *text = must(strndup((const char *)data, size - options));
	struct trace_source source = {};
	struct sl_error why = {};
	struct trace trace;

	if (options)
		source = choose_source(data[--size], text);
	if (!source.refs) {
		feed(data, size);
		source.path = "-";
	}
	if (trace_open(&trace, &source, &why)) {
		require(why.text[0], "a failure has a reason");
		check_message(why.text);
	} else {
		check_trace(&trace);
		trace_close(&trace);
	}
	free(text);
	return 0;
}
