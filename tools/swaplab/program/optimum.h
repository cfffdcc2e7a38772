/* SPDX-License-Identifier: GPL-2.0 */
/* Bounds the optimum of a program at several sizes, from one run that a window makes cheap. */
#ifndef SWAPLAB_PROGRAM_OPTIMUM_H
#define SWAPLAB_PROGRAM_OPTIMUM_H

#include "program/program.h"
#include "sweep/sizes.h"

/*
 * Runs the program as program_run_roomy() does, and saves the recording if it has a recorder.
 * @run's result comes with its trace and its configuration, and ends as that of the run. If
 * there is one, @results gets one like it for each size. Returns 0 or -errno.
 */
int optimum_run(const struct program *program, const struct sizes *sizes, struct program_run *run,
		struct results *results, struct sl_error *why);

#endif /* SWAPLAB_PROGRAM_OPTIMUM_H */
