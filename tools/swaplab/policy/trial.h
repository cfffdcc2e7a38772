/* SPDX-License-Identifier: GPL-2.0 */
/* Tries a policy on a script, in a process of its own, which the policy may crash or hang. */
#ifndef SWAPLAB_TRIAL_H
#define SWAPLAB_TRIAL_H

#include "policy/script.h"
#include "policy/watch.h"

/* The CPU time after which a hook that calls no helper counts as endless. */
#define TRIAL_PATIENCE_MS 2000

/* Makes @ops, compiled with watch_flags, the policy on trial. */
int trial_prepare(const struct swaplab_policy_ops *ops, struct sl_error *why);
struct verdict trial_run(const struct script *script, u32 patience_ms);

/* Appends :key=value for each parameter that @script does not leave as it starts. */
void trial_params(const struct script *script, struct sl_error *text);

/* shrink.c: makes @script, which earned @verdict, as simple as it can with the same fault. */
void shrink(struct script *script, struct verdict *verdict, const u64 *usual_params);

#endif /* SWAPLAB_TRIAL_H */
