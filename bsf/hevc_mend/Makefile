clean::
	$(RM) $(CLEANSUFFIXES:%=libavcodec/bsf/hevc_mend/%)
	$(RM) $(CLEANSUFFIXES:%=libavcodec/bsf/hevc_mend/invent/%)

# For every filter, so that all see a stream as the decoder does.
HEVC_JOIN_OBJS = bsf/hevc_common/joins.o hevc/continuity.o hevc/poc_clock.o

OBJS-$(CONFIG_HEVC_MEND_BSF) +=       \
    bsf/hevc_common/short_term.o         \
    bsf/hevc_mend.o                      \
    bsf/hevc_mend/carry.o                \
    bsf/hevc_mend/conceal.o              \
    bsf/hevc_mend/decide.o               \
    bsf/hevc_mend/mender.o               \
    bsf/hevc_mend/mismatch.o             \
    bsf/hevc_mend/orphan_nals.o          \
    bsf/hevc_mend/output_poc.o           \
    bsf/hevc_mend/partial_picture.o      \
    bsf/hevc_mend/refresh.o              \
    bsf/hevc_mend/refs.o                 \
    bsf/hevc_mend/report.o               \
    bsf/hevc_mend/rewrite.o              \
    bsf/hevc_mend/sorter.o               \
    bsf/hevc_mend/stream.o               \
    hevc/slice_order.o                   \
    bsf/hevc_mend/invent/append.o        \
    bsf/hevc_mend/invent/cabac_enc.o     \
    bsf/hevc_mend/invent/conceal_hints.o \
    bsf/hevc_mend/invent/extras.o        \
    bsf/hevc_mend/invent/fill_slice.o    \
    bsf/hevc_mend/invent/inter_data.o    \
    bsf/hevc_mend/invent/intra_data.o    \
    bsf/hevc_mend/invent/skip_data.o     \
    bsf/hevc_mend/invent/stand_in.o      \
    bsf/hevc_mend/invent/timeline.o      \
    $(HEVC_COMMON_OBJS)

TESTPROGS-$(if $(CONFIG_HEVC_MEND_BSF),$(CONFIG_HEVC_DECODER)) += hevc_cuts
