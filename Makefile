# SPDX-License-Identifier: GPL-2.0

VERSION := 0.1.0
BUILD ?= build

swaplab-root := .
say = $(if $(V),,@printf '  %-7s %s\n' $1 $2;)

.PHONY: tools
tools: $(BUILD)/bin/swaplab

include module/shared.mk
include tools/swaplab/Makefile
