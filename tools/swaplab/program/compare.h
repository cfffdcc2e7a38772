/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a program for each policy, size and repeat of a plan. */
#ifndef SWAPLAB_PROGRAM_COMPARE_H
#define SWAPLAB_PROGRAM_COMPARE_H

#include "program/program.h"
#include "sweep/plan.h"

/* Takes out of @plan the user's policies that need the future. Fails if there is no other. */
int compare_drop_offline(struct plan *plan, struct sl_error *why);

/*
 * Adds the results in the order of their runs, and tells the user of any trouble. Returns a
 * status as from wait(): that of the first run that failed.
 */
int compare_run(const struct program *program, const struct plan *plan, struct results *results);

#endif /* SWAPLAB_PROGRAM_COMPARE_H */
