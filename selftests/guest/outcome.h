/* SPDX-License-Identifier: GPL-2.0 */
/* How the module says no: SIGBUS to the process, and the cause in the kernel's log. */
#ifndef _SELFTESTS_OUTCOME_H
#define _SELFTESTS_OUTCOME_H

#include <setjmp.h>
#include <signal.h>

#include "pool.h"

static inline int log_from_now(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);

	must(log >= 0 && lseek(log, 0, SEEK_END) >= 0);
	return log;
}

/* Reads the log up to the first record that has @text, or to its end. */
static inline bool log_says(int log, const char *text)
{
	char record[8192];
	ssize_t length;

	while ((length = read(log, record, sizeof(record))) > 0)
		if (memmem(record, length, text, strlen(text)))
			return true;
	return false;
}

static sigjmp_buf before_sigbus;

static inline void leave_access(int signal)
{
	siglongjmp(before_sigbus, 1);
}

/* Whether a load from @page gives SIGBUS. For one thread at a time. */
static inline bool is_refused(const struct page *page)
{
	volatile bool refused = true;

	signal(SIGBUS, leave_access);
	if (!sigsetjmp(before_sigbus, 1)) {
		peek(page);
		refused = false;
	}
	signal(SIGBUS, SIG_DFL);
	return refused;
}

/* The log is rate-limited, so this asks until the cause is there. */
static inline void expect_refusal(const struct page *page, const char *cause)
{
	int log = log_from_now();

	for (int tries = 0; !log_says(log, cause); tries++) {
		if (tries == 300)
			give_up("the log never says \"%s\"", cause);
		if (tries)
			usleep(200000);
		must(is_refused(page));
	}
	close(log);
}

/* As fill(), but it stops at the first page that is refused, and returns its number. */
static inline long fill_until_refused(struct page *map, long pages, uint64_t seed)
{
	long page;

	for (page = 0; page < pages && !is_refused(map + page); page++)
		for (long i = 0; i < PAGE_WORDS; i++)
			map[page].word[i] = pattern(seed, page * PAGE_WORDS + i);
	return page;
}

#endif /* _SELFTESTS_OUTCOME_H */
