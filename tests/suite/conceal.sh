# shellcheck shell=sh disable=SC2154,SC2034
# Stand-ins: hevc_mend=conceal=1, and the decoder's own concealment.
# builds: unpatched

# agreed FILE: four decoders show the same pictures, and have nothing to say but of hashes.
agreed() {
    filter null "$1" raw.hevc
    wanted_sum=$(pictures unpatched raw.hevc)
    fails grep '^\[hevc @' decoder.log
    plays "$wanted_sum" raw.hevc stock
    fails grep '^\[hevc @' decoder.log
    plays "$wanted_sum" raw.hevc patched
    fails grep '^\[hevc @' decoder.log
    # libde265 loses its references where an SPS is repeated at a CRA picture.
    filter 'filter_units=remove_types=32-34' raw.hevc bare.hevc
    { head -c "$(first_slice_at raw.hevc)" raw.hevc; cat bare.hevc; } >once.hevc
    # With WPP and several slices, it gets the healthy stream wrong too.
    if ! grep -qs '^rows [135]' recipe; then
        plays "$wanted_sum" once.hevc libde265
        fails grep -i 'warning\|error' decoder.log
    fi
    plays "$wanted_sum" raw.hevc hm
}

first_slice_at() {
    units "$1" | awk '$3 < 32 && !found++ { print $1 - 3 }'
}

# in_order FILE: the decoder's order is that of the timestamps, and the DTS rise.
in_order() {
    "$bin/ffprobe" -v error -select_streams v -show_entries frame=pts -of csv=p=0 "$1" |
        sed 's/,.*//; /^$/d' | sort -c -n -u
    "$bin/ffprobe" -v error -select_streams v -show_entries packet=dts -of csv=p=0 "$1" |
        sed 's/,.*//; /^$/d' | sort -c -n -u
}

# times_of FILE
times_of() {
    "$bin/ffprobe" -v error -select_streams v -show_entries packet=pts,dts -of csv=p=0 "$1" |
        cut -d , -f 1,2 | grep .
}

