# SPDX-License-Identifier: GPL-2.0
#
# What goes into both the module and the simulator. The includer sets swaplab-root.

include $(swaplab-root)/module/policy/policies.mk

policy-sources := $(policies:%=module/policy/%.c)

shared-cflags := -DSWAPLAB_BUILTIN $(addprefix -I$(swaplab-root)/,include include/uapi module)
registry-cflags := -D'SL_BUILTINS(X)=$(foreach name,$(subst -,_,$(policies)),X($(name)))'
