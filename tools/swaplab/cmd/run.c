// SPDX-License-Identifier: GPL-2.0
/* swaplab run, and swaplab record, which is one run with a recorder. */
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cmd/options.h"
#include "cmd/outputs.h"
#include "program/compare.h"
#include "program/executable.h"
#include "report/columns.h"
#include "util/output.h"

static const char *stats, *output, *as_text, *manage, *user, *aslr;

static void add_program_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "manage", "all|heap", &manage,
		  .help = "page all anonymous memory, static data and stacks, or only the heap "
			  "and private anonymous mappings (default all)",
		  .heading = "The program" },
		{ "user", "NAME", &user, .help = "run it as that user" },
		{ "aslr", NULL, &aslr,
		  .help = "give it random addresses; without this they are the same in each run" },
	};
	static const struct cli_option stats_option = {
		"stats",
		"FILE",
		&stats,
		.help = "also write each run to FILE, as CSV with every counter",
	};

	cli_add(cli, options, ARRAY_SIZE(options));
	add_output_options(cli);
	cli_add(cli, &stats_option, 1);
}

static void add_run_options(struct cli *cli)
{
	add_setting_options(cli, ENGINE_RUN, 0);
	add_comparison_options(cli);
	add_program_options(cli);
}

static void add_record_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "output", "FILE", &output, .help = "where to save the recording", .letter = 'o' },
		{ "text", NULL, &as_text,
		  .help = "save it as plain text, a page and R or W on each line" },
	};

	add_setting_options(cli, ENGINE_RUN, 0);
	add_program_options(cli);
	cli_add(cli, options, ARRAY_SIZE(options));
}

/* opt's recording is read back at once, to find the bounds. */
static int check_bound(struct sl_error *why)
{
	struct stat status;

	if (!stat(output, &status) && !S_ISREG(status.st_mode))
		return sl_fail(why, -EINVAL,
			       "opt reads its recording again, so -o '%.300s' must be a regular file",
			       output);
	return 0;
}

static int check_recording(struct plan *plan, struct sl_error *why)
{
	struct sl_choice *tracking = &plan->config->settings.tracking;

	if (!output)
		return sl_fail(why, -EINVAL, "no file for the recording; give -o FILE");
	if (plan_has(plan, config_is_linux) || plan_has(plan, config_is_none))
		return sl_fail(why, -EINVAL,
			       "linux and none run in no pool, so they cannot be recorded; give them to swaplab run");
	if (plan->configs == 1 && config_is_bound(plan->config))
		return check_bound(why);
	if (plan->configs * plan->sizes.count > 1)
		return sl_fail(why, -EINVAL,
			       "a recording is of one run, so give one policy and one size; "
			       "swaplab sim can then try others on it");
	if (tracking->word == SL_TRACK_BITS)
		return sl_fail(why, -EINVAL,
			       "bits cannot be recorded; set --tracking to exact or window:N");
	if (tracking->word >= SL_TRACK_SAMPLED)
		return sl_fail(why, -EINVAL,
			       "sampled references cannot be recorded; set --tracking to exact or window:N");
	if (tracking->word == SL_TRACK_AUTO)
		tracking->word = SL_TRACK_EXACT;
	return 0;
}

/* The files that the command writes. Any of them may be NULL. */
enum { FILE_STATS, FILE_RECORDING, FILE_HTML, FILE_PLOT, NR_FILES };

struct call {
	struct plan plan;
	struct outputs outputs;
	const char *file[NR_FILES];
};

static int check_files(struct call *call, struct sl_error *why)
{
	static const char *const options[NR_FILES] = { "--stats", "-o", "--html", "--plot" };
	const struct outputs *outputs = &call->outputs;
	int err = 0;

	if ((stats && !strcmp(stats, "-")) || (output && !strcmp(output, "-")))
		return sl_fail(why, -EINVAL,
			       "standard output is the program's; give a file's name and not -");
	call->file[FILE_STATS] = stats;
	call->file[FILE_RECORDING] = output;
	call->file[FILE_HTML] = outputs->html;
	call->file[FILE_PLOT] = outputs_plot_file(outputs);
	for (int i = 0; i < NR_FILES; i++)
		for (int k = i + 1; !err && k < NR_FILES; k++)
			err = check_apart(options[i], call->file[i], options[k], call->file[k],
					  why);
	return err;
}

static int check_call(struct call *call, char **argv, bool records, struct sl_error *why)
{
	struct plan *plan = &call->plan;
	int err;

	if (!*argv)
		return sl_fail(why, -EINVAL, "no program; name it after the options and --");
	err = outputs_from_options(&call->outputs, why) ?: check_files(call, why);
	if (err)
		return err;
	if (call->outputs.style == STYLE_TABLE)
		call->outputs.out = stderr;
	plan_init(plan, &(struct config){ .engine = ENGINE_RUN });
	err = plan_from_options(plan, getpagesize(), why) ?: compare_drop_offline(plan, why);
	return err || !records ? err : check_recording(plan, why);
}

static int set_up(struct program *program, struct sl_error *why)
{
	program->setup.aslr = aslr;
	program->heap_only = manage && !strcmp(manage, "heap");
	if (manage && !program->heap_only && strcmp(manage, "all") != 0)
		return sl_fail(why, -EINVAL, "--manage '%.64s' is neither all nor heap", manage);
	return user ? setup_find_user(&program->setup, user, why) : 0;
}

