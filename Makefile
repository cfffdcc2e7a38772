# SPDX-License-Identifier: GPL-2.0

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local

swaplab-root := .
say = $(if $(V),,@printf '  %-7s %s\n' $1 $2;)
MAKEFLAGS += --no-print-directory

.PHONY: all tools module docs demo check test test-kernels lint format bench compare clean help
all: module tools

tools: $(BUILD)/bin/swaplab

# Kbuild writes beside its sources, and 6.1 has no MO=. So it gets a tree of links.
module:
	@test -f $(KDIR)/Makefile || { \
		echo "no kernel headers in $(KDIR): install them, set KDIR=, or use tools/vm/run" >&2; \
		exit 1; }
	@mkdir -p $(BUILD)/kbuild
	@find $(BUILD)/kbuild -xtype l -delete
	@cp -Rsf $(addprefix "$$PWD"/,Kbuild include module) $(BUILD)/kbuild
	@$(MAKE) -C $(KDIR) M=$(abspath $(BUILD)/kbuild) modules
	@cp -p $(BUILD)/kbuild/swaplab.ko $(BUILD)/kbuild/Module.symvers $(BUILD)

# From nothing, since Sphinx gives no warning for a page that it does not read again.
docs:
	@tools/install-deps docs
	$(call say,SPHINX,$(BUILD)/docs/index.html)sphinx-build -q -E -W --keep-going \
		Documentation $(BUILD)/docs

demo:
	@tools/install-deps
	@tools/demo

check:
	@tools/install-deps tools guest test
	@BUILD=$(BUILD) selftests/run host

test:
	@tools/install-deps tools guest test
	@BUILD=$(BUILD) selftests/run $(TESTS)

# "make test" has run 6.12.
KERNELS ?= 6.1 $(if $(filter test,$(MAKECMDGOALS)),,6.12) latest debug
test-kernels:
	@tools/install-deps tools guest test
	@selftests/run $(KERNELS:%=--kernel %) $(or $(TESTS),guest)

lint:
	@tools/install-deps tools guest lint
	@tools/lint $(FILES)

format:
	@tools/lint --format $(FILES)

bench:
	@tools/install-deps tools guest bench
	@tools/bench/run $(BENCH)

compare:
	@tools/install-deps tools guest
	@tools/compare $(PROGRAMS)

clean:
	rm -rf $(BUILD)

help:
	@echo 'make               the module for the running kernel, or for KDIR=, and the command'
	@echo 'make module        only $(BUILD)/swaplab.ko'
	@echo 'make tools         only $(BUILD)/bin/swaplab; needs no kernel headers'
	@echo 'make docs          the manual as HTML, in $(BUILD)/docs/; a warning is an error'
	@echo 'make demo          a tour in a QEMU guest'
	@echo 'make check         the host tests alone, which need no guest'
	@echo 'make test          the host tests, and the guest tests on 6.12; TESTS= picks some'
	@echo 'make test-kernels  the guest tests on 6.1, 6.12, latest and debug, or on KERNELS='
	@echo 'make lint, format  check or format all files, or FILES='
	@echo 'make bench, fuzz   the benchmarks; ten minutes of libFuzzer on the trace readers'
	@echo 'make compare       some policies against Linux and opt, on five real programs; slow'
	@echo 'make test-install  make install and the packages, in clean guests; slow'
	@echo 'make test-programs Fortran, Go, Java, node and PostgreSQL under swaplab run; slow'
	@echo 'make test-linux    the policy linux on public traces, against runs made by hand; slow'
	@echo 'make deb           swaplab-dkms and swaplab-tools, into $(BUILD)/deb/'
	@echo 'make soak          stress on the debug kernel, for SOAK_MINUTES=30 or for SOAK_SEEDS='
	@echo 'make mutants       break the module in three ways, and see a test catch each'
	@echo 'make coverage      the lines of the module that the guest tests reach'
	@echo 'make install       the tools, the module and its udev rule, under DESTDIR= and PREFIX='
	@echo 'make install-dkms  the source of the module, for DKMS to build'
	@echo 'make uninstall     undo those'
	@echo 'make clean         remove $(BUILD)/'

include module/shared.mk
include tools/swaplab/Makefile
include tools/bench/Makefile
include tools/install.mk
include selftests/programs.mk
-include selftests/fuzz/Makefile
