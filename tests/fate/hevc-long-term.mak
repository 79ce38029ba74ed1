HEVCGEN      = tests/hevcgen/hevcgen$(HOSTEXESUF)
HEVCGEN_OBJS = $(addprefix tests/hevcgen/,bits.o description.o hevcgen.o parameter_sets.o \
                                          picture.o random.o slice_data.o slice_header.o)
OUTDIRS     += tests/hevcgen

$(HEVCGEN_OBJS): %.o: %.c $(SRC_PATH)/tests/hevcgen/hevcgen.h | tests/hevcgen
	$(COMPILE_HOSTC)

$(HEVCGEN): $(HEVCGEN_OBJS)
	$(HOSTLD) $(HOSTLDFLAGS) $(HOSTLD_O) $^ $(HOSTEXTRALIBS)

testclean::
	$(RM) $(HEVCGEN) $(CLEANSUFFIXES:%=tests/hevcgen/%)

# There is one test for each reference file. It runs the stream of the same
# name in tests/hevcgen/streams through a function of the group's script.
HEVCGEN_TESTS = $(filter-out $(FATE_HEVC_UNSUPPORTED),$(addprefix fate-, \
                    $(notdir $(wildcard $(SRC_PATH)/tests/ref/fate/$(1)-*))))
HEVCGEN_CMD   = . $(SRC_PATH)/tests/fate/hevc-long-term.sh; . $(SRC_PATH)/tests/fate/$(2).sh; \
                hevc_$(1) $(@:fate-$(2)-%=%)
HEVCGEN_DEPS  = HEVC_DEMUXER HEVC_PARSER HEVC_DECODER RAWVIDEO_ENCODER RAWVIDEO_MUXER \
                FILE_PROTOCOL MD5_PROTOCOL

FATE_HEVC_LONG_TERM-$(call ALLYES, $(HEVCGEN_DEPS)) += $(call HEVCGEN_TESTS,hevc-long-term)
$(FATE_HEVC_LONG_TERM-yes): $(HEVCGEN)
$(FATE_HEVC_LONG_TERM-yes): CMD = $(call HEVCGEN_CMD,decode,hevc-long-term)

FATE_FFMPEG += $(FATE_HEVC_LONG_TERM-yes)
fate-hevc fate-hevc-long-term: $(FATE_HEVC_LONG_TERM-yes)
