// SPDX-License-Identifier: GPL-2.0
#include <libgen.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "compile/build.h"
#include "util/util.h"

#define MAX_WORDS 160

struct command_line {
	const char *word[MAX_WORDS + 1];
	size_t count;
};

static void add_word_list(struct command_line *line, const char *const *words)
{
	while (words && *words && line->count < MAX_WORDS)
		line->word[line->count++] = *words++;
}

#define add_words(line, ...) add_word_list(line, (const char *const[]){ __VA_ARGS__, NULL })

static int check_headers(struct sl_error *why)
{
	struct path header = installed_path("include/swaplab/policy.h");

	if (!access(header.text, R_OK))
		return 0;
	return sl_fail(why, -errno,
		       "cannot read %.300s: %s; the command needs its headers "
		       "beside its bin folder, where make install-tools puts them",
		       header.text, strerror(errno));
}

static int run_compiler(const struct command_line *line, const struct policy_file *source,
			const char *as, const char *advice, struct sl_error *why)
{
	int err = check_headers(why);

	if (err)
		return err;
	err = run_tool(line->word, why);
	if (err == -ENOEXEC)
		return sl_fail(why, err, "%.300s does not compile %s; see above", source->path, as);
	if (err)
		sl_error_add(why, "; %s", advice);
	return err;
}

/* The variable may hold options too, as in CC="ccache gcc". The caller frees the result. */
static char *add_compiler(struct command_line *line, const char *variable, const char *usual)
{
	char *words = must(strdup(getenv(variable) ?: "")), *rest;

	for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
		add_words(line, word);
	if (!line->count)
		add_words(line, usual);
	/* As the kernel compiles, so that a policy means the same everywhere. */
	add_words(line, "-std=gnu11", "-O2", "-g", "-Wall", "-Werror=implicit-function-declaration",
		  "-Werror=incompatible-pointer-types", "-Werror=return-type",
		  "-fno-strict-aliasing", "-fno-strict-overflow", "-funsigned-char");
	return words;
}

static struct path as_operand(const char *path)
{
	struct path operand;

	scnprintf(operand.text, sizeof(operand.text), "%s%s", strchr("-@", *path) ? "./" : "",
		  path);
	return operand;
}

int build_plugin(const struct build_dir *dir, const struct policy_file *source,
		 const char *const *flags, struct path *built, struct sl_error *why)
{
	struct command_line line = {};
	struct path input = as_operand(source->path), headers = installed_path("include");
	char *compiler = add_compiler(&line, "CC", "cc");
	int err;

	*built = build_dir_path(dir, "policy.so");
	/* Without sibling calls, a crash in a helper still has the policy on its stack. */
	add_words(&line, "-shared", "-fPIC", "-fno-optimize-sibling-calls", "-Wl,-Bsymbolic", "-I",
		  headers.text, "-o", built->text, input.text);
	add_word_list(&line, flags);
	err = run_compiler(&line, source, "for the simulator", "install gcc, or set CC", why);
	free(compiler);
	return err;
}

int build_bpf(const struct build_dir *dir, const struct policy_file *source,
	      const char *const *flags, struct path *built, struct sl_error *why)
{
	struct command_line line = {};
	struct path input = as_operand(source->path), headers = installed_path("include");
	char *compiler = add_compiler(&line, "CLANG", "clang"), *system_headers;
	struct utsname system;
	int err;

	/* For a policy that includes <linux/bpf.h>, to use maps. */
	uname(&system);
	system_headers = must_format("/usr/include/%s-linux-gnu", system.machine);
	*built = build_dir_path(dir, "policy.bpf.o");
	add_words(&line, "-target", "bpf", "-mcpu=v3", "-I", headers.text, "-idirafter",
		  system_headers, "-c", "-o", built->text, input.text);
	add_word_list(&line, flags);
	err = run_compiler(&line, source, "as BPF",
			   "a BPF policy needs clang: install it, or set CLANG", why);
	free(system_headers);
	free(compiler);
	return err;
}

struct path modules_path(const char *relative)
{
	struct utsname system;
	struct path path;

	uname(&system);
	scnprintf(path.text, sizeof(path.text), "/lib/modules/%s/%s", system.release, relative);
	return path;
}

static int link_symbols(const struct build_dir *dir, const char *given, struct sl_error *why)
{
	struct path built = installed_path("Module.symvers");
	struct path installed = modules_path("updates/swaplab.symvers");
	const char *symvers = given ?: access(built.text, R_OK) ? installed.text : built.text;

	if (!given && access(symvers, R_OK))
		return sl_fail(why, -ENOENT,
			       "a module needs the symbols of swaplab.ko, "
			       "and there is no %.200s; install swaplab.ko, "
			       "or name its Module.symvers with --symvers",
			       symvers);
	return build_dir_link(dir, "swaplab.symvers", symvers, why);
}

/* Kbuild fails on a path with a blank, so it sees the source and its neighbours through links. */
static int write_kbuild(const struct build_dir *dir, const struct policy_file *source,
			struct sl_error *why)
{
	char *folder = must(strdup(source->path)), *file = must_format("%s.c", source->name);
	char *rules = must_format("obj-m := swaplab-policy-%1$s.o\n"
				  "swaplab-policy-%1$s-y := %1$s.o\n"
				  "ccflags-y := -I$(src) -iquote $(src)/beside\n"
				  "ccflags-y += -Wno-declaration-after-statement\n"
				  "KBUILD_EXTRA_SYMBOLS := $(src)/swaplab.symvers\n",
				  source->name);
	int err = build_dir_link(dir, file, source->path, why);

	err = err ?: build_dir_link(dir, "beside", dirname(folder), why);
	err = err ?: build_dir_write(dir, "Kbuild", rules, why);
	free(rules);
	free(file);
	free(folder);
	return err;
}

static int check_kdir(const char *kdir, struct sl_error *why)
{
	char *makefile = must_format("%s/Makefile", kdir);
	bool missing = access(makefile, R_OK);

	free(makefile);
	if (missing)
		return sl_fail(why, -ENOENT,
			       "no kernel headers in %.300s; "
			       "install them, or name their folder with --kdir",
			       kdir);
	return 0;
}

int build_module(const struct build_dir *dir, const struct policy_file *source,
		 const struct kernel_tree *tree, struct path *built, struct sl_error *why)
{
	struct path running = modules_path("build"), headers = installed_path("include/swaplab");
	const char *kdir = tree->kdir ?: running.text;
	char folder[PATH_MAX], name[2 * SWAPLAB_NAME_SIZE];
	struct command_line line = {};
	int err = check_kdir(kdir, why) ?: link_symbols(dir, tree->symvers, why);

	/* Through a link, so that the kernel's compiler does not see the C library's headers. */
	err = err ?: check_headers(why);
	err = err ?: build_dir_link(dir, "swaplab", headers.text, why);
	err = err ?: write_kbuild(dir, source, why);
	if (err)
		return err;
	scnprintf(name, sizeof(name), "swaplab-policy-%s.ko", source->name);
	*built = build_dir_path(dir, name);
	scnprintf(folder, sizeof(folder), "M=%s", dir->folder);
	/* A policy's module has no use for BTF, which takes longer than all the rest. */
	add_words(&line, "make", "-s", "-C", kdir, folder,
		  "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules");
	unsetenv("MAKEFLAGS");
	return run_compiler(&line, source, "as a module", "a module needs make and gcc", why);
}
