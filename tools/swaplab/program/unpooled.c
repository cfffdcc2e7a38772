// SPDX-License-Identifier: GPL-2.0
#include <sys/resource.h>

#include "program/unpooled.h"

#define EXEC_PAGES 64 /* that the kernel takes for itself, to start a program */
#define FILE_PAGES 64 /* of static data that is only read, which Linux leaves in its file */

struct unpooled {
	const struct program *program;
	struct reclaim *reclaim; /* or NULL */
	struct residency residency;
	int err; /* of the first sample that failed */
	struct sl_error why;
};

static int enter(void *context, struct sl_error *why)
{
	const struct unpooled *unpooled = context;
	int err = unpooled->reclaim ? reclaim_enter(unpooled->reclaim, why) : 0;

	unsetenv(POOL_VARIABLE);
	return err ?: setup_apply(&unpooled->program->setup, why);
}

static void sample(void *context)
{
	struct unpooled *unpooled = context;
	struct reclaim *reclaim = unpooled->reclaim;

	if (!reclaim || unpooled->err)
		return;
	unpooled->err = reclaim_balance(reclaim, &unpooled->why);
	residency_add(&unpooled->residency, reclaim->resident, reclaim->evicted);
}

static int launch_unpooled(struct unpooled *unpooled, struct program_run *run, struct sl_error *why)
{
	struct launch launch = { .context = unpooled, .enter = enter, .sample = sample };
	int err = program_launch(unpooled->program, &launch, run, why);

	if (!err && unpooled->err)
		*why = unpooled->why;
	return err ?: unpooled->err;
}

int program_run_alone(const struct program *program, struct program_run *run, struct sl_error *why)
{
	struct unpooled unpooled = { .program = program };
	int err = launch_unpooled(&unpooled, run, why);

	run->has_result = !err && !run->ending.never_ran;
	return err;
}

/*
 * The kernel counts neither first references nor a program's pages, so those figures are the
 * first run's. This gives one of them, or what Linux has seen at @most if that is far less.
 */
static u64 borrow(struct result *result, u64 figure, u64 most)
{
	if (most + FILE_PAGES >= figure || !pages_differ(most + FILE_PAGES, figure))
		return figure;
	result->unlike_first = true;
	return most;
}

static int measure(struct unpooled *unpooled, const struct result *survey, struct program_run *run,
		   struct sl_error *why)
{
	struct reclaim *reclaim = unpooled->reclaim;
	struct result *result = &run->result;
	struct rusage before, after;
	u64 minor;
	int err;

	getrusage(RUSAGE_CHILDREN, &before);
	err = launch_unpooled(unpooled, run, why) ?: reclaim_balance_now(reclaim, why);
	getrusage(RUSAGE_CHILDREN, &after);
	minor = after.ru_minflt - before.ru_minflt;
	/* getrusage() lacks those of MAP_POPULATE, and of processes that nobody has waited for. */
	minor = max(minor, reclaim->faults - min(reclaim->faults, reclaim->major_faults));
	reclaim->compulsory = borrow(result, survey->counters.compulsory, minor);
	err = err   ?:
		      reclaim_count(reclaim, after.ru_majflt - before.ru_majflt, &result->counters,
				    why);
	result->facts = reclaim->facts;
	result->counters.peak_pages =
		borrow(result, survey->counters.peak_pages,
		       reclaim_most_pages(reclaim, result->counters.evictions));
	residency_add(&unpooled->residency, reclaim->resident, reclaim->evicted);
	result->mean_resident = residency_mean(&unpooled->residency, result);
	run->has_result = !err && !run->ending.never_ran;
	return err;
}

int program_run_on_linux(const struct program *program, const struct sl_settings *settings,
			 const char *swap, const struct program_run *survey,
			 struct program_run *run, struct sl_error *why)
{
	const struct reclaim_job job = {
		.settings = settings,
		.swap = swap,
		.pages = survey->result.counters.peak_pages,
		.exempt = outside_pages(&survey->usage),
		.headroom = EXEC_PAGES,
	};
	struct reclaim reclaim;
	struct unpooled unpooled = { .program = program, .reclaim = &reclaim };
	int err = reclaim_begin(&reclaim, &job, why);

	return err ?: reclaim_end(measure(&unpooled, &survey->result, run, why), why);
}
