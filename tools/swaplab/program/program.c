// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine/private-pool.h"
#include "program/program.h"
#include "util/util.h"

#define LIBRARY "lib/swaplab/libswaplab-preload.so"

/* A path that descendants can open, whatever they have closed. */
static char *path_to(int fd)
{
	return must_format("/proc/%d/fd/%d", getpid(), fd);
}

static int preload(const char *library, struct sl_error *why)
{
	const char *others = getenv("LD_PRELOAD") ?: "";
	int fd = open(library, O_RDONLY | O_CLOEXEC);
	char *name, *list;

	if (fd < 0)
		return sl_fail(why, -errno, "cannot open '%.300s': %s; it comes with 'make tools'",
			       library, strerror(errno));
	/* LD_PRELOAD has no quoting. */
	name = strpbrk(library, " :$") ? path_to(fd) : must(strdup(library));
	list = must_format("%s%s%s", name, *others ? ":" : "", others);
	setenv("LD_PRELOAD", list, true);
	free(list);
	free(name);
	return 0;
}

static int share_usage(struct program *program, struct sl_error *why)
{
	int fd = memfd_create(USAGE_NAME, MFD_CLOEXEC);
	void *memory = MAP_FAILED;
	char *path;

	if (fd >= 0 && !ftruncate(fd, sizeof(struct usage)))
		memory = mmap(NULL, sizeof(struct usage), PROT_READ, MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED)
		return sl_fail(why, -errno, "cannot share memory with the program: %s",
			       strerror(errno));
	program->usage = memory;
	path = path_to(fd);
	setenv(PRELOAD_USAGE, path, true);
	free(path);
	return 0;
}

/* If standard error is closed, a file of ours must not become it. The program sees no change. */
static void fill_standard_descriptors(void)
{
	int fd;

	do
		fd = open("/dev/null", O_RDWR | O_CLOEXEC);
	while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

int program_prepare(struct program *program, struct sl_error *why)
{
	fill_standard_descriptors();
	return preload(installed_path(LIBRARY).text, why) ?: share_usage(program, why);
}

static int get_status(int space, struct swaplab_status *status, struct sl_error *why)
{
	if (!ioctl(space, SWAPLAB_IOC_STATUS, status))
		return 0;
	return sl_fail(why, -errno, "cannot read the pool's counters: %s", strerror(errno));
}

static int measure(const struct program *program, int space, const struct swaplab_status *first,
		   struct program_run *run, struct sl_error *why)
{
	const struct launch launch = {
		.path = program->path,
		.argv = program->argv,
		.ready = program->recorder ? recorder_drain : NULL,
		.context = program->recorder,
		.fd = space,
	};
	struct swaplab_status last;
	u64 start = now_ns();
	int err = supervise(&launch, &run->ending, why);

	run->result.elapsed_ns = now_ns() - start;
	err = err ?: get_status(space, &last, why);
	if (!err)
		result_finish(&run->result, first, &last);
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
	if (!program->recorder)
		return measure(program, space, &first, run, why);

	info.window = first.window;
	err = recorder_start(program->recorder, space, info, why);
	if (err)
		return err;
	err = measure(program, space, &first, run, why);
	if (!err)
		return recorder_finish(program->recorder, run_managed_memory(run), why);
	recorder_finish(program->recorder, false, &unwanted);
	return err;
}

int program_run(const struct program *program, const struct sl_settings *settings,
		struct program_run *run, struct sl_error *why)
{
	struct private_pool pool;
	int space, err = private_pool_add(&pool, SWAPLAB_POOL_KILL, settings, why);

	if (err)
		return err;
	setenv(PRELOAD_POOL, pool.device, true);
	space = private_pool_open(&pool, why);
	err = space < 0 ? space : run_in(program, settings, space, run, why);
	if (space >= 0)
		close(space);
	private_pool_remove(&pool);
	return err;
}
