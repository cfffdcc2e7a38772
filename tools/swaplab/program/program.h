/* SPDX-License-Identifier: GPL-2.0 */
/* An unmodified program with its memory in a pool of its own. */
#ifndef SWAPLAB_PROGRAM_H
#define SWAPLAB_PROGRAM_H

#include "program/recorder.h"
#include "program/setup.h"
#include "program/supervise.h"
#include "report/result.h"

#define POOL_VARIABLE "SWAPLAB_RUN_POOL"

struct program {
	const char *path;
	char **argv;
	const char *name; /* all of @argv, for its results */
	struct setup setup;
	bool heap_only; /* --manage heap */
	struct recorder *recorder; /* or NULL */
};

struct program_run {
	struct result result;
	struct ending ending;
	struct swaplab_usage usage;
	u32 window;
	bool has_result; /* it ran, and had memory to page */
};

/* Before any file is opened that lasts into a run. */
void program_prepare(void);

/* Returns -errno if it did not run, or if its recording failed. */
int program_run(const struct program *program, const struct sl_settings *settings,
		struct program_run *run, struct sl_error *why);
/* The same under fifo, with as many frames as can be spared. Of @settings it takes the store. */
int program_run_roomy(const struct program *program, const struct sl_settings *settings,
		      struct sl_choice tracking, struct program_run *run, struct sl_error *why);

/* Supervises it with the hooks in @launch, and fills in its time and how it ended. */
int program_launch(const struct program *program, struct launch *launch, struct program_run *run,
		   struct sl_error *why);

static inline u64 outside_pages(const struct swaplab_usage *usage)
{
	return usage->private_pages + usage->shared_pages;
}

#endif /* SWAPLAB_PROGRAM_H */
