# SPDX-License-Identifier: GPL-2.0
#
# The outside policies that guest tests load. An emulated guest would take minutes
# to build them, so selftests/run does: tools/vm/build KERNEL module test-policies

test-policies := $(BUILD)/policies
policy-modules := tools/examples/my-clock.c \
	$(addprefix selftests/guest/outside/,aimless.c by-address.c greedy.c misnamed.c recent.c unruly.c)
prefetcher-copies := $(prefetchers:%=my-%)
refusals := map forge number offset unchecked key count helper kfunc endless counting
bpf-objects := $(patsubst %.c,%,$(notdir $(policy-modules))) comeback every-helper \
	$(refusals:%=refused-%) $(prefetcher-copies)
bpf-compile = $(call say,BPF,$@)clang -target bpf -mcpu=v3 -O2 -g -Wall -Werror -Iinclude \
	-idirafter /usr/include/$(shell $(CC) -dumpmachine) -c -o $@ $<
bpf-headers := $(wildcard include/swaplab/*.h)

.PHONY: test-policies
test-policies: $(prefetcher-copies:%=$(test-policies)/%.c)
test-policies: module $(if $(shell command -v clang),$(bpf-objects:%=$(test-policies)/%.bpf.o))
	@mkdir -p $(test-policies)
	@ln -srf $(policy-modules) $(test-policies)
	@printf '%s\n' 'ccflags-y := -I$(CURDIR)/include' \
		'KBUILD_EXTRA_SYMBOLS := $(abspath $(BUILD))/Module.symvers' \
		$(foreach name,$(basename $(notdir $(policy-modules))) $(prefetcher-copies), \
			'obj-m += swaplab-policy-$(name).o' 'swaplab-policy-$(name)-y := $(name).o') \
		>$(test-policies)/Kbuild
	@# Kbuild does not notice that the module's checksums have changed.
	@test ! $(BUILD)/Module.symvers -nt $(test-policies)/Module.symvers || \
		rm -f $(test-policies)/Module.symvers
	@$(MAKE) -C $(KDIR) M=$(abspath $(test-policies)) CONFIG_DEBUG_INFO_BTF_MODULES= modules

$(prefetcher-copies:%=$(test-policies)/%.c): $(test-policies)/my-%.c: module/prefetch/%.c
	@mkdir -p $(@D)
	@sed 's/name = "/&my-/; s/^SWAPLAB_POLICY(/&my_/' $< >$@

$(prefetcher-copies:%=$(test-policies)/%.bpf.o): %.bpf.o: %.c $(bpf-headers)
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
