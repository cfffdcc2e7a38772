/* SPDX-License-Identifier: GPL-2.0 */
/* The small text files of /proc, /sys and cgroups, each read or written in one call. */
#ifndef SWAPLAB_UTIL_TEXT_FILE_H
#define SWAPLAB_UTIL_TEXT_FILE_H

#include <core/error.h>

/* Both return 0 or -errno. The text has no last newline. */
int text_file_get(const char *path, char *text, size_t size, struct sl_error *why);
int text_file_set(const char *path, const char *text, struct sl_error *why);

/* The number on the line of @text that starts with the word @name, or 0 if there is none. */
u64 text_field(const char *text, const char *name);
/* A field of /proc/meminfo, such as "SwapFree:", in pages. */
u64 meminfo_pages(const char *name);

#endif /* SWAPLAB_UTIL_TEXT_FILE_H */
