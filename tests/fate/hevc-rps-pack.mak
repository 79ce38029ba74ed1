FATE_HEVC_RPS_PACK-$(call ALLYES, $(HEVCGEN_DEPS) HEVC_MUXER HEVC_RPS_BSF) += \
    $(call HEVCGEN_TESTS,hevc-rps-pack)
$(FATE_HEVC_RPS_PACK-yes): $(HEVCGEN)
$(FATE_HEVC_RPS_PACK-yes): CMD = $(call HEVCGEN_CMD,pack,hevc-rps-pack)

FATE_HEVC_RPS_MODEL-$(CONFIG_HEVC_RPS_BSF) += fate-hevc-rps-model
fate-hevc-rps-model: libavcodec/tests/hevc_rps_model$(EXESUF)
fate-hevc-rps-model: CMD = run libavcodec/tests/hevc_rps_model$(EXESUF)
fate-hevc-rps-model: CMP = null

FATE_FFMPEG += $(FATE_HEVC_RPS_PACK-yes)
FATE        += $(FATE_HEVC_RPS_MODEL-yes)
fate-hevc fate-hevc-rps: $(FATE_HEVC_RPS_PACK-yes) $(FATE_HEVC_RPS_MODEL-yes)
