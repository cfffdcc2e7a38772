// SPDX-License-Identifier: GPL-2.0
/*
 * Each change is noted in a journal before it is made, and three parties may play that
 * journal backwards. The command does so when the work is over. If it dies first, a janitor
 * process does. If both were killed, the next command does. The journal's lock is held for
 * as long as either of the first two lives.
 */
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "reclaim/cgroup.h"
#include "reclaim/swap-area.h"
#include "reclaim/undo.h"
#include "util/output.h"
#include "util/text-file.h"
#include "util/util.h"

/* Like the changes themselves, it does not outlast a reboot. */
#define JOURNAL "/run/swaplab.undo"
#define RETRY_US 20000
#define BUSY_TRIES 1000 /* while processes die, or udev looks at a device */

static const int fatal_signals[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM };

static int journal = -1;
static struct {
	pid_t pid, owner;
	int bell, other_end; /* of a pipe; a byte or the pipe's end wakes the janitor */
} janitor;

static int undo_once(const struct undo *undo, struct sl_error *why)
{
	switch (undo->action) {
	case UNDO_WRITE:
		return text_file_set(undo->path, undo->text, why);
	case UNDO_REMOVE_CGROUP:
		return cgroup_remove(undo->path, why);
	case UNDO_SWAPOFF:
		return swap_area_off(undo->path, why);
	case UNDO_ERASE:
		return swap_area_erase(undo, why);
	default:
		if (!syscall(SYS_delete_module, undo->path, O_NONBLOCK) || errno == ENOENT)
			return 0;
		return sl_fail(why, -errno, "cannot unload the module %.64s: %s", undo->path,
			       strerror(errno));
	}
}

static int undo_one(const struct undo *undo, struct sl_error *why)
{
	int err = undo_once(undo, why);

	for (int tries = 1; tries < BUSY_TRIES && (err == -EBUSY || err == -EAGAIN); tries++) {
		usleep(RETRY_US);
		err = undo_once(undo, why);
	}
	return err;
}

/* What cannot be undone is told once, and then forgotten. Returns how many such there were. */
static int play_backwards(int fd)
{
	off_t size = sizeof(struct undo), at = lseek(fd, 0, SEEK_END) / size * size;
	int failures = 0;

	while ((at -= size) >= 0) {
		struct sl_error why;
		struct undo undo;

		if (pread(fd, &undo, size, at) == size && undo_one(&undo, &why)) {
			note("%s", why.text);
			failures++;
		}
		failures += !!ftruncate(fd, at);
	}
	return failures + !!ftruncate(fd, 0);
}

static void play_leftovers(int fd)
{
	if (lseek(fd, 0, SEEK_END) <= 0)
		return;
	note("putting back what a swaplab that was killed had changed on this machine");
	play_backwards(fd);
}

void undo_leftovers(void)
{
	int fd = open(JOURNAL, O_RDWR | O_CLOEXEC);

	if (fd < 0)
		return;
	if (!flock(fd, LOCK_EX | LOCK_NB))
		play_leftovers(fd);
	close(fd);
}

/* It keeps no other descriptor, or it could keep a reader from seeing the end of a pipe. */
static void be_janitor(int bell)
{
	sigset_t all;
	char byte;

	setsid();
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
	bell = fcntl(bell, F_DUPFD, STDERR_FILENO + 1);
	journal = fcntl(journal, F_DUPFD, STDERR_FILENO + 1);
	dup2(bell, STDIN_FILENO);
	dup2(journal, STDOUT_FILENO);
	closefrom(STDERR_FILENO + 1);
	_exit(read(STDIN_FILENO, &byte, 1) < 0 || play_backwards(STDOUT_FILENO));
}

/* The command still has the bell's other end, so ringing it raises no SIGPIPE. */
static void wait_for_janitor(void)
{
	if (getpid() == janitor.owner && write(janitor.bell, "", 1) == 1)
		while (waitpid(janitor.pid, NULL, 0) < 0 && errno == EINTR)
			;
}

/* Whoever has sent the signal finds the machine as it was, once the command has gone. */
static void die_last(int number)
{
	wait_for_janitor();
	signal(number, SIG_DFL);
	raise(number);
}

static void replace_handlers(sighandler_t from, sighandler_t to)
{
	for (size_t i = 0; i < ARRAY_SIZE(fatal_signals); i++) {
		struct sigaction action;

		if (!sigaction(fatal_signals[i], NULL, &action) && action.sa_handler == from)
			signal(fatal_signals[i], to);
	}
}

static int start_janitor(struct sl_error *why)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return sl_fail(why, -errno, "cannot make a pipe: %s", strerror(errno));
	janitor.pid = fork();
	if (!janitor.pid)
		be_janitor(ends[0]);
	if (janitor.pid < 0) {
		int err = sl_fail(why, -errno, "cannot start a process: %s", strerror(errno));

		close(ends[0]);
		close(ends[1]);
		return err;
	}
	janitor.owner = getpid();
	janitor.bell = ends[1];
	janitor.other_end = ends[0];
	replace_handlers(SIG_DFL, die_last);
	return 0;
}

/* The janitor of a command that has just died may still be at work. */
static int lock_journal(struct sl_error *why)
{
	for (int tries = 0; tries < BUSY_TRIES / 4; tries++) {
		if (!flock(journal, LOCK_EX | LOCK_NB))
			return 0;
		usleep(RETRY_US);
	}
	return sl_fail(why, -EBUSY,
		       "another swaplab is running the policy linux, and the two would spoil each other's counts; wait until it has ended");
}

int undo_begin(struct sl_error *why)
{
	int err;

	journal = open(JOURNAL, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
	if (journal < 0)
		return cannot_write(JOURNAL, -errno, why);
	err = lock_journal(why);
	if (!err) {
		play_leftovers(journal);
		err = start_janitor(why);
	}
	if (err)
		close(journal);
	return err;
}

int undo_end(struct sl_error *why)
{
	int failures = play_backwards(journal);

	replace_handlers(die_last, SIG_DFL);
	wait_for_janitor();
	close(janitor.bell);
	close(janitor.other_end);
	close(journal);
	return failures ? sl_fail(why, -EIO, "the machine is not quite as it was before") : 0;
}

int undo_add(struct undo *undo, const char *path, struct sl_error *why)
{
	int err;

	scnprintf(undo->path, sizeof(undo->path), "%s", path);
	err = write_all(journal, undo, sizeof(*undo));
	return err ? cannot_write(JOURNAL, err, why) : 0;
}

int undo_set(const char *path, const char *text, const char *old_text, struct sl_error *why)
{
	struct undo undo = { .action = UNDO_WRITE };

	scnprintf(undo.text, sizeof(undo.text), "%s", old_text);
	return undo_add(&undo, path, why) ?: text_file_set(path, text, why);
}
