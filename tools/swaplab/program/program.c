// SPDX-License-Identifier: GPL-2.0
#include <core/pool.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "engine/private-pool.h"
#include "program/program.h"
#include "util/sysfs.h"
#include "util/text-file.h"
#include "util/units.h"
#include "util/util.h"

/* A run that is under way. */
struct running {
	const struct program *program;
	struct program_run *run;
	int space; /* an empty one, through which the pool is read */
	int handle; /* from SWAPLAB_IOC_PROGRAM */
	struct residency residency;
};

/* If standard error is closed, a file of ours must not become it. The program sees no change. */
void program_prepare(void)
{
	int fd;

	do
		fd = open("/dev/null", O_RDWR | O_CLOEXEC);
	while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

static int get_status(int space, struct swaplab_status *status, struct sl_error *why)
{
	if (!ioctl(space, SWAPLAB_IOC_STATUS, status))
		return 0;
	return sl_fail(why, -errno, "cannot read the pool's counters: %s", strerror(errno));
}

static int enter(void *context, struct sl_error *why)
{
	const struct running *running = context;

	if (!ioctl(running->handle, SWAPLAB_PROGRAM_JOIN))
		return setup_apply(&running->program->setup, why);
	return sl_fail(why, -errno, "cannot put the program in its pool: %s",
		       errno == EBUSY ? "this command is itself being run in one" :
					strerror(errno));
}

/* The module measures a process whenever it may shrink. This catches them all at one moment. */
static void sample(void *context)
{
	struct running *running = context;
	struct swaplab_status status;

	ioctl(running->handle, SWAPLAB_PROGRAM_USAGE, &running->run->usage);
	if (!ioctl(running->space, SWAPLAB_IOC_STATUS, &status))
		residency_add(&running->residency, status.counters.resident,
			      status.counters.evictions);
}

static void drain(void *context)
{
	recorder_drain(((const struct running *)context)->program->recorder);
}

static u32 managed_share(const struct program_run *run)
{
	u64 managed = run->result.counters.peak_pages;

	if (!managed || run->usage.reasons & SWAPLAB_OUTSIDE_UNSEEN)
		return 0;
	return max(managed * SHARE_ONE / (managed + outside_pages(&run->usage)), 1ULL);
}

int program_launch(const struct program *program, struct launch *launch, struct program_run *run,
		   struct sl_error *why)
{
	u64 start = now_ns();
	int err;

	launch->path = program->path;
	launch->argv = program->argv;
	err = supervise(launch, &run->ending, why);
	run->result.elapsed_ns = now_ns() - start;
	run->result.status = shell_status(run->ending.status);
	run->result.interrupted = run->ending.interrupted;
	return err;
}

static int watch(struct running *running, const struct swaplab_status *first, struct sl_error *why)
{
	const struct program *program = running->program;
	struct program_run *run = running->run;
	struct launch launch = {
		.context = running,
		.enter = enter,
		.sample = sample,
		.ready = program->recorder ? drain : NULL,
		.fd = running->space,
	};
	struct swaplab_status last;
	int err = program_launch(program, &launch, run, why);

	err = err ?: get_status(running->space, &last, why);
	if (err)
		return err;
	sample(running);
	result_finish(&run->result, first, &last);
	run->result.managed_share = managed_share(run);
	run->result.mean_resident = residency_mean(&running->residency, &run->result);
	run->has_result = last.counters.faults;
	return 0;
}

static int measure(const struct program *program, int space, const struct swaplab_status *first,
		   struct program_run *run, struct sl_error *why)
{
	const struct swaplab_program request = {
		.flags = program->heap_only ? SWAPLAB_PROGRAM_HEAP_ONLY : 0,
	};
	struct running running = { .program = program,
				   .run = run,
				   .space = space,
				   .handle = ioctl(space, SWAPLAB_IOC_PROGRAM, &request) };
	int err;

	if (running.handle < 0)
		return sl_fail(why, -errno, "cannot follow a program's system calls: %s",
			       errno == EOPNOTSUPP ? "this kernel was built with no tracepoints" :
			       errno == EPERM	   ? "that takes root" :
						     strerror(errno));
	err = watch(&running, first, why);
	close(running.handle);
	return err;
}

static int run_in(const struct program *program, const struct sl_settings *settings, int space,
		  struct program_run *run, struct sl_error *why)
{
	struct recording_info info = { .frames = settings->frames, .policy = settings->policy };
	struct swaplab_status first;
	struct sl_error unwanted;
	int err = get_status(space, &first, why);

	if (err)
		return err;
	run->window = first.window;
	run->result.tracking = sl_tracking_in_effect(settings, &first);
	if (!program->recorder)
		return measure(program, space, &first, run, why);

	info.window = first.window;
	err = recorder_start(program->recorder, space, info, why);
	if (err)
		return err;
	err = measure(program, space, &first, run, why);
	if (!err)
		return recorder_finish(program->recorder, run->has_result, why);
	recorder_finish(program->recorder, false, &unwanted);
	return err;
}

struct setting_texts {
	char text[SL_NR_SETTINGS][SL_TEXT_SIZE];
};

static void read_settings(u32 pool, struct setting_texts *texts)
{
	struct sl_error unwanted;

	for (unsigned int id = 0; id < SL_NR_SETTINGS; id++)
		sysfs_get(pool, sl_setting_table[id].name, texts->text[id], SL_TEXT_SIZE,
			  &unwanted);
}

/* swaplab top can change them, and so can the program. A new policy has a column of its own. */
static void note_changed_settings(u32 pool, const struct setting_texts *before)
{
	struct setting_texts after = *before;

	read_settings(pool, &after);
	for (unsigned int id = 0; id < SL_NR_SETTINGS; id++)
		if (id != SL_SETTING_policy && strcmp(before->text[id], after.text[id]) != 0)
			note("warning: %s went from %s to %s during the run; its row has the first",
			     sl_setting_table[id].name, before->text[id], after.text[id]);
}

int program_run(const struct program *program, const struct sl_settings *settings,
		struct program_run *run, struct sl_error *why)
{
	struct setting_texts before = {};
	struct private_pool pool;
	int space, err = private_pool_add(&pool, SWAPLAB_POOL_KILL, settings, why);

	if (err)
		return err;
	setenv(POOL_VARIABLE, pool.device, true);
	space = private_pool_open(&pool, why);
	read_settings(pool.id, &before);
	err = space < 0 ? space : run_in(program, settings, space, run, why);
	note_changed_settings(pool.id, &before);
	if (space >= 0)
		close(space);
	private_pool_remove(&pool);
	return err;
}

int program_run_roomy(const struct program *program, const struct sl_settings *settings,
		      struct sl_choice tracking, struct program_run *run, struct sl_error *why)
{
	u64 frames = min(meminfo_pages("MemAvailable:") / 2, (u64)SL_MAX_FRAMES);
	struct private_pool trial;
	struct sl_settings roomy;
	int err;

	sl_settings_init(&roomy);
	scnprintf(roomy.policy, sizeof(roomy.policy), "fifo");
	memcpy(roomy.store, settings->store, sizeof(roomy.store));
	roomy.store_max = settings->store_max;
	roomy.map_max = settings->map_max;
	roomy.tracking = tracking;
	/* Other pools may have been promised much of that memory. */
	do {
		roomy.frames = max(frames, 1ULL);
		frames /= 2;
		err = private_pool_add(&trial, 0, &roomy, why);
	} while (err == -ENOMEM && frames);
	if (err)
		return err;
	private_pool_remove(&trial);
	return program_run(program, &roomy, run, why);
}
