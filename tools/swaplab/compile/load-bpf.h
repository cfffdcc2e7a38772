/* SPDX-License-Identifier: GPL-2.0 */
/* A policy as BPF. It stays attached for as long as its link is pinned. */
#ifndef SWAPLAB_COMPILE_LOAD_BPF_H
#define SWAPLAB_COMPILE_LOAD_BPF_H

#include <core/error.h>

/* Fails, naming all that is missing, unless this machine can take a BPF policy. */
int bpf_policy_supported(struct sl_error *why);

/* The verifier's refusal is summed up on standard error, after its log if @verbose. */
int bpf_policy_load(const char *path, const char *name, bool verbose, struct sl_error *why);
/* The same, but nothing stays in the kernel. */
int bpf_policy_verify(const char *path, const char *name, bool verbose, struct sl_error *why);
bool bpf_policy_is_pinned(const char *name);
/* When it returns, the pools that ran the policy run clock. */
int bpf_policy_unload(const char *name, struct sl_error *why);

#endif /* SWAPLAB_COMPILE_LOAD_BPF_H */
