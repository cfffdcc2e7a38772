// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <sys/stat.h>

#include "compile/policy-file.h"
#include "util/util.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyz0123456789"
#define LARGEST_FILE (256 << 20)

/* The longer of two endings comes first. */
static const struct {
	const char *ending;
	enum policy_form form;
} forms[] = {
	{ ".bpf.c", FORM_BPF_SOURCE },
	{ ".c", FORM_SOURCE },
	{ ".ko", FORM_MODULE },
	{ ".bpf.o", FORM_BPF_OBJECT },
};

int policy_name_check(const char *name, struct sl_error *why)
{
	size_t length = strlen(name);

	if (!length || length >= SWAPLAB_NAME_SIZE || name[strspn(name, LETTERS "-")] ||
	    *name == '-')
		return sl_fail(why, -EINVAL,
			       "'%.64s' cannot name a policy; "
			       "use 1 to %d lower-case letters, digits and dashes",
			       name, SWAPLAB_NAME_SIZE - 1);
	if (sl_builtin(name, length) || !strcmp(name, "all") || !strcmp(name, "none"))
		return sl_fail(why, -EEXIST, "the name %s is built in; take another, such as my-%s",
			       name, name);
	return 0;
}

static int find_form(struct policy_file *file, struct sl_error *why)
{
	size_t length = strlen(file->path);

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		size_t ending = strlen(forms[i].ending);

		if (length >= ending && !strcmp(file->path + length - ending, forms[i].ending)) {
			file->form = forms[i].form;
			return 0;
		}
	}
	return sl_fail(why, -EINVAL, "'%.300s' ends in none of .c, .bpf.c, .ko and .bpf.o",
		       file->path);
}

/* What follows SWAPLAB_POLICY( where that starts a line. */
static const char *id_in_source(const char *text)
{
	static const char macro[] = "SWAPLAB_POLICY";

	for (const char *line = text; line; line = strchr(line, '\n')) {
		line += strspn(line, " \t\r\n");
		if (strncmp(line, macro, strlen(macro)) != 0)
			continue;
		line += strlen(macro);
		line += strspn(line, " \t");
		if (*line == '(')
			return line + 1 + strspn(line + 1, " \t\r\n");
	}
	return NULL;
}

/* The macro leaves this in a module and in a BPF object alike. */
static const char *id_in_object(const char *bytes, size_t size)
{
	static const char alias[] = "alias=swaplab-policy-";
	const char *found = memmem(bytes, size, alias, strlen(alias));

	return found ? found + strlen(alias) : NULL;
}

static int find_name(struct policy_file *file, const char *bytes, size_t size, struct sl_error *why)
{
	const char *id = is_source(file) ? id_in_source(bytes) : id_in_object(bytes, size);
	size_t length = 0;

	if (!id)
		return sl_fail(why, -ENOEXEC, "%.300s is no policy: %s", file->path,
			       is_source(file) ? "no line starts with SWAPLAB_POLICY(name, table)" :
						 "it was not built from one");
	while (isalnum((unsigned char)id[length]) || id[length] == '_')
		length++;
	if (!length || length >= sizeof(file->name) || id[length] == '-')
		return sl_fail(why, -ENOEXEC,
			       "%.300s: SWAPLAB_POLICY() takes a bare name "
			       "of 1 to %d characters, with _ for each dash",
			       file->path, SWAPLAB_NAME_SIZE - 1);
	memcpy(file->name, id, length);
	replace_character(file->name, '_', '-');
	return 0;
}

static int read_name(struct policy_file *file, size_t size, struct sl_error *why)
{
	FILE *in = fopen(file->path, "re");
	char *bytes;
	int err;

	if (!in)
		return sl_fail(why, -errno, "cannot read %.300s: %s", file->path, strerror(errno));
	bytes = must_alloc(size + 1, 1);
	size = fread(bytes, 1, size, in);
	if (ferror(in))
		err = sl_fail(why, -EIO, "cannot read %.300s: %s", file->path, strerror(errno));
	else
		err = find_name(file, bytes, size, why);
	free(bytes);
	fclose(in);
	return err;
}

int policy_file_read(struct policy_file *file, const char *text, size_t length,
		     struct sl_error *why)
{
	struct stat status;
	int err;

	memset(file, 0, sizeof(*file));
	scnprintf(file->path, sizeof(file->path), "%.*s", (int)length, text);
	err = find_form(file, why);
	if (err)
		return err;
	if (stat(file->path, &status))
		return sl_fail(why, -errno, "cannot read %.300s: %s", file->path, strerror(errno));
	if (!S_ISREG(status.st_mode) || status.st_size > LARGEST_FILE)
		return sl_fail(why, -ENOEXEC, "%.300s is no policy: it is %s", file->path,
			       S_ISREG(status.st_mode) ? "far too large" : "not a plain file");
	file->changed = status.st_mtime;
	return read_name(file, status.st_size, why);
}
