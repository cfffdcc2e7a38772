/* SPDX-License-Identifier: GPL-2.0 */
/* One source becomes a plug-in, a module or a BPF object. Each leaves *@product in @shop. */
#ifndef SWAPLAB_BUILD_H
#define SWAPLAB_BUILD_H

#include "policy/file.h"
#include "policy/workshop.h"

/* NULL is the running kernel's. */
struct kernel_tree {
	const char *kdir, *symvers;
};

/* @flags are further options for the compiler, up to a NULL. */
int build_plugin(const struct workshop *shop, const struct policy_file *source,
		 const char *const *flags, struct path *product, struct sl_error *why);
int build_module(const struct workshop *shop, const struct policy_file *source,
		 const struct kernel_tree *tree, struct path *product, struct sl_error *why);
int build_bpf(const struct workshop *shop, const struct policy_file *source, struct path *product,
	      struct sl_error *why);

/* /lib/modules/RELEASE/@relative, for the running kernel. */
struct path modules_path(const char *relative);

#endif /* SWAPLAB_BUILD_H */
