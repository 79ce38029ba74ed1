FATE_HEVC_POC_MSB-$(call ALLYES, $(HEVCGEN_DEPS) HEVC_MUXER HEVC_POC_MSB_BSF) += \
    $(call HEVCGEN_TESTS,hevc-poc-msb)
$(FATE_HEVC_POC_MSB-yes): $(HEVCGEN)
$(FATE_HEVC_POC_MSB-yes): CMD = $(call HEVCGEN_CMD,repair,hevc-poc-msb)

FATE_FFMPEG += $(FATE_HEVC_POC_MSB-yes)
fate-hevc fate-hevc-poc-msb: $(FATE_HEVC_POC_MSB-yes) fate-hevc-long-term
