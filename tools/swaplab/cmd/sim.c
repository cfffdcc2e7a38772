// SPDX-License-Identifier: GPL-2.0
/* swaplab sim and swaplab replay, which differ only in their engine. */
#include "cmd/sim-options.h"
#include "cmd/trace-options.h"

static int run_study(struct request *request, struct results *results, struct trace *only,
		     struct sl_error *why)
{
	struct steps steps;
	int err;

	steps_begin(&steps, request->outputs.style, stdout);
	request->study.sweep.steps = request->steps ? &steps : NULL;
	err = study_run(&request->study, results, only, why);
	request->study.sweep.steps = NULL;
	steps_end(&steps);
	return err;
}

static int show_results(const struct request *request, struct results *results,
			const struct trace *only)
{
	struct report_extras extras = {
		.command = results_own(results, cli_command_line()),
		.trace = only->name ? only : NULL,
	};
	struct sl_error why;
	int err = outputs_write(&request->outputs, results, &extras, &why);

	if (request->study.sweep.check)
		note("replay and sim agree at every reference, in %zu run%s", results->count,
		     plural(results->count));
	if (err)
		return failure(&why);
	for_each_result(result, results)
		if (result_failed(result))
			return EXIT_FAILURE;
	return EXIT_SUCCESS;
}

static int run_request(struct request *request)
{
	struct results results = {};
	struct trace only = {};
	struct sl_error why;
	int err, status = EXIT_SUCCESS;

	if (outputs_check(&request->outputs, &why) ||
	    plan_try_linux(&request->study.sweep.plan, &why))
		return failure(&why);
	err = run_study(request, &results, &only, &why);
	/* Only a run that went well to its end may be said to agree. */
	request->study.sweep.check &= !err;
	if (results.count)
		status = show_results(request, &results, &only);
	if (err)
		status = err == -EINVAL ? wrong_call("%s", why.text) : failure(&why);
	trace_close(&only);
	results_free(&results);
	return status;
}

static int run_engine(enum engine_kind engine, char **paths)
{
	struct request request = {};
	struct sl_error why;
	int status, err = request_from_options(&request, engine, paths, &why);

	status = err ? refusal(err, &why) : run_request(&request);
	study_free(&request.study);
	return status;
}

static int run_sim(char **operands)
{
	return run_engine(ENGINE_SIM, operands);
}

static int run_replay(char **operands)
{
	return run_engine(ENGINE_REPLAY, operands);
}

const struct command sim_command = {
	.name = "sim",
	.summary = "run a trace through policies in the simulator",
	.operands = "[FILE]...",
	.max_operands = CLI_ANY_NUMBER,
	.about = "Run each trace through each policy at each size, in the simulator. It needs no\n"
		 "root and no module.\n",
	.examples =
		"  swaplab sim --policy opt,fifo,lru --frames 3 --refs 0,1,2,0,1,3,0,3,1,2,1\n"
		"  swaplab sim --policy clock --frames 3 --refs 0w,1,2,0,3,1 --steps\n"
		"  swaplab sim --policy fifo,lru --frames 1:100 --workload 80-20 --plot -\n"
		"  swaplab sim --policy all --frames 64:4096 gcc.trace.gz --html report.html\n"
		"  swaplab sim --policy aging:bits=2..8 --tick 10,100 --frames 10% --workload zipf\n"
		"  swaplab sim --policy all --frames 1%,10% --summary traces/*\n",
	.add_options = add_sim_options,
	.more_help = list_inputs,
	.run = run_sim,
};

const struct command replay_command = {
	.name = "replay",
	.summary = "run a trace on real pages, through the module",
	.operands = "[FILE]...",
	.max_operands = CLI_ANY_NUMBER,
	.about = "Make a trace's references as real loads and stores, in a pool of its own for\n"
		 "each policy and size, and show what the module counted. The policy linux is the\n"
		 "running kernel's own reclaim, held to the same frames. It needs root.\n",
	.examples =
		"  swaplab replay --policy clock --frames 3 --refs 0w,1,2,0,3,1 --steps\n"
		"  swaplab replay --policy all --frames 20 --workload 80-20 --check\n"
		"  swaplab replay --policy linux,arc --swap ram --repeat 5 --frames 25% trace.gz\n"
		"  swaplab replay --frames 20 --buffer 4 --store-delay-us 100 --workload zipf\n",
	.add_options = add_replay_options,
	.more_help = list_inputs,
	.run = run_replay,
};