# timed_loss SEED: runs of packets from a timed file, a third of them at a key picture.
timed_loss() {
    choose_source "$1" open open closed rows anchored
    lost=$(deliveries drop |
           awk -v all="$(source_length)" \
           '{ kept[substr($1, 7) - 1] }
            END { for (i = 0; i < all; i++) if (!(i in kept)) printf "eq(n\\,%d)+", i }')
    filter "noise=drop=${lost}0" source.mp4 in.mp4
    echo "$(recipe), lost: $lost"
}

conceals() {
    timed_loss "$1"
    filter hevc_mend=conceal=1:strict=1:stats_file=report.json in.mp4 out.mp4 -xerror
    fails grep -i 'monoton\|Invalid DTS' log
    agreed out.mp4

    # Only a CRA picture that has lost its whole set is taken for a join, and loses its RASL
    # pictures.
    same "$(summary dropped)" "$(jq -s '[.[] | select(.type == "join").dropped] | add // 0' \
        report.json)"
    checksums unpatched out.mp4 >concealed
    same "$(grep -c . concealed)" $(($(summary packets) - $(summary dropped) + $(summary \
        stand_ins)))
    in_order out.mp4
    [ "$(summary dropped)" != 0 ] || same "$(times_of in.mp4 | grep -vxF "$(times_of out.mp4)")" ''

    # What was intact stays exact.
    filter hevc_mend=drop=damaged in.mp4 intact.mp4
    same "$(checksums unpatched intact.mp4 | grep -vxFf concealed)" ''
    stand_ins=$(summary stand_ins)
    refs check --json out.mp4 >report.json
    same "$(jq -s '[.[] | select(.type == "conceal").stand_ins] | add // 0' report.json)" \
        "$stand_ins"
}

# Whatever the damage, the result plays without a message. Swapped packets leave the order open.
conceals_anything() {
    damaged=$(real_damage "$1" open open open closed anchored)
    filter hevc_mend=conceal=1:drop=damaged,hevc_poc_msb "$damaged" out.hevc
    checksums unpatched out.hevc | sort >shown
    [ -s shown ]
    fails grep '^\[hevc @' decoder.log
    checksums stock out.hevc | sort | diff shown -
}

conceals_inner() {
    damaged=$(inner_damage "$1")
    echo "$(recipe), $damaged"
    repairs_or_cannot "$damaged" out.mp4 --decode --conceal --drop-damaged
    [ ! -e out.mp4 ] || refs check --decode out.mp4
}

for seed in $(seeds 25); do
    check "lost packets, seed $seed" conceals "$seed"
    check "real damage, seed $seed" conceals_anything "$seed"
done
for seed in $(seeds 16); do
    check "damage inside a picture, seed $seed" conceals_inner "$seed"
done

# exact SETTINGS: the lost picture was a copy, so all must come out as constructed.
exact() {
    describe "set width=16 height=8 $1" 'idr 0 I' 'pic 1 P lt=0' \
        'pic 2 P st=-1 lt=0 lost=1 copy=1' 'pic 3..4 P st=-1 lt=0'
    for framing in -e '-l 4 -e -c hvc1' '-l 2 -x'; do
        # shellcheck disable=SC2086 # the options
        driver $framing hevc_mend=conceal=1 in.hevc >out.hevc
        plays "$(intended)" out.hevc stock unpatched hm
    done
}
for settings in tiles=4 wpp=1 'weights=1 list_mod=1 tmvp=1' 'options=1 extension=3' \
    'range=1 options=1' 'sps_lt=0,5 sps_st=-1'; do
    check "a stand-in is exact: $settings" exact "$settings"
done

# format SIZE PIXEL-FORMAT X265-OPTIONS: the stand-in equals the picture before it.
format() {
    stock -v error -f lavfi -i "testsrc2=s=$1:d=0.24" -pix_fmt "$2" -c:v libx265 -preset veryfast \
        -x265-params "log-level=0:info=0:bframes=0:$3" whole.hevc
    filter 'noise=drop=eq(n\,3),hevc_mend=conceal=1' whole.hevc out.hevc
    checksums stock out.hevc >shown
    same "$(grep -c . shown) $(sed -n 4p shown)" "6 $(sed -n 3p shown)"
    refs check --decode out.hevc
    [ -z "$hm" ] || same "$(pictures hm out.hevc >/dev/null; grep -c POC decoder.log)" 6
}
check 'a size that splits blocks' format 200x136 yuv420p ctu=64:wpp=1
check 'small blocks, lossless coding units' format 72x88 yuv420p ctu=16:cu-lossless=1:wpp=0
check '4:2:2 at 10 bits' format 192x192 yuv422p10le ctu=32:min-cu-size=16
check '4:4:4 at 12 bits' format 192x128 yuv444p12le weightp=1
check 'monochrome' format 192x128 gray weightp=1
check 'HD' format 1920x1080 yuv420p wpp=1

marked() {
    in_file conceal in.mkv
    filter hevc_mend=conceal=1 in.mkv out.mkv
    same "$("$bin/ffprobe" -v error -show_frames out.mkv | grep -c 'User Data Unregistered')" 3
    same "$("$bin/ffprobe" -v error -show_entries packet=flags -of csv=p=0 out.mkv | grep -c K)" 2
    filter hevc_mend=conceal=1 in.hevc out.hevc
    refs check out.hevc >out
    has '3 invented pictures' out
    has '^Files: 1 clean' out
}
check 'stand-ins are marked, are no key pictures, and are no finding' marked

live() {
    generate conceal
    patched -v error -f hevc -i pipe:0 -c copy -bsf:v hevc_mend=conceal=1 -f hevc pipe:1 <in.hevc |
        cat >out.hevc
    plays "$(intended)" out.hevc stock
    ! ffmpeg_that has-input-filters || same "$(patched -v error -bsf:v hevc_mend=conceal=1 \
        -i in.hevc -fps_mode passthrough -f rawvideo - | sum)" "$(intended)"
}
check 'on a pipe, and as an input filter' live

nothing_to_copy() {
    generate late-start
    driver -i hevc_mend=conceal=1 in.hevc >out.hevc
    describe 'idr 0 I' 'pic 1 P st=-1' 'set width=3' 'idr 0 I lost=1' 'pic 1..2 P st=-1'
    driver -i hevc_mend=conceal=1 in.hevc >out.hevc
    generate alpha-loss
    driver -i hevc_mend=conceal=1 in.hevc >out.hevc
}
check 'at the start, after a new SPS and with a second layer, drop decides' nothing_to_copy

huge_gap() {
    describe 'set lsb_bits=16' 'idr 0 I' 'pic 30000 P st=-30000 lost=1' 'pic 30001 P st=-1'
    driver hevc_mend=conceal=1:stats_file=report.json in.hevc >out.hevc
    same "$(summary stand_ins)" 1
}
check 'the work does not grow with the gap' huge_gap

# A slow pan. Were the motion taken from the stand-in, it would stop, and gain nothing.
closer() {
    whole=$(footage 2 0)
    lose "$whole" 9
    closeness "$whole" | awk '{ print; closer = $1 < $2 && $3 > $2 + 3 } END { exit !closer }'
    agreed concealed.mp4
}
check 'a stand-in comes closer than grey or a held picture' closer

grey_on_request() {
    generate nearest
    checksums unpatched in.hevc -flags output_corrupt >grey
    checksums patched in.hevc -flags output_corrupt -ec 0 | diff grey -
    for threads in 1 4; do
        checksums patched in.hevc -flags output_corrupt -threads "$threads" >shown
        hevcgen list "$streams/nearest.txt" | cut -d ' ' -f 1 | diff - shown
        ! ffmpeg_that drops-damaged-pictures || has 'corrupt decoded frame' decoder.log
    done
}
check 'the decoder conceals, marks the frames, and keeps grey with -ec 0' grey_on_request

unchanged() {
    same "$(packets "$1" hevc_mend=conceal=1)" "$(packets "$1" null)"
}

# field_loss FILE: three reference pictures go from its first 60.
field_loss() {
    use_source "$1" 0
    losses='noise=drop=eq(n\,8)+eq(n\,24)+eq(n\,25)'
    filter "$losses,hevc_mend=conceal=1:strict=1:stats_file=report.json" source.mp4 out.hevc -xerror
    same "$(summary dropped)" 0
    [ "$(summary stand_ins)" -gt 0 ]
    agreed out.hevc
}

if [ -d "$samples/field" ]; then
    for file in "$samples"/hevc-conformance/* "$samples"/field/* \
        "$samples"/long-term-cases/*.hevc; do
        check "${file##*/} passes unchanged" unchanged "$file"
    done
    for file in demuxer_parser_2_layer_frame_hevc.mp4 demuxer_parser_4_layer_frame_hevc.mp4 \
        nvenc.265; do
        check "losses in $file" field_loss "$file"
    done
else
    skip 'the samples' 'no SAMPLES'
fi
