// SPDX-License-Identifier: GPL-2.0
/*
 * The log follows the program up to the mistake, and ends like this:
 *
 *	; frame->key = 0; @ mine.c:12
 *	7: (7b) *(u64 *)(r0 +16) = r1
 *	a policy may write only frame->data, ...
 *	processed 8 insns (limit 1000000) ...
 */
#include <ctype.h>
#include <unistd.h>

#include "compile/verifier-log.h"
#include "util/util.h"

#define HOOK_PREFIX "prog 'swaplab_on_"
#define MOST_REASONS 3

#define TEST_FOR_NULL "A helper may return NULL. Test the frame before you use it."
#define BOUND_THE_LOOP "Loop with swaplab_repeat(), or add && SWAPLAB_MAY_LOOP to the condition."
#define USE_A_CURSOR "Only hooks and helpers can give you a frame. Keep one in a cursor."
#define USE_AN_ARRAY "Index data and param only with constants, or use an array."

/* Kernels differ in their words, so one mistake may have several rows. */
static const struct {
	const char *words, *advice;
} known[] = {
	{ "or_null", TEST_FOR_NULL },
	{ "Possibly NULL", TEST_FOR_NULL },
	{ "infinite loop", BOUND_THE_LOOP },
	{ "too large", BOUND_THE_LOOP },
	{ "too complex", BOUND_THE_LOOP },
	{ "must point to scalar", USE_A_CURSOR },
	{ "expected pointer to", USE_A_CURSOR },
	{ "expected STRUCT", USE_A_CURSOR },
	{ "variable offset", USE_AN_ARRAY },
	{ "var_off", USE_AN_ARRAY },
};

struct summary {
	const char *source, *place; /* of the last line that is the policy's own */
	const char *reason[MOST_REASONS];
	size_t reasons;
};

/* The log has only the last part of a file's path. */
static bool is_our_header(const char *place)
{
	char *relative = must_format("include/swaplab/%.*s", (int)strcspn(place, ":"), place);
	bool ours = !access(installed_path(relative).text, F_OK);

	free(relative);
	return ours;
}

static void read_source_line(struct summary *summary, char *line)
{
	char *at = strrchr(line, '@');

	if (!at || at[-1] != ' ' || !at[1] || is_our_header(at + 2))
		return;
	at[-1] = '\0';
	summary->source = line + 1 + strspn(line + 1, " \t");
	summary->place = at + 2;
}

/* An instruction, or the registers before one. */
static bool is_step(const char *line)
{
	return isdigit((unsigned char)*line) || !strncmp(line, "from ", strlen("from "));
}

static bool is_bookkeeping(const char *line)
{
	return !strncmp(line, "processed ", strlen("processed ")) || strstr(line, " state: ");
}

static void read_log(struct summary *summary, char *log)
{
	char *rest;

	for (char *line = strtok_r(log, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
		/* Newer kernels go on to explain the same at length. */
		if (summary->reasons && strstr(line, "Verification failed:"))
			break;
		if (*line == ';')
			read_source_line(summary, line);
		if (*line == ';' || is_step(line))
			summary->reasons = 0;
		else if (!is_bookkeeping(line) && summary->reasons < MOST_REASONS)
			summary->reason[summary->reasons++] = line;
	}
}

static const char *find_advice(const struct summary *summary)
{
	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		for (size_t reason = 0; reason < summary->reasons; reason++)
			if (strstr(summary->reason[reason], known[i].words))
				return known[i].advice;
	return NULL;
}

void verifier_log_sum_up(const char *log, const char *warnings, FILE *out)
{
	const char *hook = strstr(warnings, HOOK_PREFIX), *advice;
	struct summary summary = {};
	char *lines = must(strdup(log));

	read_log(&summary, lines);
	if (summary.place)
		fprintf(out, "%s: ", summary.place);
	if (hook) {
		hook += strlen(HOOK_PREFIX);
		fprintf(out, "in %.*s(): ", (int)strcspn(hook, "'"), hook);
	}
	fprintf(out, "%s\n", summary.source ?: "the log shows no line of the source");
	for (size_t i = 0; i < summary.reasons; i++)
		fprintf(out, "  %s\n", summary.reason[i]);
	advice = find_advice(&summary);
	if (advice)
		fprintf(out, "%s\n", advice);
	free(lines);
}
