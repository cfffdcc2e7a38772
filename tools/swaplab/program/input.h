/* SPDX-License-Identifier: GPL-2.0 */
/* Gives each run of a program the same standard input. */
#ifndef SWAPLAB_PROGRAM_INPUT_H
#define SWAPLAB_PROGRAM_INPUT_H

#include <core/error.h>
#include <pthread.h>
#include <sys/types.h>

struct shared_input {
	off_t start; /* in a file, or negative */

	/* A pipe is passed on through one of ours, and what has passed is kept for later runs. */
	int source; /* negative if there is no such pipe */
	int copy, feed;
	const char *folder; /* of @copy */
	pthread_t feeder;
	int err;
};

/* All return 0 or -errno. With just one run, the input is left as it is. */
int shared_input_open(struct shared_input *input, bool several_runs, struct sl_error *why);
int shared_input_begin_run(struct shared_input *input, struct sl_error *why);
/* Follows a beginning that worked. Fails if the run may have missed some of its input. */
int shared_input_end_run(struct shared_input *input, struct sl_error *why);
void shared_input_close(struct shared_input *input);

#endif /* SWAPLAB_PROGRAM_INPUT_H */
