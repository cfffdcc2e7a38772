// SPDX-License-Identifier: GPL-2.0
/*
 * A job under the policy linux gets a process of its own, which the OOM killer may end. That
 * process also takes all the samples. If it had to make way for another now and then, its TLB
 * would be flushed, and the kernel would see young bits that it misses in any other program.
 */
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sweep/job.h"

/* What the two processes share. */
struct shared {
	struct reclaim reclaim;
	struct result result;
	u32 timeline[TIMELINE_SLICES];
	struct sl_error why;
	int err;
};

static void work(struct run run, struct shared *shared, pid_t parent)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	run.engine = &linux_engine;
	run.job.reclaim = &shared->reclaim;
	run.job.tick = 0;
	if (getppid() == parent)
		shared->err = run_job(&run, &shared->result, &shared->why);
	_exit(0);
}

static int run_in_child(const struct run *run, struct shared *shared, struct sl_error *why)
{
	struct result *result = &shared->result;
	pid_t parent = getpid(), child;
	int err;

	shared->err = sl_fail(&shared->why, -EINTR,
			      "the process that replays under linux was killed");
	child = fork();
	if (child < 0)
		return sl_fail(why, -errno, "cannot start a process: %s", strerror(errno));
	if (!child)
		work(*run, shared, parent);
	waitpid(child, NULL, 0);

	err = shared->err ? reclaim_balance_now(&shared->reclaim, why) : 0;
	if (shared->err && !err)
		err = reclaim_count(&shared->reclaim, 0, &result->counters, why);
	result->facts = shared->reclaim.facts;
	if (result->facts.oom_killed) {
		result->status = 128 + SIGKILL;
		return err;
	}
	*why = shared->why;
	return shared->err;
}

int run_linux_job(const struct run *run, const char *swap, struct result *result,
		  struct sl_error *why)
{
	const struct reclaim_job job = {
		.settings = &run->job.settings,
		.swap = swap,
		.pages = run->job.trace->pages,
	};
	struct shared *shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE,
				     MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
	u32 *timeline = result->timeline;
	int err;

	if (shared == MAP_FAILED)
		return sl_fail(why, -ENOMEM, "out of memory");
	shared->result = *result;
	shared->result.timeline = timeline ? shared->timeline : NULL;
	err = reclaim_begin(&shared->reclaim, &job, why);
	if (!err)
		err = reclaim_end(run_in_child(run, shared, why), why);
	*result = shared->result;
	result->timeline = timeline ? memcpy(timeline, shared->timeline, sizeof(shared->timeline)) :
				      NULL;
	munmap(shared, sizeof(*shared));
	progress_add(run->progress, run->job.trace->references);
	return err;
}
