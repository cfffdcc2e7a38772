// SPDX-License-Identifier: GPL-2.0
/* swaplab policy: finds the action and runs it. */
#include "cmd/options.h"
#include "cmd/policy.h"
#include "compile/policy-file.h"
#include "compile/template.h"
#include "util/util.h"

struct policy_options policy_options;

static const struct cli_option options[] = {
	{ "prefetchers", NULL, &policy_options.prefetchers,
	  .help = "only the prefetchers, which CSV and JSON otherwise leave out",
	  .heading = "For list" },
	{ "from", "NAME", &policy_options.from,
	  .help = "start from the source of a built-in policy or prefetcher",
	  .heading = "For new" },
	{ "trials", "N", &policy_options.trials, .help = "random traces to try (default 300)",
	  .heading = "For check" },
	{ "seed", "N", &policy_options.seed, .help = "picks those traces (default 1)" },
	{ "trace", "STEPS", &policy_options.trace,
	  .help = "try only this trace, written as a report shows it" },
	{ "frames", "N", &policy_options.frames,
	  .help = "the frames that --trace starts with (default 3)" },
	{ "bpf", NULL, &policy_options.bpf, .help = "take FILE.c as BPF, and not as a module",
	  .heading = "For check, build, load and install" },
	{ "verbose", NULL, &policy_options.verbose,
	  .help = "if the BPF verifier refuses the policy, show its log too" },
	{ "kdir", "FOLDER", &policy_options.kdir,
	  .help = "the kernel's headers (default: the running kernel's)" },
	{ "symvers", "FILE", &policy_options.symvers,
	  .help = "the Module.symvers of swaplab.ko (default: "
		  "beside this command's bin folder, or the installed one)" },
	{ "output", "FILE", &policy_options.output,
	  .help = "what build writes (default NAME.ko or NAME.bpf.o)", .letter = 'o' },
};

static void add_options(struct cli *cli)
{
	cli_add(cli, options, ARRAY_SIZE(options));
	add_style_options(cli);
}

static int policy_new(const char *name)
{
	char path[SWAPLAB_NAME_SIZE + sizeof(".c")];
	const char *from = policy_options.from;
	struct sl_error why;
	int err;

	if (policy_name_check(name, &why))
		return wrong_call("%s", why.text);
	scnprintf(path, sizeof(path), "%s.c", name);
	err = template_write(path, name, from, &why);
	if (err)
		return err == -EINVAL ? wrong_call("%s", why.text) : failure(&why);
	printf("wrote %s; try: swaplab sim ", path);
	if (from && sl_is_prefetcher(sl_builtin(from, strlen(from))))
		printf("--prefetch ./%s,%s,none --frames 64 --workload stride\n", path, from);
	else
		printf("--policy ./%s,%s,opt --frames 20 --workload zipf\n", path,
		       from && strcmp(from, "opt") != 0 ? from : "clock");
	return EXIT_SUCCESS;
}

static const struct action {
	const char *name, *operand, *options, *help;
	int (*run)(const char *operand);
} actions[] = {
	{ "list", "", "csv json prefetchers",
	  "each policy: what it does, what it needs, its parameters", policy_list },
	{ "new", "NAME", "from", "write NAME.c, a working policy to start from", policy_new },
	{ "check", "FILE", "trials seed trace frames bpf verbose",
	  "test a source, and show the shortest trace that it fails", policy_check },
	{ "build", "FILE", "bpf kdir symvers output", "make a module or a BPF object of a source",
	  policy_build },
	{ "load", "FILE", "bpf verbose kdir symvers",
	  "put FILE.c, .ko, .bpf.c or .bpf.o into the kernel", policy_load },
	{ "unload", "NAME", "", "take it out again", policy_unload },
	{ "install", "FILE", "kdir symvers", "install a module, so that naming its policy loads it",
	  policy_install },
	{ "uninstall", "NAME", "", "remove that file", policy_uninstall },
};

static int run_action(const struct action *action, const char *operand)
{
	struct sl_error why;
	enum style style;

	if (*action->operand && !operand)
		return wrong_call("policy %s needs a %s", action->name, action->operand);
	if (!*action->operand && operand)
		return wrong_call("'%.200s' is one word too many for: swaplab policy %s", operand,
				  action->name);
	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		if (*options[i].given && !strstr(action->options, options[i].name))
			return wrong_call("policy %s takes no --%s", action->name, options[i].name);
	if (!strstr(action->options, "csv") &&
	    (style_from_options(&style, &why) || style != STYLE_TABLE))
		return wrong_call("policy %s takes no --csv or --json", action->name);
	return action->run(operand);
}

static int run_policy(char **operands)
{
	struct sl_error known = {};

	for (size_t i = 0; i < ARRAY_SIZE(actions); i++) {
		if (operands[0] && !strcmp(operands[0], actions[i].name))
			return run_action(&actions[i], operands[1]);
		sl_error_add(&known, "%s%s", i ? ", " : "", actions[i].name);
	}
	if (!operands[0])
		return wrong_call("policy needs an action: %s", known.text);
	return wrong_call("policy has no action '%.200s'; it has: %s", operands[0], known.text);
}

static void list_actions(FILE *out)
{
	fputs("\nActions:\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		fprintf(out, "  %s %-*s%s\n", actions[i].name, 16 - (int)strlen(actions[i].name),
			actions[i].operand, actions[i].help);
}

const struct command policy_command = {
	.name = "policy",
	.summary = "list the policies, or write, check and load your own",
	.operands = "ACTION [NAME|FILE]",
	.max_operands = 2,
	.about = "A policy of your own is one C file. The simulator runs it as --policy ./NAME.c,\n"
		 "and the kernel as a module or as BPF. Loading and installing need root.\n",
	.examples = "  swaplab policy list\n"
		    "  swaplab policy list --json\n"
		    "  swaplab policy new mine\n"
		    "  swaplab policy new my-arc --from arc\n"
		    "  swaplab policy check mine.c\n"
		    "  swaplab policy load --bpf mine.c\n",
	.add_options = add_options,
	.more_help = list_actions,
	.run = run_policy,
};
