# shellcheck shell=sh disable=SC2154,SC2034
# hevc_poc_msb=lsb_bits. The properties suite runs it on random structures too.
# builds: unpatched

widen=hevc_poc_msb=lsb_bits=16:strict=1:stats_file=report.json

# widened [DRIVER OPTION]...: the result is the stream as the generator builds it with 16 bits.
widened() {
    generate widen
    driver "$@" null repaired.hevc >expected
    driver "$@" "$widen" in.hevc >out 2>log
    cmp out expected
    has 'not with unwidened ones under one hvcC' log
}
check 'Annex B with extradata' widened -e
check 'an hvcC' widened -l 4 -e
check 'new extradata in side data' widened -l 4 -x
check 'a packet for each NAL unit' widened -n

# in_container NAME EXTENSION [OPTION]...: from Annex B, and from the same container.
in_container() {
    grep -v '^pps' "$streams/$1.txt" >description
    generate description
    extension=$2
    shift 2
    filter "$stamp" in.hevc "copy.$extension" "$@"
    for input in in.hevc "copy.$extension"; do
        filter "$stamp,$widen" "$input" "out.$extension" -xerror "$@"
        fails grep 'extra PPS' log
        plays "$(intended)" "out.$extension" stock libde265 hm
    done
}
for name in reorder inexpressible; do
    for format in 'hevc' 'ts' 'mkv' 'mp4 -tag:v hvc1' 'mp4 -tag:v hev1'; do
        # shellcheck disable=SC2086 # the options
        check "$name as $format" in_container "$name" $format
    done
done

# Leading pictures name later ones as long-term, across a wrap of the LSB.
msb_above() {
    structure above "$1" >description
    generate description
    driver hevc_poc_msb=stats_file=report.json in.hevc >out.hevc 2>log
    has msb_above_current report.json
    has 'cannot express. lsb_bits=16' log
    driver "$widen" in.hevc >out.hevc
    plays "$(intended)" out.hevc stock libde265 hm
    driver -i "$widen" out.hevc >again.hevc
}
for seed in $(seeds 5); do
    check "an MSB above the current one, seed $seed" msb_above "$seed"
done

# Packet 41 is a CRA picture. Each start after it, or after the end of sequence, gives the same
# pictures.
random_access() {
    describe 'set width=6 height=4 pcm_bits=3' 'idr 0 I' 'pic 1..40 P lt=0m' set 'cra 41 I lt=0um' \
        'pic 42..57 P lt=41' 'pic 58 P lt=41,57' eos 'cra 70 I' 'pic 71..86 P lt=70' \
        'pic 87 P lt=70,86'
    driver "$widen" in.hevc >wide.hevc
    plays "$(intended)" wide.hevc stock libde265
    driver -s 41 null wide.hevc >sought.hevc
    driver -s 41 "$widen" in.hevc >late.hevc
    wanted_sum=$(tail -c $((36 * 96 * 64 * 3 / 2)) intended.yuv | sum)
    plays "$wanted_sum" sought.hevc stock patched
    plays "$wanted_sum" late.hevc stock patched
}
check 'a seek, an end of sequence and a start in mid-stream' random_access

# POC 9 was not seen. It must not become the POC 9 that the stream's own numbering reaches.
unseen_picture() {
    describe 'set width=6 height=4 pcm_bits=3' skip 'idr 0 I' 'pic 9 I' start 'cra 20 I lt=9u' \
        'pic 21..26 P st=-1 lt=9u'
    driver hevc_poc_msb=lsb_bits=16 in.hevc >out.hevc
    plays "$(intended)" out.hevc stock
    flags out.hevc
    same "$(sed -n 's/.*poc_lsb_lt.* = //p' trace | sort -u)" $((65536 + 9 - 32))
}
check 'an entry whose picture was not seen matches none' unseen_picture

beyond_the_new_width() {
    describe 'idr 0 I' 'pic 1..63 P lt=0m' 'pic 64 I lt=0um' 'pic 65 P lt=64m,0m' 'pic 66 P lt=64,0'
    driver hevc_poc_msb=lsb_bits=6:strict=1 in.hevc >out.hevc
    # Picture 65 has POC 64.
    same "$(flags out.hevc | xargs)" '65 0 66 64 66 0 67 64 67 0'
    plays "$(intended)" out.hevc stock libde265 hm
}
check 'flags are set where the new width is still too narrow' beyond_the_new_width

