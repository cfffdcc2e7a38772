/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SWAPLAB_PLAY_H
#define SWAPLAB_PLAY_H

#include "policy/script.h"

/*
 * Runs @script under watch on a new simulated pool, with the policy NAME[:key=value]...
 * @digests gets that of the victims after each step. False if the policy refuses to start.
 */
bool script_play(const struct script *script, const char *policy, bool with_shows, u64 *digests);

#endif /* SWAPLAB_PLAY_H */
