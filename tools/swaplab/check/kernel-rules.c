// SPDX-License-Identifier: GPL-2.0
/* The policy is built again, with options that make each breach of a rule an error. */
#include <extend/helper-list.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <unistd.h>

#include "check/kernel-rules.h"
#include "compile/build.h"
#include "compile/load-bpf.h"
#include "util/embed.h"
#include "util/sysfs.h"

/* X(name, unused) for what <swaplab/policy.h> declares in the kernel, but for the helpers. */
/* clang-format off */
#define KERNEL_FUNCTIONS(X)								\
	X(memchr, 0) X(memcmp, 0) X(memcpy, 0) X(memmove, 0) X(memset, 0)		\
	X(strcat, 0) X(strchr, 0) X(strcmp, 0) X(strcpy, 0) X(strcspn, 0) X(strlen, 0)	\
	X(strncat, 0) X(strncmp, 0) X(strncpy, 0) X(strnlen, 0) X(strpbrk, 0)		\
	X(strrchr, 0) X(strsep, 0) X(strspn, 0) X(strstr, 0)				\
	X(abs, 0) X(snprintf, 0) X(sprintf, 0) X(vsnprintf, 0)				\
	X(swaplab_calloc, 0) X(swaplab_release, 0) X(swaplab_qsort, 0)
/* clang-format on */

#define PROVIDE(name, flags) ",--defsym=" #name "=0"

EMBED(as_module_text, "tools/swaplab/check/as-module.h");

#define MAY_BE_NULL(name) "#define " #name "(...) (" #name "(__VA_ARGS__) ?: NULL)\n"
#define IF_KF_RET_NULL(name) MAY_BE_NULL(name)
#define IF_KF_SLEEPABLE(name)
#define IF_0(name)
#define IF_IT_RETURNS_A_FRAME(name, flags) IF_##flags(name)

/* This makes clang's analyser think of frames as the verifier does. */
/* clang-format off */
static const char bpf_prelude[] =
	"#include <swaplab/port.h>\n"
	"#undef SWAPLAB_HELPER\n"
	"#define SWAPLAB_HELPER __attribute__((nonnull))\n"
	"#include <swaplab/random.h>\n"
	SL_HELPERS(IF_IT_RETURNS_A_FRAME)
	MAY_BE_NULL(swaplab_front)
	MAY_BE_NULL(swaplab_lowest)
	MAY_BE_NULL(swaplab_settle)
	MAY_BE_NULL(swaplab_random_frame);
/* clang-format on */

/* The linker then names each call of any other function, with its line. */
#define LINK_AS_THE_KERNEL                                                        \
	"-nostdlib", "-fno-builtin", "-fno-stack-protector", "-U_FORTIFY_SOURCE", \
		"-Wl,--no-undefined" SL_HELPERS(PROVIDE) KERNEL_FUNCTIONS(PROVIDE)

#if defined(__x86_64__) || defined(__aarch64__)
#define NO_FLOATING_POINT "-mgeneral-regs-only"
#else
#define NO_FLOATING_POINT "-msoft-float"
#endif

static int in_words(const struct policy_file *source, int err, const char *breach,
		    struct sl_error *why)
{
	return err == -ENOEXEC ? sl_fail(why, err, "%.300s %s", source->path, breach) : err;
}

static const struct {
	const char *flag, *breach;
} rules[] = {
	{ "-Wno-all", "uses what only the C library has, and the kernel has not; see above" },
	{ NO_FLOATING_POINT,
	  "uses floating point, which the kernel lacks; use whole numbers, such as percent" },
	{ "-Werror=vla", "has an array of variable length; use one of the policy's arrays" },
	{ "-Werror=frame-larger-than=2048",
	  "may need more stack than the kernel has; keep large tables in the policy's arrays" },
	{ "-DSWAPLAB_KERNEL_NAMES", "uses a name that the kernel's headers have taken; see above" },
	{ "-DSWAPLAB_KERNEL_SIGNS",
	  "gives min(), max() or clamp() a signed and an unsigned number; cast one of them" },
};

/* With the first @count of the rules. */
static int build_by_rules(const struct build_dir *dir, const struct policy_file *source,
			  size_t count, struct sl_error *why)
{
	struct path prelude = build_dir_path(dir, "as-module.h"), built;
	const char *const common[] = { "-include", prelude.text, LINK_AS_THE_KERNEL };
	const char *flags[ARRAY_SIZE(common) + ARRAY_SIZE(rules) + 1] = {};

	memcpy(flags, common, sizeof(common));
	for (size_t i = 0; i < count; i++)
		flags[ARRAY_SIZE(common) + i] = rules[i].flag;
	return build_plugin(dir, source, flags, &built, why);
}

