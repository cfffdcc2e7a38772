// SPDX-License-Identifier: GPL-2.0
/* A pipe is not read to its end beforehand, since it may have none and the program not need it. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "program/input.h"
#include "util/output.h"

#define BLOCK_BYTES 65536

static int input_error(const struct shared_input *input, int err, struct sl_error *why)
{
	return sl_fail(why, err,
		       "cannot keep standard input for the next run in %.200s: %s; give it from a file",
		       input->folder, strerror(-err));
}

int shared_input_open(struct shared_input *input, bool several_runs, struct sl_error *why)
{
	struct stat status;

	*input = (struct shared_input){ .start = lseek(STDIN_FILENO, 0, SEEK_CUR), .source = -1 };
	if (!several_runs || fstat(STDIN_FILENO, &status) ||
	    !(S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)))
		return 0;
	input->copy = temporary_file(&input->folder);
	if (input->copy < 0)
		return input_error(input, input->copy, why);
	input->source = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	return input->source < 0 ? input_error(input, -errno, why) : 0;
}

/* Returns the bytes that have come, 0 at the end of the input or of the run, or -errno. */
static ssize_t take_new(struct shared_input *input, char *block)
{
	struct pollfd fds[] = { { .fd = input->source, .events = POLLIN }, { .fd = input->feed } };
	ssize_t got;

	do {
		if (poll(fds, ARRAY_SIZE(fds), -1) > 0 && fds[1].revents)
			return 0;
		got = read(input->source, block, BLOCK_BYTES);
	} while (got < 0 && (errno == EAGAIN || errno == EINTR));
	return got < 0 ? -errno : write_all(input->copy, block, got) ?: got;
}

static void *feed(void *argument)
{
	struct shared_input *input = argument;
	char block[BLOCK_BYTES];
	ssize_t got = 0;

	for (off_t at = 0;; at += got) {
		got = pread(input->copy, block, sizeof(block), at);
		got = got < 0 ? -errno : got ?: take_new(input, block);
		if (got <= 0 || write_all(input->feed, block, got))
			break;
	}
	input->err = got < 0 ? (int)got : 0;
	close(input->feed);
	return NULL;
}

int shared_input_begin_run(struct shared_input *input, struct sl_error *why)
{
	sigset_t all, old;
	int ends[2], err;

	if (input->start >= 0)
		lseek(STDIN_FILENO, input->start, SEEK_SET);
	if (input->source < 0)
		return 0;
	if (pipe2(ends, O_CLOEXEC))
		return input_error(input, -errno, why);
	input->feed = ends[1];
	/* Signals are for the thread that supervises the program. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	err = -pthread_create(&input->feeder, NULL, feed, input);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	if (err)
		close(ends[1]);
	else
		dup2(ends[0], STDIN_FILENO);
	close(ends[0]);
	return err ? input_error(input, err, why) : 0;
}

int shared_input_end_run(struct shared_input *input, struct sl_error *why)
{
	if (input->source < 0)
		return 0;
	/* That closes the last reading end of our pipe, which stops the feeder. */
	dup2(input->source, STDIN_FILENO);
	pthread_join(input->feeder, NULL);
	return input->err ? input_error(input, input->err, why) : 0;
}

void shared_input_close(struct shared_input *input)
{
	if (input->source < 0)
		return;
	close(input->source);
	close(input->copy);
}
