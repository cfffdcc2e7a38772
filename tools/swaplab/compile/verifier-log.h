/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the few lines that matter in the log of the BPF verifier. */
#ifndef SWAPLAB_COMPILE_VERIFIER_LOG_H
#define SWAPLAB_COMPILE_VERIFIER_LOG_H

#include <stdio.h>

/* Prints where the policy was refused, why, and what to do. libbpf's @warnings name the hook. */
void verifier_log_sum_up(const char *log, const char *warnings, FILE *out);

#endif /* SWAPLAB_COMPILE_VERIFIER_LOG_H */
