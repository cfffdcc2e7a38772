/* SPDX-License-Identifier: GPL-2.0 */
/* What is to be run on each trace or program: a list of configurations, at a list of sizes. */
#ifndef SWAPLAB_SWEEP_PLAN_H
#define SWAPLAB_SWEEP_PLAN_H

#include "sweep/config.h"
#include "sweep/sizes.h"

#define PLAN_MAX_CONFIGS 100000

struct plan {
	enum { IN_KERNEL, IN_SIMULATOR, IN_BOTH } where; /* the policies must be known there */
	struct sizes sizes;
	struct config *config;
	size_t configs;
	bool needs_future;
	u32 repeats; /* of each run */
	const char *swap; /* for the policy linux, as in &struct reclaim_job */
};

/* Starts with the one configuration @base, whose settings become the defaults. */
void plan_init(struct plan *plan, const struct config *base);

/*
 * These replace each configuration by one for each value in @list, which expand_list()
 * reads. They return 0 or -errno. @id is a setting's number, or CHOICE_TICK.
 */
int plan_vary(struct plan *plan, unsigned int id, const char *list, struct sl_error *why);
/* The policies come last, after the sizes too, and every run is then checked. */
int plan_vary_policy(struct plan *plan, const char *list, struct sl_error *why);

/* Whether any of its configurations is of one @kind, such as config_is_linux(). */
bool plan_has(const struct plan *plan, bool (*kind)(const struct config *config));
/* Finds what the machine lacks for the policy linux, before any long work is done. */
int plan_try_linux(const struct plan *plan, struct sl_error *why);

void plan_free(struct plan *plan);

#endif /* SWAPLAB_SWEEP_PLAN_H */
