# SPDX-License-Identifier: GPL-2.0
#
# The outside policies that guest tests load. An emulated guest would take minutes
# to build them, so selftests/run does: tools/vm/build KERNEL module test-policies

test-policies := $(BUILD)/policies
policy-modules := tools/examples/my-clock.c tools/examples/sampler.c \
	$(addprefix selftests/guest/outside/,aimless.c by-address.c greedy.c misnamed.c recent.c \
		unruly.c)
# Each built-in NAME becomes an outside one, copy-NAME. A module takes seconds to build, so
# only a few become one, unless SWAPLAB_ALL_MODULES is set.
copies := $(addprefix copy-,$(filter-out opt,$(policies)) $(prefetchers))
copied-modules := $(if $(SWAPLAB_ALL_MODULES),$(copies),copy-arc copy-enhanced-clock copy-leap)
module-names := $(basename $(notdir $(policy-modules))) $(copied-modules)
refusals := map forge number offset unchecked key count helper kfunc endless counting
bpf-objects := $(sort $(module-names) $(copies)) comeback every-helper \
	$(refusals:%=refused-%)
bpf-compile = $(call say,BPF,$@)clang -target bpf -mcpu=v3 -O2 -g -Wall -Werror -Iinclude \
	-idirafter /usr/include/$(shell $(CC) -dumpmachine) -c -o $@ $<
bpf-headers := $(wildcard include/swaplab/*.h)

.PHONY: test-policies
test-policies: module $(copies:%=$(test-policies)/%.c) \
		$(if $(shell command -v clang),$(bpf-objects:%=$(test-policies)/%.bpf.o))
	@mkdir -p $(test-policies)
	@ln -srf $(policy-modules) $(test-policies)
	@printf '%s\n' 'ccflags-y := -I$(CURDIR)/include' \
		'KBUILD_EXTRA_SYMBOLS := $(abspath $(BUILD))/Module.symvers' \
		$(foreach name,$(module-names), \
			'obj-m += swaplab-policy-$(name).o' 'swaplab-policy-$(name)-y := $(name).o') \
		>$(test-policies)/Kbuild
	@# Kbuild does not notice that the module's checksums have changed.
	@test ! $(BUILD)/Module.symvers -nt $(test-policies)/Module.symvers || \
		rm -f $(test-policies)/Module.symvers
	@$(MAKE) -C $(KDIR) M=$(abspath $(test-policies)) CONFIG_DEBUG_INFO_BTF_MODULES= modules

copy-source = @mkdir -p $(@D) && sed 's/^\t\.name = "/&copy-/; s/^SWAPLAB_POLICY(/&copy_/' $< >$@

$(test-policies)/copy-%.c: module/policy/%.c
	$(copy-source)

$(test-policies)/copy-%.c: module/prefetch/%.c
	$(copy-source)

$(test-policies)/copy-%.bpf.o: $(test-policies)/copy-%.c $(bpf-headers)
	$(bpf-compile)

$(test-policies)/refused-%.bpf.o: selftests/guest/outside/refused.bpf.c $(bpf-headers)
	@mkdir -p $(@D)
	$(bpf-compile) -DCHOOSE=$*

$(test-policies)/%.bpf.o: selftests/guest/outside/%.c $(bpf-headers)
	@mkdir -p $(@D)
	$(bpf-compile)

$(test-policies)/%.bpf.o: tools/examples/%.c $(bpf-headers)
	@mkdir -p $(@D)
	$(bpf-compile)

$(test-policies)/%.bpf.o: tools/examples/%.bpf.c $(bpf-headers)
	@mkdir -p $(@D)
	$(bpf-compile)
