/* SPDX-License-Identifier: GPL-2.0 */
/* One source becomes a plug-in, a module or a BPF object. Each leaves *@product in @shop. */
#ifndef SWAPLAB_COMPILE_BUILD_H
#define SWAPLAB_COMPILE_BUILD_H

#include "compile/policy-file.h"
#include "compile/build-dir.h"

/* NULL is the running kernel's. */
struct kernel_tree {
	const char *kdir, *symvers;
};

/* @flags are further options for the compiler, up to a NULL. */
int build_plugin(const struct build_dir *dir, const struct policy_file *source,
		 const char *const *flags, struct path *built, struct sl_error *why);
int build_module(const struct build_dir *dir, const struct policy_file *source,
		 const struct kernel_tree *tree, struct path *built, struct sl_error *why);
int build_bpf(const struct build_dir *dir, const struct policy_file *source,
	      const char *const *flags, struct path *built, struct sl_error *why);

/* /lib/modules/RELEASE/@relative, for the running kernel. */
struct path modules_path(const char *relative);

#endif /* SWAPLAB_COMPILE_BUILD_H */
