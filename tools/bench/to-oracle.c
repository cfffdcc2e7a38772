// SPDX-License-Identifier: GPL-2.0
/* Writes a trace as oracleGeneral records, the format that the simulator's peer reads fastest. */
#include <endian.h>
#include <err.h>

#include "trace/trace.h"

#define CHUNK 4096

struct record {
	u32 time;
	u64 id;
	u32 size;
	u64 next; /* counted from 1, or all ones */
} __attribute__((packed));

int main(int argc, char **argv)
{
	const struct trace_source source = { .path = argv[1] };
	u32 refs[CHUNK], next[CHUNK];
	struct sl_error why;
	struct trace trace;

	if (argc != 2)
		errx(2, "usage: to-oracle TRACE >FILE");
	if (trace_open(&trace, &source, &why) || trace_foresee(&trace, &why))
		errx(1, "%s", why.text);
	for (u64 first = 0; first < trace.references; first += CHUNK) {
		size_t count = min(trace.references - first, (u64)CHUNK);

		if (trace_read(&trace, first, count, refs, &why) ||
		    trace_read_next_uses(&trace, first, count, next, &why))
			errx(1, "%s", why.text);
		for (size_t i = 0; i < count; i++) {
			const struct record record = {
				.id = htole64(trace.page[ref_id(refs[i])]),
				.size = htole32(1),
				.next = htole64(next[i] == TRACE_NEVER ? U64_MAX : next[i] + 1ULL),
			};

			fwrite(&record, sizeof(record), 1, stdout);
		}
	}
	trace_close(&trace);
	if (fflush(stdout) || ferror(stdout))
		err(1, "cannot write the records");
	return 0;
}
