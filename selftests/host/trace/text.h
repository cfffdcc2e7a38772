/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a trace, and gives what came of it as text that a test can compare. */
#ifndef SWAPLAB_TEST_TRACE_TEXT_H
#define SWAPLAB_TEST_TRACE_TEXT_H

#include <sys/mman.h>
#include <unistd.h>

#include "trace/trace.h"
#include "util/output.h"
#include "util/util.h"

#define SHOWN_REFERENCES 64

struct outcome {
	int err;
	u32 window;
	char refs[2048]; /* the first references, "0,1w,2", or the error */
	char assumed[sizeof(((struct trace *)0)->assumed)];
};

static inline struct outcome read_outcome(struct trace_source source)
{
	struct outcome outcome = {};
	struct sl_error why;
	struct trace trace;
	size_t length = 0;
	u32 ref;

	outcome.err = trace_open(&trace, &source, &why);
	for (u64 i = 0; !outcome.err && i < trace.references && i < SHOWN_REFERENCES; i++) {
		outcome.err = trace_read(&trace, i, 1, &ref, &why);
		length += scnprintf(outcome.refs + length, sizeof(outcome.refs) - length,
				    "%s%llu%s", i ? "," : "", trace.page[ref_id(ref)],
				    ref_writes(ref) ? "w" : "");
	}
	if (outcome.err)
		scnprintf(outcome.refs, sizeof(outcome.refs), "%s", why.text);
	memcpy(outcome.assumed, trace.assumed, sizeof(outcome.assumed));
	outcome.window = trace.window;
	trace_close(&trace);
	return outcome;
}

/* Makes @data the standard input. */
static inline void feed(const void *data, size_t size)
{
	int fd = memfd_create("trace", 0);

	if (fd < 0 || write_all(fd, data, size) || lseek(fd, 0, SEEK_SET) ||
	    dup2(fd, STDIN_FILENO) < 0)
		abort();
	if (fd != STDIN_FILENO)
		close(fd);
}

static inline struct outcome read_bytes(const void *data, size_t size, struct trace_source source)
{
	feed(data, size);
	source.path = "-";
	return read_outcome(source);
}

static inline struct outcome read_string(const char *text, struct trace_source source)
{
	return read_bytes(text, strlen(text), source);
}

static inline bool has(const char *part, const char *text)
{
	if (strstr(text, part))
		return true;
	fprintf(stderr, "# no '%s' in: %s\n", part, text);
	return false;
}

#define EXPECT_HAS(part, text) EXPECT_TRUE(has(part, text))

#endif /* SWAPLAB_TEST_TRACE_TEXT_H */
