/* SPDX-License-Identifier: GPL-2.0 */
/* Output files, which appear whole or not at all. */
#ifndef SWAPLAB_OUTPUT_H
#define SWAPLAB_OUTPUT_H

#include <core/error.h>

/* Whether two paths lead to one file, which need not exist yet. "-" is standard input. */
bool same_file(const char *a, const char *b);

/* Where @path leads, so that saving through a symbolic link keeps the link. The caller frees it. */
char *output_target(const char *path);
/*
 * The descriptor, if standard output or error has been redirected to the file @path,
 * or else -1. Replacing such a file, as /dev/stdout may be, would lose all else in it.
 */
int output_stream(const char *path);

/* Finds what would stop output_save(), before any long work is done. */
int output_check(const char *path, struct sl_error *why);

/* Replaces @path. After a failure, a file that was there is as it was. */
int output_save(const char *path, const void *data, size_t size, struct sl_error *why);
/* The same for content that may not fit in memory. @fill writes it, and returns 0 or -errno. */
typedef int write_fn(int fd, const void *context);
int output_write(const char *path, write_fn *fill, const void *context, struct sl_error *why);

/* Returns a file with no name, or -errno. Either way, *@folder is where it was to be. */
int temporary_file(const char **folder);

int cannot_write(const char *path, int err, struct sl_error *why);
/* Returns 0 or -errno. */
int write_all(int fd, const void *data, size_t size);

#endif /* SWAPLAB_OUTPUT_H */
