/* SPDX-License-Identifier: GPL-2.0 */
/* What sim and replay were asked to do. They take the same options. */
#ifndef SWAPLAB_SIM_OPTIONS_H
#define SWAPLAB_SIM_OPTIONS_H

#include "cmd/cli.h"
#include "sweep/sweep.h"

struct request {
	struct trace_source source;
	struct sweep sweep;
	struct costs costs;
	enum style style;
	bool steps;
	const char *plot, *html; /* or NULL */
};

void add_sim_options(struct cli *cli);
void add_replay_options(struct cli *cli);

/* Fills in a request that has only its engine. Every error is a wrong call. */
int request_from_options(struct request *request, const char *path, struct sl_error *why);

#endif /* SWAPLAB_SIM_OPTIONS_H */
