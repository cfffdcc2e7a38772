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
	void *context; /* for the hooks */
	/* In the new process, before it executes @path. Returns 0 or -errno. */
	int (*enter)(void *context, struct sl_error *why);
	/* While it runs, this is called ten to a hundred times a second... */
	void (*sample)(void *context);
	/* ...and this whenever @fd has input. It may be NULL. */
	void (*ready)(void *context);
	int fd;
};

struct ending {
	int status; /* as from wait() */
	bool interrupted; /* the command got a signal that asks it to end */
	bool never_ran; /* it could not be started, and a note has said why */
};

/* Returns once all its descendants have ended too: 0, or -errno if it could not begin. */
int supervise(const struct launch *launch, struct ending *ending, struct sl_error *why);

/* As a shell has it: the exit status, or 128 plus the signal. */
int shell_status(int status);
/* Returns the exit status in @status. If it holds a signal, the command dies of that. */
int pass_status(int status);

#endif /* SWAPLAB_SUPERVISE_H */
