// SPDX-License-Identifier: GPL-2.0
/* swaplab policy check */
#include <swaplab/random.h>

#include "cmd/policy.h"
#include "compile/plugin.h"
#include "check/isolate.h"
#include "check/kernel-rules.h"
#include "util/units.h"
#include "util/util.h"

struct check {
	struct policy_file file;
	const char *params; /* as given after the file */
	struct sl_policy_spec spec;
	struct script script;
	u64 trials, seed;
};

static int parse_check(struct check *check, struct sl_error *why)
{
	const struct policy_options *given = &policy_options;
	u64 frames = 0;
	int err;

	if (given->trace ? given->trials || given->seed : !!given->frames)
		return sl_fail(why, -EINVAL,
			       "give --trace with --frames, or "
			       "--trials and --seed, but no mix of them");
	err = parse_count("--trials", given->trials ?: "300", 1, U32_MAX, &check->trials, why);
	err = err ?: parse_count("--seed", given->seed ?: "1", 0, U64_MAX, &check->seed, why);
	err = err ?: parse_count("--frames", given->frames ?: "3", 1, SCRIPT_PAGES, &frames, why);
	check->script.frames = frames;
	return err ?: script_parse(&check->script, given->trace ?: "", why);
}

/* The mistakes that show without a run. */
static int check_table(const struct check *check, struct sl_error *why)
{
	const struct swaplab_policy_ops *ops = check->spec.ops;

	if (strcmp(ops->name, check->file.name) != 0)
		return sl_fail(why, -ENOEXEC,
			       "%.300s: SWAPLAB_POLICY() calls the policy "
			       "%s, and its .name is %s; make them agree",
			       check->file.path, check->file.name, ops->name);
	if (ops->touch && ops->needs == SWAPLAB_NEEDS_BITS && !ops->init)
		return sl_fail(why, -ENOEXEC,
			       "%.300s: touch() is never called "
			       "without .needs = SWAPLAB_NEEDS_REFERENCES",
			       check->file.path);
	return 0;
}

static int open_check(struct check *check, const char *text, struct sl_error *why)
{
	const struct swaplab_policy_entry *entry;
	size_t length = strcspn(text, ":");
	int err = policy_file_read(&check->file, text, length, why);

	check->params = text + length;
	err = err ?: plugin_open(&check->file, monitor_flags, &entry, why);
	err = err ?: plugin_register(&check->file, entry, why);
	if (err)
		return err;
	if (sl_is_prefetcher(sl_external_get(text, length)))
		err = sl_prefetcher_parse(text, &check->spec, why);
	else
		err = sl_policy_parse(text, &check->spec, why);
	err = err ?: check_table(check, why);
	if (err)
		return err;
	memcpy(check->script.param, check->spec.param, sizeof(check->script.param));
	return isolate_prepare(check->spec.ops, why);
}

static bool suits_sim(const struct script *script)
{
	for (u32 i = 0; i < script->length; i++)
		if (!is_reference(&script->step[i]) || script->step[i].space)
			return false;
	return script->length;
}

static void print_command(const struct check *check, const char *lead, const char *option)
{
	struct sl_error policy = {};

	sl_error_add(&policy, "%s", check->file.path);
	append_params(&check->script, &policy);
	printf("  swaplab %s ", lead);
	print_quoted(policy.text, stdout);
	printf(" --frames %u %s %s", check->script.frames, option,
	       check->script.length ? "" : "''");
	script_print(&check->script, stdout);
	putchar('\n');
}

static int report_violation(const struct check *check, const struct outcome *outcome)
{
	const struct script *script = &check->script;

	printf("%s: %s\n", check->file.path, outcome->text);
	printf("With %u frame%s, after %u step%s%s", script->frames, plural(script->frames),
	       script->length, plural(script->length), script->length ? ": " : "");
	script_print(script, stdout);
	putchar('\n');
	script_explain(script, stdout);
	puts("To repeat it:");
	print_command(check, "policy check", "--trace");
	/* The simulator would not get past the other faults, or not show them. */
	if (outcome->violation == VIOLATION_NO_VICTIM && suits_sim(script)) {
		puts("To see the frames:");
		print_command(check, "sim --steps --tick 0 --policy", "--refs");
	}
	return EXIT_FAILURE;
}

/* Unless the user set any, a third of the trials have parameters at the ends of their ranges. */
static void draw_params(struct check *check, u64 *random)
{
	bool vary = !*check->params && !swaplab_random_below(random, 3);

	for (int i = 0; i < SWAPLAB_PARAMS; i++) {
		const struct swaplab_param *param = &check->spec.ops->params[i];
		const u64 values[] = { check->spec.param[i], param->min, param->max };

		check->script.param[i] = values[vary ? swaplab_random_below(random, 3) : 0];
	}
}

static int check_for_kernel(const struct policy_file *file, struct sl_error *why)
{
	int err;

	if (!policy_options.bpf && file->form != FORM_BPF_SOURCE)
		return check_module_rules(file, why);
	err = check_bpf_rules(file, policy_options.verbose, why);
	if (err != -ENOENT || policy_options.bpf)
		return err;
	note("the rules of BPF are not checked: %s", why->text);
	return 0;
}

static int run_check(struct check *check)
{
	u64 trials = policy_options.trace ? 1 : check->trials, random = check->seed;
	u64 passed = 0, steps = 0, victims = 0;
	struct script *script = &check->script;
	struct sl_error why;

	for (u64 i = 0; i < trials; i++) {
		struct outcome outcome;

		/* Small ones come first, since they shrink best. */
		if (!policy_options.trace) {
			script_generate(script, 100 * (i + 1) / trials, &random);
			draw_params(check, &random);
		}
		outcome = isolate_run(script, HOOK_TIMEOUT_MS);
		if (outcome.violation && policy_options.trace)
			script->length = min(script->length, outcome.steps);
		else if (outcome.violation)
			shrink(script, &outcome, check->spec.param);
		if (outcome.violation)
			return report_violation(check, &outcome);
		passed += !outcome.refused;
		steps += outcome.refused ? 0 : script->length;
		victims += outcome.victims;
	}
	if (!passed) {
		printf("%s: init() or resize() refused every start, so nothing was checked\n",
		       check->file.path);
		return EXIT_FAILURE;
	}
	if (!policy_options.trace && check_for_kernel(&check->file, &why))
		return failure(&why);
	printf("%s: no fault in %llu trace%s, with %llu step%s and %llu %s%s\n", check->file.path,
	       passed, plural(passed), steps, plural(steps), victims,
	       sl_is_prefetcher(check->spec.ops) ? "request" : "victim", plural(victims));
	if (passed < trials)
		note("the policy refused to start on %llu more", trials - passed);
	return EXIT_SUCCESS;
}

int policy_check(const char *text)
{
	struct check check = {};
	struct sl_error why;
	int err = parse_check(&check, &why) ?: open_check(&check, text, &why);

	if (err)
		return err == -EINVAL ? wrong_call("%s", why.text) : failure(&why);
	return run_check(&check);
}
