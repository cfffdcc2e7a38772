// SPDX-License-Identifier: GPL-2.0
/* swaplab policy check */
#include <swaplab/random.h>

#include "cmd/policy.h"
#include "policy/plugin.h"
#include "policy/trial.h"
#include "util/units.h"
#include "util/util.h"

struct exam {
	struct policy_file file;
	const char *params; /* as given after the file */
	struct sl_policy_spec spec;
	struct script script;
	u64 trials, seed;
};

static int parse_exam(struct exam *exam, struct sl_error *why)
{
	const struct policy_options *given = &policy_options;
	u64 frames = 0;
	int err;

	if (given->trace ? given->trials || given->seed : !!given->frames)
		return sl_fail(why, -EINVAL,
			       "give --trace with --frames, or "
			       "--trials and --seed, but no mix of them");
	err = parse_count("--trials", given->trials ?: "300", 1, U32_MAX, &exam->trials, why);
	err = err ?: parse_count("--seed", given->seed ?: "1", 0, U64_MAX, &exam->seed, why);
	err = err ?: parse_count("--frames", given->frames ?: "3", 1, SCRIPT_PAGES, &frames, why);
	exam->script.frames = frames;
	return err ?: script_parse(&exam->script, given->trace ?: "", why);
}

/* The mistakes that show without a run. */
static int check_table(const struct exam *exam, struct sl_error *why)
{
	const struct swaplab_policy_ops *ops = exam->spec.ops;

	if (strcmp(ops->name, exam->file.name) != 0)
		return sl_fail(why, -ENOEXEC,
			       "%.300s: SWAPLAB_POLICY() calls the policy "
			       "%s, and its .name is %s; make them agree",
			       exam->file.path, exam->file.name, ops->name);
	if (ops->touch && ops->needs == SWAPLAB_NEEDS_BITS && !ops->init)
		return sl_fail(why, -ENOEXEC,
			       "%.300s: touch() is never called "
			       "without .needs = SWAPLAB_NEEDS_REFERENCES",
			       exam->file.path);
	return 0;
}

static int open_exam(struct exam *exam, const char *text, struct sl_error *why)
{
	const struct swaplab_policy_entry *entry;
	size_t length = strcspn(text, ":");
	int err = policy_file_read(&exam->file, text, length, why);

	exam->params = text + length;
	err = err ?: plugin_open(&exam->file, watch_flags, &entry, why);
	err = err ?: plugin_register(&exam->file, entry, why);
	if (err)
		return err;
	err = sl_policy_parse(text, &exam->spec, why) ?: check_table(exam, why);
	if (err)
		return err;
	memcpy(exam->script.param, exam->spec.param, sizeof(exam->script.param));
	return trial_prepare(exam->spec.ops, why);
}

static bool suits_sim(const struct script *script)
{
	for (u32 i = 0; i < script->length; i++)
		if (!is_reference(&script->step[i]) || script->step[i].space)
			return false;
	return script->length;
}

static void print_command(const struct exam *exam, const char *lead, const char *option)
{
	struct sl_error policy = {};

	sl_error_add(&policy, "%s", exam->file.path);
	trial_params(&exam->script, &policy);
	printf("  swaplab %s ", lead);
	print_quoted(policy.text, stdout);
	printf(" --frames %u %s %s", exam->script.frames, option, exam->script.length ? "" : "''");
	script_print(&exam->script, stdout);
	putchar('\n');
}

static int report_fault(const struct exam *exam, const struct verdict *verdict)
{
	const struct script *script = &exam->script;

	printf("%s: %s\n", exam->file.path, verdict->text);
	printf("With %u frame%s, after %u step%s%s", script->frames, plural(script->frames),
	       script->length, plural(script->length), script->length ? ": " : "");
	script_print(script, stdout);
	putchar('\n');
	script_explain(script, stdout);
	puts("To repeat it:");
	print_command(exam, "policy check", "--trace");
	/* The simulator would not get past the other faults, or not show them. */
	if (verdict->fault == FAULT_NO_VICTIM && suits_sim(script)) {
		puts("To see the frames:");
		print_command(exam, "sim --steps --tick 0 --policy", "--refs");
	}
	return EXIT_FAILURE;
}

/* Unless the user set any, a third of the trials have parameters at the ends of their ranges. */
static void draw_params(struct exam *exam, u64 *random)
{
	bool vary = !*exam->params && !swaplab_random_below(random, 3);

	for (int i = 0; i < SWAPLAB_PARAMS; i++) {
		const struct swaplab_param *param = &exam->spec.ops->params[i];
		const u64 values[] = { exam->spec.param[i], param->min, param->max };

		exam->script.param[i] = values[vary ? swaplab_random_below(random, 3) : 0];
	}
}

static int run_exam(struct exam *exam)
{
	u64 trials = policy_options.trace ? 1 : exam->trials, random = exam->seed;
	u64 passed = 0, steps = 0, victims = 0;
	struct script *script = &exam->script;

	for (u64 i = 0; i < trials; i++) {
		struct verdict verdict;

		/* Small ones come first, since they shrink best. */
		if (!policy_options.trace) {
			script_generate(script, 100 * (i + 1) / trials, &random);
			draw_params(exam, &random);
		}
		verdict = trial_run(script, TRIAL_PATIENCE_MS);
		if (verdict.fault && policy_options.trace)
			script->length = min(script->length, verdict.steps);
		else if (verdict.fault)
			shrink(script, &verdict, exam->spec.param);
		if (verdict.fault)
			return report_fault(exam, &verdict);
		passed += !verdict.refused;
		steps += verdict.refused ? 0 : script->length;
		victims += verdict.victims;
	}
	if (!passed) {
		printf("%s: init() or resize() refused every start, so nothing was checked\n",
		       exam->file.path);
		return EXIT_FAILURE;
	}
	printf("%s: no fault in %llu trace%s, with %llu step%s and %llu victim%s\n",
	       exam->file.path, passed, plural(passed), steps, plural(steps), victims,
	       plural(victims));
	if (passed < trials)
		note("the policy refused to start on %llu more", trials - passed);
	return EXIT_SUCCESS;
}

int policy_check(const char *text)
{
	struct exam exam = {};
	struct sl_error why;
	int err = parse_exam(&exam, &why) ?: open_exam(&exam, text, &why);

	if (err)
		return err == -EINVAL ? wrong_call("%s", why.text) : failure(&why);
	return run_exam(&exam);
}
