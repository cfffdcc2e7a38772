/* SPDX-License-Identifier: GPL-2.0 */
/* The policies in the order of their misses over all sizes. */
#ifndef SWAPLAB_RANKING_H
#define SWAPLAB_RANKING_H

#include "report/result.h"

/* The policies' rows in @results, best first. The caller frees it. */
size_t *ranking_order(const struct results *results);
void ranking_print(const struct results *results, enum style style, FILE *out);

#endif /* SWAPLAB_RANKING_H */
