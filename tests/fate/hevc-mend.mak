FATE_HEVC_MEND-$(call ALLYES, $(HEVCGEN_DEPS) HEVC_MUXER HEVC_MEND_BSF) += $(call HEVCGEN_TESTS,hevc-mend)
$(FATE_HEVC_MEND-yes): $(HEVCGEN)
$(FATE_HEVC_MEND-yes): CMD = $(call HEVCGEN_CMD,mend,hevc-mend)

FATE_HEVC_MEND_CUT = $(filter fate-hevc-mend-cut-%,$(FATE_HEVC_MEND-yes))
$(FATE_HEVC_MEND_CUT): libavcodec/tests/hevc_cuts$(EXESUF)
$(FATE_HEVC_MEND_CUT): CMD = $(call HEVCGEN_CMD,cuts,hevc-mend)

FATE_FFMPEG += $(FATE_HEVC_MEND-yes)
fate-hevc fate-hevc-mend: $(FATE_HEVC_MEND-yes)
