// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "policy/outside.h"
#include "policy/play.h"
#include "policy/trial.h"
#include "util/util.h"

#define ON_TRIAL "on trial" /* can be no other policy's name */
#define LOOK_MS 20
#define LONGEST_SLEEP_S 60

static const struct swaplab_policy_ops *defendant;
static u32 patience;

int trial_prepare(const struct swaplab_policy_ops *ops, struct sl_error *why)
{
	watch.verdict = mmap(NULL, sizeof(*watch.verdict), PROT_READ | PROT_WRITE,
			     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (watch.verdict == MAP_FAILED)
		return sl_fail(why, -ENOMEM, "out of memory");
	defendant = ops;
	keep_child_status();
	return outside_add(ON_TRIAL, watch_policy(ops), why);
}

void trial_params(const struct script *script, struct sl_error *text)
{
	for (int i = 0; i < SWAPLAB_PARAMS && defendant->params[i].key; i++)
		if (script->param[i] != defendant->params[i].initial)
			sl_error_add(text, ":%s=%llu", defendant->params[i].key, script->param[i]);
}

/* Only time on the CPU counts, so a busy machine convicts nobody. */
static void look_for_progress(int number)
{
	static u64 seen, stuck_ms;

	stuck_ms = watch.progress == seen ? stuck_ms + LOOK_MS : 0;
	seen = watch.progress;
	if (stuck_ms >= patience)
		raise(SIGALRM);
}

static void prepare_child(void)
{
	static const int fatal[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGALRM };
	const struct itimerval looks = { { 0, LOOK_MS * 1000 }, { 0, LOOK_MS * 1000 } };
	int null = open("/dev/null", O_RDWR);
	sigset_t none;

	/* No core dumps, and none of the policy's own messages, a thousand times over. */
	prctl(PR_SET_DUMPABLE, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	for (int fd = 0; null >= 0 && fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++)
		signal(fatal[i], SIG_DFL);
	signal(SIGVTALRM, look_for_progress);
	setitimer(ITIMER_VIRTUAL, &looks, NULL);
	alarm(LONGEST_SLEEP_S);
}

/* Whether another run chooses as the first did. If not, the verdict has the step. */
static bool repeats(const struct script *script, const char *policy, bool with_shows,
		    const u64 *first)
{
	static u64 again[SCRIPT_STEPS];

	if (!script_play(script, policy, with_shows, again))
		return false;
	for (u32 i = 0; i < script->length; i++) {
		watch.verdict->steps = i + 1;
		if (again[i] != first[i])
			return false;
	}
	return true;
}

/* Frames then lie elsewhere than in the run before, as they would in the kernel. */
static void disturb_heap(void)
{
	static void *volatile litter;

	for (size_t size = 16; size < 1 << 15; size += size / 4)
		litter = malloc(size);
	(void)litter;
}

static bool has_shows(const struct script *script)
{
	for (u32 i = 0; i < script->length; i++)
		if (script->step[i].kind == EVENT_SHOW)
			return true;
	return false;
}

static void try_in_child(const struct script *script)
{
	struct sl_error policy = { ON_TRIAL };
	static u64 first[SCRIPT_STEPS];
	u64 victims;

	trial_params(script, &policy);
	watch.verdict->refused = !script_play(script, policy.text, true, first);
	if (watch.verdict->refused)
		return;
	victims = watch.verdict->victims;
	disturb_heap();
	if (!repeats(script, policy.text, true, first))
		convict(FAULT_UNSTEADY,
			"a second run chose differently; "
			"look for a static variable, an address, a clock or rand()");
	if (has_shows(script) && !repeats(script, policy.text, false, first))
		convict(FAULT_OBSERVED, "a run without show chose differently; "
					"hand(), show() and show_frame() must change nothing");
	watch.verdict->victims = victims;
}

static void explain_end(struct verdict *verdict, int status)
{
	int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
	struct sl_error text = {};

	verdict->hook[sizeof(verdict->hook) - 1] = '\0';
	verdict->timed_out = number == SIGALRM;
	verdict->fault = verdict->timed_out ? FAULT_ENDLESS : FAULT_CRASH;
	if (*verdict->hook)
		sl_error_add(&text, "%s() ", verdict->hook);
	else
		sl_error_add(&text, "the core, whose memory the policy may have overwritten, ");
	if (verdict->timed_out)
		sl_error_add(&text, "does not return");
	else if (number == SIGILL || number == SIGTRAP)
		sl_error_add(&text, "crashed: it used NULL, an index out of "
				    "bounds, a divisor of 0 or too wide a shift");
	else if (number)
		sl_error_add(&text, "crashed: %s", strsignal(number));
	else
		sl_error_add(&text, "ended the process");
	scnprintf(verdict->text, sizeof(verdict->text), "%s", text.text);
}

struct verdict trial_run(const struct script *script, u32 patience_ms)
{
	struct verdict *verdict = watch.verdict;
	pid_t child;
	int status;

	memset(verdict, 0, sizeof(*verdict));
	patience = patience_ms;
	flush_stdout();
	child = fork();
	if (!child) {
		prepare_child();
		try_in_child(script);
		verdict->finished = true;
		_exit(EXIT_SUCCESS);
	}
	if (child < 0 || waitpid(child, &status, 0) < 0) {
		note("cannot run a trial: %s", strerror(errno));
		exit(EXIT_FAILURE);
	}
	if (!verdict->fault && !verdict->finished)
		explain_end(verdict, status);
	return *verdict;
}