static int check_outputs(const struct call *call, const char *program, struct sl_error *why)
{
	int err = 0;

	for (int i = 0; !err && i < NR_FILES; i++) {
		const char *path = call->file[i];

		if (path && same_file(path, program))
			return sl_fail(why, -EINVAL,
				       "'%.300s' is the program; name another file for output",
				       path);
		err = path ? output_check(path, why) : 0;
	}
	return err ?: outputs_check(&call->outputs, why);
}

static int save_stats(const struct results *results, struct sl_error *why)
{
	struct buffer csv;
	int err;

	results_print(results, STYLE_CSV, false, buffer_open(&csv));
	buffer_close(&csv);
	err = output_save(stats, csv.data, csv.size, why);
	free(csv.data);
	return err;
}

/* Returns whether all went well. */
static bool show_results(const struct call *call, struct results *results)
{
	struct report_extras extras = { .command = results_own(results, cli_command_line()) };
	struct sl_error why;
	bool well = true;

	if (stats && save_stats(results, &why))
		well = !failure(&why);
	if (outputs_write(&call->outputs, results, &extras, &why))
		well = !failure(&why);
	return well;
}

/* While CSV or JSON has standard output, what the program prints goes to standard error. */
static int compare_and_show(const struct call *call, const struct program *program)
{
	int own = call->outputs.out == stdout ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : -1;
	struct results results = {};
	int status;

	if (own >= 0)
		dup2(STDERR_FILENO, STDOUT_FILENO);
	status = compare_run(program, &call->plan, &results);
	if (own >= 0) {
		dup2(own, STDOUT_FILENO);
		close(own);
	}
	if (results.count && !show_results(call, &results))
		status = status ?: W_EXITCODE(EXIT_FAILURE, 0);
	flush_stdout();
	results_free(&results);
	return status;
}

static int run_plan(const struct call *call, struct program *program)
{
	struct sl_error why;
	char *name = quote_words(program->argv), *path;
	int err = executable_find(*program->argv, &path, &why), status;

	program->path = path;
	program->name = name;
	if (err) {
		status = failure(&why);
		if (err != -EOPNOTSUPP)
			status = err == -ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
	} else if (check_outputs(call, path, &why)) {
		status = failure(&why);
	} else {
		program_prepare();
		/* A reader that has gone must not change the status. */
		ignore_signal_until_exec(SIGPIPE);
		status = pass_status(compare_and_show(call, program));
	}
	free(path);
	free(name);
	return status;
}

static int run_program(char **argv, struct recorder *recorder)
{
	struct program program = { .argv = argv, .recorder = recorder };
	struct call call = {};
	struct sl_error why;
	int err = check_call(&call, argv, recorder, &why) ?: set_up(&program, &why);
	int status = err ? refusal(err, &why) : run_plan(&call, &program);

	plan_free(&call.plan);
	return status;
}

static int run_run(char **operands)
{
	return run_program(operands, NULL);
}

static int run_record(char **operands)
{
	char *command = cli_command_line();
	struct recorder recorder = { .path = output, .command = command, .as_text = as_text };
	int status = run_program(operands, &recorder);

	free(command);
	return status;
}

const struct command run_command = {
	.name = "run",
	.summary = "run a program with its memory in a pool",
	.operands = "-- PROGRAM [ARGUMENT]...",
	.max_operands = CLI_A_PROGRAM,
	.about =
		"Run an unmodified program with its heap, stacks, static data and other anonymous\n"
		"memory in a pool of its own, once for each policy and size. The summary goes to\n"
		"standard error, and the exit status is the program's. It needs root.\n"
		"\n"
		"Three policies are yardsticks. linux is the running kernel's own reclaim, held to\n"
		"the same frames, opt gives two bounds on the optimum, and none is the program\n"
		"alone. With --csv or --json, what the program prints goes to standard error.\n",
	.examples =
		"  swaplab run --frames 16M -- sort -o sorted.txt big.txt\n"
		"  swaplab run --policy fifo,clock,arc --frames 1M,4M -- sqlite3 <queries.sql\n"
		"  swaplab run --policy none,linux,clock,arc,opt --frames 25%,50% --repeat 5 \\\n"
		"              --swap ram --html out.html -- ./program\n",
	.add_options = add_run_options,
	.run = run_run,
};

const struct command record_command = {
	.name = "record",
	.summary = "run a program and save its page references",
	.operands = "-o FILE -- PROGRAM [ARGUMENT]...",
	.max_operands = CLI_A_PROGRAM,
	.about =
		"Run a program as swaplab run does, and save its references for sim and replay.\n"
		"Tracking is exact, which takes a fault at each change of page, unless you give\n"
		"--tracking window:N. With --policy opt the window is fitted to --frames, so that\n"
		"the run is fast and the bounds on the optimum are close. It needs root.\n",
	.examples =
		"  swaplab record -o sort.trace -- sort -o sorted.txt big.txt\n"
		"  swaplab record --policy opt --frames 25% -o job.trace -- ./job\n"
		"  swaplab record --tracking window:16 --text -o python.txt -- python3 job.py\n",
	.add_options = add_record_options,
	.run = run_record,
};
