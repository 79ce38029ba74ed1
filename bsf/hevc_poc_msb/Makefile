clean::
	$(RM) $(CLEANSUFFIXES:%=libavcodec/bsf/hevc_poc_msb/%)

OBJS-$(CONFIG_HEVC_POC_MSB_BSF) +=     \
    bsf/hevc_poc_msb.o                 \
    bsf/hevc_poc_msb/extra_pps.o       \
    bsf/hevc_poc_msb/repair.o          \
    bsf/hevc_poc_msb/report.o          \
    bsf/hevc_poc_msb/rules.o           \
    bsf/hevc_poc_msb/widen.o           \
    $(HEVC_COMMON_OBJS)
