# SPDX-License-Identifier: GPL-2.0
#
# "make fuzz" runs libFuzzer on the trace readers. The top Makefile includes this.
# The corpus and any finding stay in $(BUILD)/fuzz.

FUZZ_SECONDS ?= 600
fuzz-cflags = $(SANITIZE) -fsanitize=fuzzer-no-link -DPAGE_LIMIT=4096

.PHONY: fuzz
fuzz:
	@tools/install-deps tools test fuzz
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang LTO= CFLAGS='$(fuzz-cflags)' $(BUILD)/fuzz/trace-fuzzer
	@selftests/fuzz/seed $(BUILD)/fuzz/corpus
	$(BUILD)/fuzz/trace-fuzzer -max_total_time=$(FUZZ_SECONDS) -timeout=30 -print_final_stats=1 \
		-artifact_prefix=$(BUILD)/fuzz/ $(BUILD)/fuzz/corpus

# The fuzzer's main() is linked first, so the command's is not taken from the library.
$(BUILD)/trace-fuzzer: selftests/fuzz/trace.c selftests/fuzz/libfuzzer.h selftests/host/trace/text.h \
		$(BUILD)/libswaplab.a
	$(call say,LD,$@)$(CC) $(tool-cflags) $(CFLAGS) -fsanitize=fuzzer -o $@ $< \
		$(BUILD)/libswaplab.a $(tool-libs)
