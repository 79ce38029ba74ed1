clean::
	$(RM) $(CLEANSUFFIXES:%=libavcodec/bsf/hevc_packed/%)

OBJS-$(CONFIG_HEVC_RPS_BSF) +=     \
    bsf/hevc_packed/format.o       \
    bsf/hevc_packed/item.o         \
    bsf/hevc_packed/model.o        \
    bsf/hevc_packed/pack.o         \
    bsf/hevc_packed/plan.o         \
    bsf/hevc_packed/slice.o        \
    bsf/hevc_packed/syntax.o       \
    bsf/hevc_packed/unpack.o

TESTPROGS-$(CONFIG_HEVC_RPS_BSF) += hevc_rps_model

libavcodec/bsf/hevc_rps.o: CPPFLAGS += -DHEVC_RPS_PACKED
