// SPDX-License-Identifier: GPL-2.0
/*
 * The program stays in the command's process group, so what the terminal sends
 * reaches it by itself. The command passes on only what a process sent to it.
 */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "program/children.h"
#include "program/supervise.h"
#include "util/util.h"

#define QUIET_WAIT_NS NS_PER_SECOND /* for descendants, before the user is told of them */
#define NS_PER_MS (NS_PER_SECOND / 1000)
#define SAMPLE_MS 100 /* at the longest */
#define SAMPLE_SHARE 100 /* sampling takes one part in so many of the time */

struct watch {
	const struct launch *launch;
	struct ending *ending;
	struct children strangers; /* from before the command began, such as a shell's >(...) */
	sigset_t old_mask;
	sighandler_t old_sigchld;
	int signals;
	u64 next_sample;
	pid_t program; /* 0 once it has ended */
	bool stopped; /* the program is */
	bool asked_to_stop;
	bool abandoning; /* the descendants are not to be waited for */
};

static void raise_now(int number)
{
	sighandler_t old_handler = signal(number, SIG_DFL);
	sigset_t set, old_mask;

	sigemptyset(&set);
	sigaddset(&set, number);
	sigprocmask(SIG_UNBLOCK, &set, &old_mask);
	raise(number);
	sigprocmask(SIG_SETMASK, &old_mask, NULL);
	signal(number, old_handler);
}

int shell_status(int status)
{
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

int pass_status(int status)
{
	if (WIFSIGNALED(status)) {
		/* A core of the command would take the place of the program's. */
		prctl(PR_SET_DUMPABLE, 0);
		raise_now(WTERMSIG(status));
	}
	return shell_status(status);
}

static void restore_signals(const struct watch *watch)
{
	signal(SIGCHLD, watch->old_sigchld);
	sigprocmask(SIG_SETMASK, &watch->old_mask, NULL);
}

/* Returns only if that fails, with an exit status. */
static int become_program(const struct watch *watch, pid_t parent)
{
	const struct launch *launch = watch->launch;
	struct sl_error why;
	int error;

	if (launch->enter(launch->context, &why)) {
		note("%s", why.text);
		return EXIT_FAILURE;
	}
	/* Only now, since a change of user would undo it. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() != parent)
		raise(SIGKILL);
	restore_signals(watch);
	execvp(launch->path, launch->argv);
	error = errno;
	note("cannot run '%.300s': %s", launch->path, strerror(error));
	return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

static int start(struct watch *watch)
{
	pid_t parent = getpid();
	int report[2], err;
	char failed;

	if (watch->signals < 0 || pipe2(report, O_CLOEXEC))
		return -errno;
	watch->program = fork();
	if (!watch->program) {
		int status = become_program(watch, parent);

		_exit(write(report[1], "", 1) < 0 ? EXIT_FAILURE : status);
	}
	err = watch->program < 0 ? -errno : 0;
	close(report[1]);
	watch->ending->never_ran = read(report[0], &failed, 1) > 0;
	close(report[0]);
	return err;
}

static bool asks_to_stop(int number)
{
	return number == SIGTSTP || number == SIGTTIN || number == SIGTTOU;
}

/* Under nohup, SIGHUP does not. */
static bool asks_to_end(int number)
{
	struct sigaction action;

	return (number == SIGINT || number == SIGQUIT || number == SIGTERM || number == SIGHUP) &&
	       !sigaction(number, NULL, &action) && action.sa_handler != SIG_IGN;
}

static void reap(struct watch *watch)
{
	int status;

	for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG | WUNTRACED | WCONTINUED)) > 0;) {
		if (pid != watch->program)
			continue;
		watch->stopped = WIFSTOPPED(status);
		if (watch->stopped && WSTOPSIG(status) == SIGTSTP)
			watch->asked_to_stop = true;
		if (WIFEXITED(status) || WIFSIGNALED(status)) {
			watch->ending->status = status;
			watch->program = 0;
			watch->asked_to_stop = false;
		}
	}
}

static bool is_for_program(const struct watch *watch, const struct signalfd_siginfo *info)
{
	/* A terminal that hangs up tells the session's leader alone. */
	if (info->ssi_code == SI_KERNEL)
		return (info->ssi_signo == SIGHUP && getsid(0) == getpid()) ||
		       info->ssi_signo == SIGALRM;
	return (pid_t)info->ssi_pid != watch->program && (pid_t)info->ssi_pid != getpid();
}

