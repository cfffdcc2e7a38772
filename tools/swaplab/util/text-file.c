// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <unistd.h>

#include "util/text-file.h"

int text_file_get(const char *path, char *text, size_t size, struct sl_error *why)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC), err = fd < 0 ? -errno : 0;
	size_t length = 0;

	/* A long file of /proc comes a page at a time. */
	for (ssize_t got = 1; !err && got && length < size - 1;) {
		got = read(fd, text + length, size - 1 - length);
		if (got < 0)
			err = -errno;
		else
			length += got;
	}
	if (fd >= 0)
		close(fd);
	text[length && text[length - 1] == '\n' ? length - 1 : length] = '\0';
	return err ? sl_fail(why, err, "cannot read %.300s: %s", path, strerror(-err)) : 0;
}

int text_file_set(const char *path, const char *text, struct sl_error *why)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	/* With a newline, because the kernel would not even look at an empty write. */
	int err = fd < 0 || dprintf(fd, "%s\n", text) < 0 ? -errno : 0;

	if (fd >= 0)
		close(fd);
	if (!err)
		return 0;
	return sl_fail(why, err, "cannot write '%.64s' to %.300s: %s", text, path, strerror(-err));
}

u64 text_field(const char *text, const char *name)
{
	size_t length = strlen(name);

	for (const char *at = text; (at = strstr(at, name)); at += length)
		if ((at == text || at[-1] == '\n') && at[length] == ' ')
			return strtoull(at + length, NULL, 10);
	return 0;
}

u64 meminfo_pages(const char *name)
{
	struct sl_error ignored;
	char text[4096];

	text_file_get("/proc/meminfo", text, sizeof(text), &ignored);
	return text_field(text, name) * 1024 / getpagesize();
}
