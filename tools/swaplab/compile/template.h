/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SWAPLAB_COMPILE_TEMPLATE_H
#define SWAPLAB_COMPILE_TEMPLATE_H

#include <core/error.h>

extern const char template_text[] __attribute__((visibility("hidden")));
extern const char template_builtins[] __attribute__((visibility("hidden")));
extern const char template_adaptive[] __attribute__((visibility("hidden")));

/*
 * Writes the source of the built-in policy @from to @path, as the policy @name. With no @from
 * it is tools/examples/starter.c. It replaces no file.
 */
int template_write(const char *path, const char *name, const char *from, struct sl_error *why);

#endif /* SWAPLAB_COMPILE_TEMPLATE_H */
