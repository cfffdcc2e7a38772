# SPDX-License-Identifier: GPL-2.0
#
# swaplab's tests as a kselftest folder, for the kernel that is running:
#
#   make -C selftests run_tests
#   make -C selftests install INSTALL_PATH=DIR && DIR/run_kselftest.sh
#
# Neither loads the module. KSELFTEST is tools/testing/selftests in a kernel source
# tree of 6.12 or later, and by default the copy in the cache of tools/vm.

ifndef KSELFTEST
KSELFTEST := $(shell ../tools/vm/prepare source)/tools/testing/selftests
endif
ifeq ($(wildcard $(KSELFTEST)/lib.mk),)
$(error there is no lib.mk in '$(KSELFTEST)': set KSELFTEST=LINUX/tools/testing/selftests)
endif
CFLAGS ?= -O2 -g
KDIR ?= /lib/modules/$(shell uname -r)/build
INSTALL_PATH ?= $(OUTPUT)/../kselftest_install

# The tests link the command's code, so the top Makefile builds them, in programs.mk.
BUILD ?= build/kselftest
build := $(abspath $(if $(filter /%,$(BUILD)),,../)$(BUILD))
override OUTPUT := $(build)/selftests
OVERRIDE_TARGETS := 1
policies := $(if $(wildcard $(KDIR)/Makefile),$(build)/policies)

TEST_GEN_PROGS := $(basename $(wildcard host/*.c guest/*.c))
TEST_PROGS := $(wildcard host/*.sh guest/*.sh)
# A folder with the name of a C test has only parts of its source.
folders := $(filter-out $(TEST_GEN_PROGS),$(patsubst %/,%,$(wildcard host/*/ guest/*/)))
# What the tests source, compile or compare with, relative to the checkout
project-files := $(addprefix selftests/,$(wildcard *.sh) config settings model $(folders)) \
	Documentation README.md module/policy module/prefetch tools/bpftrace tools/examples tools/udev \
	tools/swaplab/completion.bash

include $(KSELFTEST)/lib.mk

$(TEST_GEN_PROGS): programs ;

.PHONY: programs
programs:
	@CC='$(CC)' CFLAGS='$(filter-out -D_GNU_SOURCE%,$(CFLAGS))' \
		$(MAKE) -C .. BUILD=$(BUILD) KSELFTEST=$(abspath $(KSELFTEST)) LTO= tools \
		$(TEST_GEN_PROGS:$(build)/%=$(BUILD)/%) $(if $(policies),KDIR=$(KDIR) test-policies)

# kselftest's runner finds "settings" only in a folder below its own.
run_tests: export kselftest_override_timeout := $(shell sed -n 's/^timeout=//p' settings)
run_tests: export KSELFTEST := $(abspath $(KSELFTEST))
run_tests: export PATH := $(build)/bin:$(PATH)
run_tests: export SWAPLAB_POLICIES := $(build)/policies

# lib.mk's own rule would flatten the folders, and leaves the runner to the kernel's Makefile.
copy = '$(INSTALL_PATH)/swaplab'
test-list = '$(INSTALL_PATH)/kselftest-list.txt'
override define INSTALL_RULE
	@rm -rf $(copy) && mkdir -p $(copy)
	@tar -c -C .. $(project-files) $(TEST_PROGS:%=selftests/%) | tar -x -C $(copy)
	@tar -c -C $(build) --exclude='*.d' bin include selftests | tar -x -C $(copy)
	@$(if $(policies),install -D -m 644 -t $(copy)/selftests/guest/policies \
		$$(find $(policies) -name '*.ko' -o -name '*.bpf.o'))
	@cp -R $(KSELFTEST)/kselftest $(KSELFTEST)/run_kselftest.sh '$(INSTALL_PATH)'
	@touch $(test-list) && sed -i '\|^swaplab/selftests:|d' $(test-list)
	@printf 'swaplab/selftests:%s\n' $(TEST_GEN_PROGS:$(OUTPUT)/%=%) $(TEST_PROGS) >>$(test-list)
	@echo 'to run the tests: $(abspath $(INSTALL_PATH))/run_kselftest.sh'
endef

override define CLEAN
	$(RM) -r $(OUTPUT)
endef