/* One build, whose messages nobody sees, is enough for a policy that is sound. */
static bool keeps_all_rules(const struct build_dir *dir, const struct policy_file *source)
{
	int shown = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
	int hidden = open("/dev/null", O_WRONLY | O_CLOEXEC);
	struct sl_error ignored;
	bool keeps = false;

	if (shown >= 0 && hidden >= 0 && dup2(hidden, STDERR_FILENO) >= 0) {
		keeps = !build_by_rules(dir, source, ARRAY_SIZE(rules), &ignored);
		dup2(shown, STDERR_FILENO);
	}
	if (shown >= 0)
		close(shown);
	if (hidden >= 0)
		close(hidden);
	return keeps;
}

static int find_breach(const struct build_dir *dir, const struct policy_file *source,
		       struct sl_error *why)
{
	int err = build_dir_write(dir, "as-module.h", as_module_text, why);

	if (err || keeps_all_rules(dir, source))
		return err;
	for (size_t i = 0; !err && i < ARRAY_SIZE(rules); i++)
		err = in_words(source, build_by_rules(dir, source, i + 1, why), rules[i].breach,
			       why);
	return err;
}

static bool kernel_has_header(const char *name)
{
	return !fnmatch("swaplab/*", name, 0) || !fnmatch("linux/*", name, 0) ||
	       !fnmatch("asm*/*", name, 0);
}

/* Returns 1 if the source has parts for one form alone, which this build may get wrong. */
static int check_includes(const struct policy_file *source, struct sl_error *why)
{
	FILE *in = fopen(source->path, "re");
	char *line = NULL, header[64];
	size_t size = 0;
	int result = 0;

	if (!in)
		return sl_fail(why, -errno, "cannot read %.300s: %s", source->path,
			       strerror(errno));
	for (u32 number = 1; result <= 0 && getline(&line, &size, in) > 0; number++) {
		if (line[strspn(line, " \t")] == '#' &&
		    (strstr(line, "__KERNEL__") || strstr(line, "__bpf__")))
			result = 1;
		else if (!result && sscanf(line, " # include <%63[^>]", header) == 1 &&
			 !kernel_has_header(header))
			result =
				sl_fail(why, -ENOEXEC,
					"%.300s:%u: the kernel has no <%s>; <swaplab/policy.h> has all that a policy may use",
					source->path, number, header);
	}
	free(line);
	fclose(in);
	return result;
}

int check_module_rules(const struct policy_file *source, struct sl_error *why)
{
	struct build_dir dir;
	int err = check_includes(source, why);

	if (err > 0) {
		note("%s has parts for one form alone, so only swaplab policy build "
		     "can show that the kernel takes it",
		     source->path);
		return 0;
	}
	err = err ?: build_dir_open(&dir, why);
	if (err)
		return err;
	err = find_breach(&dir, source, why);
	build_dir_close(&dir);
	return err;
}

static int find_untested_frames(const struct build_dir *dir, const struct policy_file *source,
				struct sl_error *why)
{
	struct path prelude = build_dir_path(dir, "prelude.h"), built;
	/* clang-format off */
	const char *const flags[] = {
		"-include", prelude.text, "-w", "--analyze", "--analyzer-no-default-checks",
		"-Xanalyzer", "-analyzer-checker=core.NullDereference,core.NonNullParamChecker",
		"-Xanalyzer", "-analyzer-config", "-Xanalyzer",
		"suppress-null-return-paths=false,suppress-inlined-defensive-checks=false,max-nodes=20000",
		"-Xanalyzer", "-analyzer-output=text-minimal", "-Xanalyzer", "-analyzer-werror",
		NULL
	};
	/* clang-format on */
	int err = build_dir_write(dir, "prelude.h", bpf_prelude, why);

	err = err ?: build_bpf(dir, source, flags, &built, why);
	return in_words(source, err,
			"uses a frame that it has not tested for NULL, which the BPF verifier refuses",
			why);
}

static int verify(const struct build_dir *dir, const struct policy_file *source, const char *built,
		  bool verbose, struct sl_error *why)
{
	if (!geteuid() && swaplab_is_loaded() && !bpf_policy_supported(why))
		return bpf_policy_verify(built, source->name, verbose, why);
	note("the verifier may refuse more; as root, with swaplab.ko loaded, the check asks it");
	return find_untested_frames(dir, source, why);
}

int check_bpf_rules(const struct policy_file *source, bool verbose, struct sl_error *why)
{
	struct build_dir dir;
	struct path built;
	int err = build_dir_open(&dir, why);

	if (err)
		return err;
	err = build_bpf(&dir, source, NULL, &built, why);
	err = err ?: verify(&dir, source, built.text, verbose, why);
	build_dir_close(&dir);
	return err;
}
