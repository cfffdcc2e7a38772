/* SPDX-License-Identifier: GPL-2.0 */
/* What a reader must know before trusting some results. Tables and reports both tell it. */
#ifndef SWAPLAB_REPORT_DOUBTS_H
#define SWAPLAB_REPORT_DOUBTS_H

#include "report/result.h"

/* Sets @advice to the next doubt after *@position, which starts at 0. False if there is none. */
bool next_doubt(const struct results *results, size_t *position, struct sl_error *advice);
/* Whether one of them is that a program's runs were not alike. */
bool work_is_in_doubt(const struct results *results);
/* Whether a row of linux may have had far more or fewer frames than a pool. */
bool frames_are_in_doubt(const struct result *result);

#endif /* SWAPLAB_REPORT_DOUBTS_H */
