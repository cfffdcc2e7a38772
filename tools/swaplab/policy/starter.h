/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SWAPLAB_STARTER_H
#define SWAPLAB_STARTER_H

#include <core/error.h>

extern const char starter_text[] __attribute__((visibility("hidden")));

/* Writes tools/examples/starter.c to @path, as the policy @name. It replaces no file. */
int starter_write(const char *path, const char *name, struct sl_error *why);

#endif /* SWAPLAB_STARTER_H */
