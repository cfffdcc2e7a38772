// SPDX-License-Identifier: GPL-2.0
/* The swaplab command: finds the subcommand and runs it. */
#include <signal.h>

#include "cmd/cli.h"
#include "reclaim/undo.h"
#include "util/util.h"

static const struct command *const commands[] = {
	&sim_command,	&replay_command, &explain_command, &report_command,
	&trace_command, &run_command,	 &record_command,  &top_command,
	&stat_command,	&policy_command, &mkstore_command,
};

static void print_help(FILE *out)
{
	fputs("Usage: swaplab COMMAND [OPTION]...\n\n"
	      "Try page-replacement policies in a simulator and on real memory.\n\n"
	      "Commands:\n",
	      out);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
	fputs("\nOptions:\n"
	      "  -h, --help   show this text; after a command, that command's options\n"
	      "  --version    show the version\n\n"
	      "Examples:\n"
	      "  swaplab sim --policy opt,fifo,lru --frames 3 --refs 0,1,2,0,1,3,0,3,1,2,1\n"
	      "  swaplab sim --policy all --frames 1:100 --workload 80-20 --html report.html\n",
	      out);
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i]->name))
			return commands[i];
	return NULL;
}

static int unknown_command(const char *name)
{
	struct sl_error known = {};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		sl_error_add(&known, "%s%s", i ? ", " : "", commands[i]->name);
	return wrong_call("'%.200s' is not a command; these are: %s", name, known.text);
}

static int help(const char *name)
{
	const struct command *command = name ? find_command(name) : NULL;

	if (name && !command)
		return unknown_command(name);
	if (command)
		cli_help(command, stdout);
	else
		print_help(stdout);
	return EXIT_SUCCESS;
}

static int dispatch(int argc, char **argv)
{
	const struct command *command;

	if (argc < 1) {
		print_help(stderr);
		return EXIT_WRONG_CALL;
	}
	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help"))
		return help(argv[1]);
	if (!strcmp(argv[0], "--version")) {
		puts("swaplab " SWAPLAB_VERSION);
		return EXIT_SUCCESS;
	}
	command = find_command(argv[0]);
	return command ? cli_run(command, argc, argv) : unknown_command(argv[0]);
}

int main(int argc, char **argv)
{
	int status, err;

	/* Past "ulimit -f" a write then fails, and its half-made file is removed. */
	ignore_signal_until_exec(SIGXFSZ);
	undo_leftovers();
	status = dispatch(argc - 1, argv + 1);
	err = flush_stdout();
	if (err) {
		note("cannot write to standard output: %s", strerror(-err));
		return status ?: EXIT_FAILURE;
	}
	return status;
}
