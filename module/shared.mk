# SPDX-License-Identifier: GPL-2.0
#
# What goes into both the module and the simulator. The includer sets swaplab-root.

include $(swaplab-root)/module/policy/policies.mk
include $(swaplab-root)/module/prefetch/prefetchers.mk

policy-sources := $(policies:%=module/policy/%.c) $(prefetchers:%=module/prefetch/%.c)

shared-cflags := -DSWAPLAB_BUILTIN $(addprefix -I$(swaplab-root)/,include include/uapi module)
registry-cflags := -D'SL_BUILTINS(X)=$(foreach name,$(subst -,_,$(policies)),X($(name)))'
registry-cflags += -D'SL_PREFETCHERS(X)=$(foreach name,$(subst -,_,$(prefetchers)),X($(name)))'