static void take_signal(struct watch *watch, const struct signalfd_siginfo *info)
{
	int number = info->ssi_signo;

	if (number == SIGCHLD) {
		reap(watch);
		return;
	}
	if (watch->program && is_for_program(watch, info))
		kill(watch->program, number);
	if (asks_to_stop(number) || number == SIGCONT)
		watch->asked_to_stop = number != SIGCONT;
	if (asks_to_end(number) && (pid_t)info->ssi_pid != watch->program)
		watch->ending->interrupted = true;
	if (asks_to_end(number) && !watch->program)
		watch->abandoning = true;
}

static u64 cpu_ns(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * NS_PER_SECOND + time.tv_nsec;
}

/* Returns the milliseconds until the next sample is due. */
static int sample_if_due(struct watch *watch)
{
	u64 now = now_ns(), cost;

	if (now >= watch->next_sample) {
		cost = cpu_ns();
		watch->launch->sample(watch->launch->context);
		cost = cpu_ns() - cost;
		watch->next_sample = now + clamp(SAMPLE_SHARE * cost, SAMPLE_MS / 10 * NS_PER_MS,
						 SAMPLE_MS * NS_PER_MS);
	}
	return (int)DIV_ROUND_UP(watch->next_sample - now, NS_PER_MS);
}

/* Returns whether a signal came. */
static bool wait_for_event(struct watch *watch)
{
	const struct launch *launch = watch->launch;
	struct pollfd fds[] = {
		{ .fd = watch->signals, .events = POLLIN },
		{ .fd = launch->ready ? launch->fd : -1, .events = POLLIN },
	};
	struct signalfd_siginfo info;

	poll(fds, ARRAY_SIZE(fds), sample_if_due(watch));
	if (launch->ready && fds[1].revents)
		launch->ready(launch->context);
	while (read(watch->signals, &info, sizeof(info)) > 0)
		take_signal(watch, &info);

	/* A shell takes the terminal back when we stop, so the program must have let go of it. */
	if (watch->asked_to_stop && (watch->stopped || !watch->program)) {
		watch->asked_to_stop = false;
		watch->stopped = false;
		raise_now(SIGTSTP);
	}
	return fds[0].revents;
}

static void note_leftovers(const struct children *left)
{
	char *name = printable(left->child->name, sizeof(left->child->name));

	note("the program has ended; waiting for %s[%d]%s, which it left in the pool "
	     "(Ctrl-C kills what is left)",
	     name, left->child->pid, left->count > 1 ? " and others" : "");
	free(name);
}

/* As a subreaper we inherit each orphan, so no descendant is left when no child is. */
static void wait_for_leftovers(struct watch *watch)
{
	u64 tell_at = now_ns() + QUIET_WAIT_NS;
	bool told = false;

	for (struct children left; (left = children_list(&watch->strangers)).count;) {
		if (!told && now_ns() >= tell_at) {
			/* Whoever interrupted the program does not want to wait. */
			watch->abandoning |= watch->ending->interrupted;
			told = true;
			if (!watch->abandoning)
				note_leftovers(&left);
		}
		for (size_t i = 0; watch->abandoning && i < left.count; i++)
			kill(left.child[i].pid, SIGKILL);
		free(left.child);
		while (!wait_for_event(watch) && (told || now_ns() < tell_at))
			;
	}
}

int supervise(const struct launch *launch, struct ending *ending, struct sl_error *why)
{
	struct watch watch = { .launch = launch, .ending = ending };
	sigset_t all;
	int err;

	*ending = (struct ending){};
	watch.strangers = children_list(NULL);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &watch.old_mask);
	watch.old_sigchld = signal(SIGCHLD, SIG_DFL);
	watch.signals = signalfd(-1, &all, SFD_CLOEXEC | SFD_NONBLOCK);

	err = start(&watch);
	while (!err && watch.program)
		wait_for_event(&watch);
	if (!err)
		wait_for_leftovers(&watch);

	close(watch.signals);
	restore_signals(&watch);
	free(watch.strangers.child);
	return err ? sl_fail(why, err, "cannot start the program: %s", strerror(-err)) : 0;
}
