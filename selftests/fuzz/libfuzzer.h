/* SPDX-License-Identifier: GPL-2.0 */
/* What libFuzzer calls. It has no header for C. */
#ifndef SWAPLAB_LIBFUZZER_H
#define SWAPLAB_LIBFUZZER_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif /* SWAPLAB_LIBFUZZER_H */
