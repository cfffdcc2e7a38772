/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Runs a program so that, to whoever started the command, the command is that
 * program: for signals, for the terminal and for the exit status.
 */
#ifndef SWAPLAB_SUPERVISE_H
#define SWAPLAB_SUPERVISE_H

#include <core/error.h>

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

struct launch {
	const char *path;
	char **argv;
	/* While it runs, @ready is called whenever @fd has input. It may be NULL. */
	void (*ready)(void *context);
	void *context;
	int fd;
};

struct ending {
	int status; /* as from wait() */
	bool interrupted; /* the command got a signal that asks it to end */
	bool never_ran; /* execve() failed, and a note has said why */
};

/* Returns once all its descendants have ended too: 0, or -errno if it could not begin. */
int supervise(const struct launch *launch, struct ending *ending, struct sl_error *why);

/* Returns the exit status in @status. If it holds a signal, the command dies of that. */
int pass_status(int status);

#endif /* SWAPLAB_SUPERVISE_H */
