# SPDX-License-Identifier: GPL-2.0
#
# The swaplab command. The top Makefile includes this.

TOOL_PACKAGES := blkid libarchive json-c ncursesw zlib
CFLAGS ?= -O2 -g
tool-cflags = -std=gnu11 -D_GNU_SOURCE -pthread -Wall -Wextra -Wno-unused-parameter \
	-Wmissing-prototypes -Wshadow -DSWAPLAB_VERSION='"$(VERSION)"' \
	-Itools/swaplab -Itools/swaplab/include $(shared-cflags) $(registry-cflags) $(package-cflags)
package-cflags := $(shell pkg-config --silence-errors --cflags $(TOOL_PACKAGES))
tool-libs = -pthread $(shell pkg-config --libs $(TOOL_PACKAGES)) -lm

tool-sources := $(sort $(shell find tools/swaplab -name '*.c') $(wildcard module/core/*.c)) $(policy-sources)
tool-objects := $(tool-sources:%.c=$(BUILD)/obj/%.o)

$(BUILD)/obj/%.o: %.c tools/swaplab/Makefile
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) $(tool-cflags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/module/core/registry.o: module/policy/policies.mk

# All of the command, so that tests can link the parts that they need.
$(BUILD)/libswaplab.a: $(tool-objects)
	@rm -f $@
	$(call say,AR,$@)$(AR) qcs $@ $^

$(BUILD)/bin/swaplab: $(BUILD)/libswaplab.a
	@mkdir -p $(@D)
	$(call say,LD,$@)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $< $(tool-libs)

-include $(tool-objects:.o=.d)
