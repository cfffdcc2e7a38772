# SPDX-License-Identifier: GPL-2.0
#
# The test programs. The top Makefile includes this, and selftests/run and
# selftests/Makefile ask for the ones that they need.

KSELFTEST ?= $(shell tools/vm/prepare source)/tools/testing/selftests
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# The harness defines the functions of a fixture with no prototype.
test-cflags = $(tool-cflags) -Wno-missing-prototypes -Iselftests/include -isystem $(KSELFTEST)

# Host tests are built by a make whose BUILD and CFLAGS are those of the sanitizers.
.PHONY: sanitized
sanitized:
	@$(MAKE) BUILD=$(BUILD)/asan LTO= CFLAGS='$(SANITIZE)' \
		$(addprefix $(BUILD)/asan/,$(sort $(PROGRAMS)))

$(BUILD)/selftests/host/%: selftests/host/%.c $(BUILD)/libswaplab.a
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) $(test-cflags) $(CFLAGS) $(LDFLAGS) -MMD -MP -o $@ $< \
		$(BUILD)/libswaplab.a $(tool-libs)

$(BUILD)/selftests/guest/%: selftests/guest/%.c
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) $(test-cflags) $(CFLAGS) $(LDFLAGS) -MMD -MP -o $@ $<

include selftests/guest/outside/policies.mk
ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine)),)
$(BUILD)/selftests/guest/layout: $(BUILD)/selftests/guest/layout-i386
endif

$(BUILD)/selftests/guest/layout-i386: selftests/guest/layout/i386.c
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) -m32 -O2 -Wall -ffreestanding -nostdlib -static -fno-pie -e start \
		-Iinclude/uapi -isystem /usr/include/x86_64-linux-gnu -MMD -MP -o $@ $<

-include $(wildcard $(BUILD)/selftests/*/*.d)

.PHONY: soak coverage mutants
soak coverage mutants:
	@tools/install-deps tools guest test
	@selftests/$@

LARGE_PROGRAMS := default-jdk-headless gfortran golang-go libtcmalloc-minimal4t64 nodejs postgresql

.PHONY: test-programs
test-programs:
	@tools/install-deps tools guest test
	@tools/vm/prepare source >/dev/null
	@tools/vm/run --install $(LARGE_PROGRAMS) --timeout 3600 -- \
		selftests/run-guest selftests/programs/large.sh </dev/null | \
		bash -c '. selftests/runner.sh && tally'

.PHONY: test-linux
test-linux:
	@tools/install-deps tools guest test
	@tools/vm/prepare source >/dev/null
	@for kernel in $(filter-out debug,$(KERNELS)); do \
		tools/vm/run --kernel $$kernel --cpus 1 --timeout 3600 \
			$(addprefix --share ,$(realpath ../shared)) -- \
			selftests/run-guest selftests/programs/linux-cases.sh </dev/null; \
	done | bash -c '. selftests/runner.sh && tally'

# For clang-tidy
.PHONY: print-cflags
print-cflags:
	$(info $(test-cflags))
