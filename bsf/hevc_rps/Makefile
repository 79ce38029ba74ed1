clean::
	$(RM) $(CLEANSUFFIXES:%=libavcodec/bsf/hevc_rps/%)

OBJS-$(CONFIG_HEVC_RPS_BSF) +=     \
    bsf/hevc_common/short_term.o   \
    bsf/hevc_rps.o                 \
    bsf/hevc_rps/first_pass.o      \
    bsf/hevc_rps/log.o             \
    bsf/hevc_rps/mode.o            \
    bsf/hevc_rps/obstacles.o       \
    bsf/hevc_rps/predefine.o       \
    bsf/hevc_rps/prune.o           \
    bsf/hevc_rps/record.o          \
    bsf/hevc_rps/reorder.o         \
    $(HEVC_COMMON_OBJS)
