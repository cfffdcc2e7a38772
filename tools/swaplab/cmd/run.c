// SPDX-License-Identifier: GPL-2.0
/* swaplab run, and swaplab record, which is one run with a recorder. */
#include <signal.h>
#include <unistd.h>

#include "cmd/options.h"
#include "program/executable.h"
#include "program/compare.h"
#include "util/output.h"

static const char *stats, *html, *output, *as_text, *manage, *user, *aslr;

static void add_run_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "manage", "all|heap", &manage,
		  .help = "page all anonymous memory, static data and stacks, or only the heap "
			  "and private anonymous mappings (default all)",
		  .heading = "The program" },
		{ "user", "NAME", &user, .help = "run it as that user" },
		{ "aslr", NULL, &aslr,
		  .help = "give it random addresses; without this they are the same in each run" },
		{ "stats", "FILE", &stats,
		  .help = "also write the summary to FILE, as CSV with every counter",
		  .heading = "Output" },
		{ "html", "FILE", &html, .help = "write a report as one self-contained page" },
	};

	add_setting_options(cli, ENGINE_RUN, 0);
	cli_add(cli, options, ARRAY_SIZE(options));
}

static void add_record_options(struct cli *cli)
{
	static const struct cli_option options[] = {
		{ "output", "FILE", &output, .help = "where to save the recording", .letter = 'o' },
		{ "text", NULL, &as_text,
		  .help = "save it as plain text, a page and R or W on each line" },
	};

	add_run_options(cli);
	cli_add(cli, options, ARRAY_SIZE(options));
}

static int check_recording(struct plan *plan, struct sl_error *why)
{
	struct sl_choice *tracking = &plan->config->settings.tracking;

	if (!output)
		return sl_fail(why, -EINVAL, "no file for the recording; give -o FILE");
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
	return check_apart("--stats", stats, "-o", output, why) ?:
		       check_apart("--html", html, "-o", output, why);
}

static int check_call(struct plan *plan, char **argv, bool records, struct sl_error *why)
{
	int err;

	if (!*argv)
		return sl_fail(why, -EINVAL, "no program; name it after the options and --");
	if ((stats && !strcmp(stats, "-")) || (output && !strcmp(output, "-")))
		return sl_fail(why, -EINVAL,
			       "standard output is the program's; give a file's name and not -");
	err = check_html_name(html, why) ?: check_apart("--stats", stats, "--html", html, why);
	if (err)
		return err;
	plan_init(plan, &(struct config){ .engine = ENGINE_RUN });
	err = plan_from_options(plan, getpagesize(), why) ?: compare_drop_offline(plan, why);
	if (!err && plan->sizes.share)
		return sl_fail(why, -EINVAL,
			       "a program's pages are not known before it runs, so --frames cannot be a share; give frames, or bytes such as 64M");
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

static int check_output(const char *path, const char *program, struct sl_error *why)
{
	if (path && same_file(path, program))
		return sl_fail(why, -EINVAL,
			       "'%.300s' is the program; name another file for output", path);
	return path ? output_check(path, why) : 0;
}

static int run_plan(const struct plan *plan, struct program *program)
{
	struct sl_error why;
	char *name = quote_words(program->argv), *command = cli_command_line(), *path;
	const struct compare_files files = { stats, html, command };
	int err = executable_find(*program->argv, &path, &why), status;

	program->path = path;
	program->name = name;
	if (err) {
		status = failure(&why);
		if (err != -EOPNOTSUPP)
			status = err == -ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
	} else if (check_output(stats, path, &why) || check_output(output, path, &why) ||
		   check_output(html, path, &why)) {
		status = failure(&why);
	} else {
		program_prepare();
		/* A reader that has gone must not change the status. */
		ignore_signal_until_exec(SIGPIPE);
		status = pass_status(compare_run(program, plan, &files));
	}
	free(path);
	free(name);
	free(command);
	return status;
}

static int run_program(char **argv, struct recorder *recorder)
{
	struct program program = { .argv = argv, .recorder = recorder };
	struct plan plan = {};
	struct sl_error why;
	int err = check_call(&plan, argv, recorder, &why) ?: set_up(&program, &why);
	int status = err ? refusal(err, &why) : run_plan(&plan, &program);

	plan_free(&plan);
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
		"standard error, and the exit status is the program's. It needs root.\n",
	.examples =
		"  swaplab run --frames 16M -- sort -o sorted.txt big.txt\n"
		"  swaplab run --policy fifo,clock,arc --frames 1M,4M -- sqlite3 <queries.sql\n",
	.add_options = add_run_options,
	.run = run_run,
};

const struct command record_command = {
	.name = "record",
	.summary = "run a program and save its page references",
	.operands = "-o FILE -- PROGRAM [ARGUMENT]...",
	.max_operands = CLI_A_PROGRAM,
	.about = "Run a program as swaplab run does, and save its references for sim and replay.\n"
		 "Tracking is exact, which takes a fault at each change of page, unless you give\n"
		 "--tracking window:N. It needs root.\n",
	.examples =
		"  swaplab record -o sort.trace -- sort -o sorted.txt big.txt\n"
		"  swaplab record --tracking window:16 --text -o python.txt -- python3 job.py\n",
	.add_options = add_record_options,
	.run = run_record,
};
