# SPDX-License-Identifier: GPL-2.0
#
# What goes into both the module and the simulator. The includer sets swaplab-root.

include $(swaplab-root)/module/policy/policies.mk

shared-sources := $(patsubst $(swaplab-root)/%,%,$(sort \
	$(wildcard $(swaplab-root)/module/core/*.c $(swaplab-root)/module/policy/lib/*.c)))
shared-sources := $(filter-out %.mod.c,$(shared-sources)) $(policies:%=module/policy/%.c)

shared-cflags := -I$(swaplab-root)/include -I$(swaplab-root)/include/uapi -I$(swaplab-root)/module
registry-cflags := -D'SL_BUILTINS(X)=$(foreach name,$(subst -,_,$(policies)),X($(name)))'
