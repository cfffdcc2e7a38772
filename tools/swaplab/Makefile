# SPDX-License-Identifier: GPL-2.0
#
# The swaplab command. The top Makefile includes this.

TOOL_PACKAGES := blkid libarchive json-c ncursesw zlib
# Without libbpf all but loading a BPF policy works. LIBBPF= leaves it out.
LIBBPF ?= $(shell pkg-config --atleast-version=1.0 libbpf && echo libbpf)
TOOL_PACKAGES += $(LIBBPF)
# Each HTML report carries a copy of Chart.js 3. Without it, reports have still pictures.
CHART_JS ?= $(wildcard /usr/share/javascript/chart.js/chart.min.js)
CFLAGS ?= -O2 -g
tool-cflags = -std=gnu11 -D_GNU_SOURCE -pthread -Wall -Wextra -Wno-unused-parameter \
	-Wmissing-prototypes -Wshadow -DSWAPLAB_VERSION='"$(VERSION)"' \
	$(if $(CHART_JS),-DCHART_JS='"$(CHART_JS)"') \
	-Itools/swaplab -Itools/swaplab/include $(shared-cflags) $(registry-cflags) $(package-cflags) \
	-D'POLICY_SOURCES(X)=$(foreach file,$(policy-sources),X("$(file)"))'
package-cflags := $(shell pkg-config --silence-errors --cflags $(TOOL_PACKAGES)) \
	$(if $(LIBBPF),-DHAVE_LIBBPF)
tool-libs = $(LTO) -pthread $(shell pkg-config --libs $(TOOL_PACKAGES)) -ldl -lm

tool-sources := $(sort $(shell find tools/swaplab -name '*.c') $(wildcard module/core/*.c)) $(policy-sources)
tool-objects := $(tool-sources:%.c=$(BUILD)/obj/%.o)

$(BUILD)/obj/%.o: %.c tools/swaplab/Makefile
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) $(tool-cflags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# Each reference crosses these files many times. LTO= builds them apart.
LTO ?= -flto=auto
$(addprefix $(BUILD)/obj/,module/%.o tools/swaplab/engine/%.o tools/swaplab/trace/%.o): \
	tool-cflags += $(LTO)

lists := module/policy/policies.mk module/prefetch/prefetchers.mk
$(BUILD)/obj/module/core/registry.o: $(lists)
$(BUILD)/obj/tools/swaplab/compile/template.o: tools/examples/starter.c $(policy-sources) \
	$(lists) include/swaplab/adaptive.h
$(BUILD)/obj/tools/swaplab/report/html.o: $(wildcard tools/swaplab/report/page/*) $(CHART_JS)
# The assembler reads those, and link-time optimisation would lose sight of that.
$(addprefix $(BUILD)/obj/tools/swaplab/,compile/template.o report/html.o): \
	override CFLAGS += -fno-lto

# The command compiles a policy against ../include, and lends it the helpers.
policy-headers := $(addprefix $(BUILD)/,$(wildcard include/swaplab/*.h))
exports := tools/swaplab/compile/exports.list

$(policy-headers): $(BUILD)/%: %
	@install -D -m 644 $< $@

# All of the command, so that tests can link the parts that they need.
$(BUILD)/libswaplab.a: $(tool-objects)
	@rm -f $@
	$(call say,AR,$@)$(AR) qcs $@ $^

# Not from the library: ar can index link-time objects only if it has that compiler's plugin.
$(BUILD)/bin/swaplab: $(tool-objects) $(exports) | $(policy-headers)
	@mkdir -p $(@D)
	$(call say,LD,$@)$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--dynamic-list=$(exports) -o $@ \
		$(tool-objects) $(tool-libs)

-include $(tool-objects:.o=.d)
