/* SPDX-License-Identifier: GPL-2.0 */
/* The actions of swaplab policy. Each takes its operand, and returns the exit status. */
#ifndef SWAPLAB_CMD_POLICY_H
#define SWAPLAB_CMD_POLICY_H

#include "cmd/cli.h"

extern struct policy_options {
	const char *bpf, *output, *kdir, *symvers, *from, *verbose, *prefetchers;
	const char *trials, *seed, *frames, *trace;
} policy_options;

int policy_list(const char *unused);
int policy_check(const char *text);
int policy_build(const char *path);
int policy_load(const char *path);
int policy_unload(const char *name);
int policy_install(const char *path);
int policy_uninstall(const char *name);

#endif /* SWAPLAB_CMD_POLICY_H */
