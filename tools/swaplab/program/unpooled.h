/* SPDX-License-Identifier: GPL-2.0 */
/* A program on ordinary memory: alone, or held to some frames by the kernel's own reclaim. */
#ifndef SWAPLAB_PROGRAM_UNPOOLED_H
#define SWAPLAB_PROGRAM_UNPOOLED_H

#include "program/program.h"

/* Both return -errno if it did not run. */
int program_run_alone(const struct program *program, struct program_run *run, struct sl_error *why);
/* @survey is a run of it in a pool, which tells what the kernel does not count. */
int program_run_on_linux(const struct program *program, const struct sl_settings *settings,
			 const char *swap, const struct program_run *survey,
			 struct program_run *run, struct sl_error *why);

#endif /* SWAPLAB_PROGRAM_UNPOOLED_H */
