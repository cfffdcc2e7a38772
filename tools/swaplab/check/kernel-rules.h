/* SPDX-License-Identifier: GPL-2.0 */
/* For swaplab policy check: what runs in the simulator, and yet the kernel would refuse. */
#ifndef SWAPLAB_CHECK_KERNEL_RULES_H
#define SWAPLAB_CHECK_KERNEL_RULES_H

#include "compile/policy-file.h"

extern const char as_module_text[] __attribute__((visibility("hidden")));

/* Neither needs root or the kernel's headers. The place of a mistake goes to standard error. */
int check_module_rules(const struct policy_file *source, struct sl_error *why);
int check_bpf_rules(const struct policy_file *source, bool verbose, struct sl_error *why);

#endif /* SWAPLAB_CHECK_KERNEL_RULES_H */
