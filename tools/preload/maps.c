// SPDX-License-Identifier: GPL-2.0
/* Reads the process's own memory map, on whatever small stack the caller has. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "internal.h"

struct reader {
	int fd;
	size_t at, held;
	char block[2048];
	char line[128]; /* a longer one is cut: only its path suffers */
};

static bool next_line(struct reader *reader)
{
	size_t length = 0;

	for (;;) {
		char c;

		if (reader->at == reader->held) {
			long got = syscall(SYS_read, reader->fd, reader->block,
					   sizeof(reader->block));

			if (got <= 0)
				return false;
			reader->at = 0;
			reader->held = got;
		}
		c = reader->block[reader->at++];
		if (c == '\n')
			break;
		if (length < sizeof(reader->line) - 1)
			reader->line[length++] = c;
	}
	reader->line[length] = '\0';
	return true;
}

/* Takes the character after it too. */
static unsigned long number(char **text, int base)
{
	unsigned long value = strtoul(*text, text, base);

	*text += !!**text;
	return value;
}

/* "start-end rwxp offset major:minor inode path" */
static struct vma parse_vma(char *text)
{
	struct vma vma = {};
	unsigned long major, minor, inode;

	vma.range.start = (char *)number(&text, 16);
	vma.range.end = (char *)number(&text, 16);
	vma.prot = (text[0] == 'r' ? PROT_READ : 0) | (text[1] == 'w' ? PROT_WRITE : 0) |
		   (text[2] == 'x' ? PROT_EXEC : 0);
	vma.shared = text[3] == 's';
	text += 4;
	number(&text, 16);
	major = number(&text, 16);
	minor = number(&text, 16);
	inode = number(&text, 10);
	vma.pooled = vma.shared && makedev(major, minor) == region.device && inode == region.inode;
	vma.file = major || minor;
	vma.stack = !vma.file && strstr(text, "[stack]");
	return vma;
}

bool visit_vmas(const char *path, vma_visitor visit, void *context)
{
	struct reader reader = { .fd = syscall(SYS_openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC) };
	struct vma vma = {};
	bool more = true;

	if (reader.fd < 0)
		return false;
	/* A VMA's details follow it, each on a line that starts with a capital. */
	while (more && next_line(&reader)) {
		if (!strncmp(reader.line, "Rss:", 4)) {
			vma.resident = strtoul(reader.line + 4, NULL, 10) * 1024;
		} else if (*reader.line < 'A' || *reader.line > 'Z') {
			more = !vma.range.end || visit(&vma, context);
			vma = parse_vma(reader.line);
		}
	}
	if (more && vma.range.end)
		visit(&vma, context);
	syscall(SYS_close, reader.fd);
	return true;
}