left_alone() {
    describe 'set long_term=0' 'idr 0 I' 'pic 1..20 P st=-1'
    driver -i -e "$widen" in.hevc >out.hevc
    describe 'set lsb_bits=8' 'idr 0 I' 'pic 1..20 P lt=0'
    driver -i -e hevc_poc_msb=lsb_bits=6 in.hevc >out.hevc
}
check 'a stream without long-term pictures, or with a wider LSB, stays' left_alone

# declines REASON [DRIVER OPTION]...: the flags are set as without the option.
declines() {
    reason=$1
    shift
    driver "$@" hevc_poc_msb in.hevc >expected
    driver "$@" hevc_poc_msb=lsb_bits=16:stats_file=report.json in.hevc >out 2>log
    cmp out expected
    same "$(summary declined)" "$reason"
    has 'the POC LSB stays as it is' log
}

known_obstacles() {
    describe 'set extension=2 poc_reset=1' 'idr 0 I' 'pic 7 P lt=0 reset=1'
    declines header_extension -e
    describe 'idr 0 I' 'pic 7 P lt=0'
    declines nal_too_long -l 1 -e
    describe 'nal 0201d137b8aabb' 'idr 0 I' 'pic 7 P lt=0'
    declines no_parameter_sets
    # The VPS tells of three layers.
    describe 'idr 0 I' 'pic 7 P lt=0'
    edit_bytes 's/ 40 01 0c 01/ 40 01 0c 21/' <in.hevc >three && mv three in.hevc
    declines other_layer
}
check 'what is known in advance calls the widening off' known_obstacles

# fails_at PACKET REASON [DRIVER OPTION]...
fails_at() {
    packet=$1 reason=$2
    shift 2
    for dry_run in 1 0; do
        exits 3 driver "$@" "hevc_poc_msb=lsb_bits=16:stats_file=report.json:dry_run=$dry_run" \
            in.hevc >out.hevc 2>log
        has "Packet $packet: .*cannot follow the wider LSB ($reason)" log
        [ "$(summary unconverted)" -gt 0 ]
    done
}

later_obstacles() {
    describe 'idr 0 I' 'pic 1 P lt=0' 'pic 2 P lt=0 cut=1'
    fails_at 2 damaged_header
    describe 'idr 0 I' 'pic 1 P lt=0' 'pic 1 P layer=5 lt=0 intra=1'
    fails_at 1 other_layer
    describe 'idr 0 I' 'nal 4e019e01aa80' 'pic 1 P lt=0'
    fails_at 1 sei_with_sps
    describe 'idr 0 I' 'pic 1..3 P lt=0'
    fails_at 2 encrypted -k 2
    describe 'set extension=2 poc_reset=1' 'idr 0 I' 'pic 7 P lt=0 reset=1'
    fails_at 0 header_extension
}
check 'what comes later is an error that names the packet' later_obstacles

two_layers() {
    sed "s/^set layer=1/set $1/; $2" "$streams/two-layers.txt" >description
    generate description
    driver -e "$widen" in.hevc >out.hevc
    plays "$(intended)" out.hevc unpatched
    [ "$1" != layer=1 ] ||
        same "$(pictures unpatched out.hevc -map 0:view:1)" "$(hevcgen yuv1 description | sum)"
    same "$(summary pictures_widened)" 18
}
if ffmpeg_that decodes-second-view; then
    check 'both views' two_layers layer=1 ''
else
    check 'a second view that FFmpeg does not decode' eval \
        'generate two-layers; declines other_layer'
fi
if ffmpeg_that decodes-alpha; then
    check 'an alpha layer' two_layers 'layer=2 options=1' 's/^idr 0 P/idr 0 I/; s/>l0=.*//'
fi

real_sample() {
    filter null "$1" before.hevc
    wanted_sum=$(pictures stock before.hevc)
    filter "$widen" "$1" out.hevc -xerror
    [ "$(summary pictures_widened)" -gt 0 ]
    plays "$wanted_sum" out.hevc stock
    same "$(pictures libde265 out.hevc)" "$(pictures libde265 before.hevc)"
}

long_term_case() {
    wanted_sum=$(sed -n "s/  $1.yuv\$//p" "$samples/long-term-cases/decoded.md5")
    filter "$widen" "$samples/long-term-cases/$1.hevc" out.hevc -xerror
    plays "$wanted_sum" out.hevc stock libde265 hm
}

if [ -d "$samples/field" ]; then
    for file in "$samples"/hevc-conformance/LTRPSPS_A* "$samples"/field/two_long_term*; do
        check "${file##*/} keeps its pictures" real_sample "$file"
    done
    for file in "$samples"/long-term-cases/*.hevc; do
        check "${file##*/}" long_term_case "$(basename "$file" .hevc)"
    done
else
    skip 'the long-term samples' 'no SAMPLES'
fi
