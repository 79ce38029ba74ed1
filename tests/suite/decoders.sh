# shellcheck shell=sh disable=SC2154
# Decoders without our patches show the intended pictures after the repair.
# builds: unpatched

repair_plays() {
    options=$(note "$1" options)
    generate "$1"
    filter "hevc_poc_msb${options:+=$options}" in.hevc out.hevc
    plays "$(intended)" out.hevc stock libde265 hm
}

for name in absent-rival all all-pps-ids all-syntax awaiting-output current-lsb cycle-gap \
            cycle-restart highest-poc highest-short-term long-before-short move-group move-unused \
            negative-poc passed-over reorder resilient sps-candidate unused-entry; do
    check "$name" repair_plays "$name"
done

libde265_takes_current_picture() {
    describe 'set width=6 height=4' 'idr 0 I' 'pic 2 I st=-2u' 'pic 8 P st=-6' 'pic 14 P st=-12' \
        'pic 18 P lt=2'
    misplays "$(intended)" in.hevc libde265
    driver hevc_poc_msb in.hevc >out.hevc
    plays "$(intended)" out.hevc libde265
}
check 'libde265 matches the current picture until the repair' libde265_takes_current_picture

# The extra PPS's longer id would shift lt_idx_sps to a bit where libde265 misreads it.
lone_candidate() {
    describe 'set width=6 height=4 pcm_bits=8 lsb_bits=6 sps_lt=0' 'idr 0 I' 'pic 1 I lt=0u' \
        'pic 30 I lt=0u,1u' 'pic 60 I lt=0u,1u' 'pic 65 I lt=0u,1u' \
        'pic 96 P st=-2u,-4u,-6u,-7u lt=0s,1m,65'
    driver hevc_poc_msb=stats_file=report.json in.hevc >out.hevc
    has reorder_used report.json
    plays "$(intended)" out.hevc stock libde265
}
check 'reordering with one SPS candidate' lone_candidate

# FILTERS EXTENSION [OPTION]...: from Annex B, and from the same container.
container_plays() {
    bsf=$1 extension=$2
    shift 2
    grep -v '^pps' "$streams/reorder.txt" >description
    generate description
    filter "$stamp" in.hevc "in.$extension" "$@"
    same "$(pictures patched "in.$extension")" "$(intended)"
    misplays "$(intended)" "in.$extension" stock

    filter "$stamp,$bsf" in.hevc "out.$extension" "$@"
    plays "$(intended)" "out.$extension" stock libde265
    filter "$bsf" "in.$extension" "out.$extension" "$@"
    plays "$(intended)" "out.$extension" stock libde265
}

check 'MP4, hev1' container_plays hevc_poc_msb mp4 -tag:v hev1
check 'MP4, hvc1' container_plays hevc_poc_msb mp4 -tag:v hvc1
check 'MOV' container_plays hevc_poc_msb mov
check 'Matroska' container_plays hevc_poc_msb mkv
check 'MPEG-TS' container_plays hevc_poc_msb ts

hvc1_without_inband_sets() {
    grep -v '^pps' "$streams/reorder.txt" >description
    generate description
    filter "$stamp,remove_extra=freq=all" in.hevc in.mp4 -tag:v hvc1
    filter hevc_poc_msb in.mp4 out.mp4
    has 'hvc1.*extra_pps=extradata' log

    filter hevc_poc_msb=extra_pps=extradata in.mp4 out.mp4
    plays "$(intended)" out.mp4 stock libde265
    filter trace_headers out.mp4 - -f null
    same "$(sed -n '/Packet:/,$p' log | grep -c 'Picture Parameter Set')" 0
    same "$(packets out.mp4 hevc_poc_msb=extra_pps=extradata)" "$(packets out.mp4 null)"
}
check 'hvc1: an in-band PPS is announced, and can be avoided' hvc1_without_inband_sets

hvc1_with_replaced_pps() {
    generate reorder
    filter "$stamp,hevc_poc_msb" in.hevc out.mp4 -tag:v hvc1
    has 'POC 20 .*none can be added' log
}
check 'hvc1: a PPS that the muxer would strip is reported' hvc1_with_replaced_pps

# The second sequence needs the extra PPS too, and gets no parameter sets of its own.
seek_plays() {
    grep -v '^pps' "$streams/reorder.txt" >one
    { cat one; grep -v '^set' one; } >two
    generate two
    wanted_sum=$(tail -c "$(($(wc -c <intended.yuv) / 2))" intended.yuv | sum)
    filter "$stamp,hevc_poc_msb" in.hevc out.mp4 -tag:v "$1"
    stock -v error -ss 0.88 -i out.mp4 -fps_mode passthrough -f rawvideo sought.yuv
    same "$(sum <sought.yuv)" "$wanted_sum"
}
check 'a seek, hev1' seek_plays hev1
check 'a seek, hvc1' seek_plays hvc1

# POC 18 chooses between POC 0 and 16. Nothing else needs it.
loss_of_the_choice() {
    sed '/^pic 22/d' "$streams/resilient.txt" >whole
    sed 's/^pic 18 P/& lost=1/' whole >lossy
    hevcgen stream whole >whole.hevc
    generate lossy
    for mode in compatible resilient; do
        filter "hevc_poc_msb=mode=$mode" whole.hevc "$mode.hevc"
        filter 'noise=drop=eq(n\,18)' "$mode.hevc" "$mode-lossy.hevc"
    done
    misplays "$(intended)" compatible-lossy.hevc stock
    plays "$(intended)" resilient-lossy.hevc stock libde265
}
check 'mode=resilient survives the loss of the picture that chose' loss_of_the_choice

second_view_plays() {
    generate two-layers
    filter hevc_poc_msb in.hevc out.hevc
    plays "$(intended)" out.hevc stock
    wanted_sum=$(hevcgen yuv1 "$streams/two-layers.txt" | sum)
    misplays "$wanted_sum" in.hevc unpatched -map 0:view:1
    same "$(pictures unpatched out.hevc -map 0:view:1)" "$wanted_sum"
}

# With options=1, the alpha layer's IDR picture has no POC LSB.
alpha_plays() {
    for settings in layer=2 'layer=2 options=1'; do
        sed "s/^set layer=1/set $settings/; s/^idr 0 P/idr 0 I/;
             s/>l0=.*//; s/lt=0m,16 /lt=16,0m /" \
            "$streams/two-layers.txt" >description
        generate description
        filter hevc_poc_msb=strict=1 in.hevc out.hevc -xerror
        cmp out.hevc repaired.hevc
        plays "$(intended)" in.hevc patched
        misplays "$(intended)" in.hevc unpatched
        plays "$(intended)" out.hevc unpatched
    done
}

other_layer_untouched() {
    generate two-layers
    filter hevc_poc_msb in.hevc out.hevc
    cmp in.hevc out.hevc
}

if ffmpeg_that decodes-second-view; then
    check 'the second view' second_view_plays
else
    check 'a layer that the decoder lacks is untouched' other_layer_untouched
fi
if ffmpeg_that decodes-alpha; then
    check 'the alpha layer' alpha_plays
else
    skip 'the alpha layer' "FFmpeg $series does not decode it"
fi
