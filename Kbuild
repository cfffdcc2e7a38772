# SPDX-License-Identifier: GPL-2.0

swaplab-root := $(src)
include $(src)/module/shared.mk

kernel-sources := $(patsubst $(src)/%,%,$(sort $(wildcard $(src)/module/*.c $(src)/module/store/*.c)))

obj-m := swaplab.o
swaplab-y := $(kernel-sources:.c=.o) $(shared-sources:.c=.o)

ccflags-y := $(shared-cflags)
CFLAGS_module/core/registry.o := $(registry-cflags)
