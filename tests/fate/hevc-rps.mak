FATE_HEVC_RPS-$(call ALLYES, $(HEVCGEN_DEPS) HEVC_MUXER HEVC_RPS_BSF) += \
    $(filter-out fate-hevc-rps-pack-%,$(call HEVCGEN_TESTS,hevc-rps))
$(FATE_HEVC_RPS-yes): $(HEVCGEN)
$(FATE_HEVC_RPS-yes): CMD = $(call HEVCGEN_CMD,rps,hevc-rps)

FATE_FFMPEG += $(FATE_HEVC_RPS-yes)
fate-hevc fate-hevc-rps: $(FATE_HEVC_RPS-yes)
