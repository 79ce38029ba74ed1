# shellcheck shell=sh disable=SC2154
# What hevc_poc_msb cannot do, or should not try: it says so and loses nothing.

# Two long-term pictures with LSB 0 are at hand from POC 17 on.
describe_ambiguous() {
    settings=$1
    shift
    describe "set $settings" 'idr 0 I' 'pic 1..15 P lt=0' 'pic 16 I lt=0um' "$@"
}

# repaired_but TEXT FILTER-OPTIONS [DRIVER OPTION]...
repaired_but() {
    text=$1 options=$2
    shift 2
    driver "$@" null repaired.hevc >expected
    driver "$@" "hevc_poc_msb=stats_file=report.json:$options" in.hevc >out
    cmp out expected
    has "$text" report.json
}

stray_slice() {
    describe_ambiguous slices=2 'pic 17 P lt=16m,0 drop=2 >lt=16m,0m' \
        'pic 17 P lt=16 drop=1' 'pic 17 P lt=16m,0u drop=1' 'pic 16 I drop=1' \
        'pic 5 P st=-2 drop=1' 'pic 19 P lt=3 drop=1' 'pic 18 P lt=16 >lt=16m'
    repaired_but stray_slice mode=compatible
    same "$(grep -c stray_slice report.json)" 5
}
check 'slices that fit no picture' stray_slice

most_slices() {
    printf '%s\n' 'set width=40 height=32 pcm_bits=1 slices=1280' 'idr 0 I' \
        'pic 7 P lt=0 >lt=0m' >description
    generate description
    driver hevc_poc_msb=mode=all in.hevc >out.hevc
    cmp out.hevc repaired.hevc
}
check 'more slices than any level allows' most_slices

start_without_first_slice() {
    describe 'set slices=2' 'idr 0 I drop=1' 'pic 1 P lt=0 >lt=0m'
    repaired_but '"repaired":1' mode=all
}
check 'a stream that starts without its first slice' start_without_first_slice

# A reset moves the POCs of all earlier pictures (F.8.3.1); an end of bitstream ends them.
pictures_not_seen() {
    describe 'set extension=2 poc_reset=1' 'idr 0 I' 'pic 7 P lt=0 >lt=0m' 'pic 8 P lt=0 reset=1' \
        'pic 9 P lt=8,0 >lt=8m,0'
    repaired_but '"repaired":2' mode=all
    describe 'idr 0 I' 'pic 7 P lt=0 >lt=0m' 'nal 4a01' 'cra 8 I lt=0u'
    repaired_but '"repaired":1' mode=all
}
check 'no MSB is guessed across a POC reset or an end of bitstream' pictures_not_seen

largest_packet() {
    describe_ambiguous '' 'pic 17 P lt=0m,16'
    exits 3 driver -i -l 4 -e -g 17 hevc_poc_msb in.hevc
}
check 'a packet too large to grow is an error, but is not dropped' largest_packet

huge_parameter_set() {
    describe_ambiguous '' 'pic 17 P lt=16,0m >lt=16m,0m'
    { printf '\0\0\0\1\104\1'; dd if=/dev/zero bs=1024 count=16385 | tr '\0' U; } >huge
    cat huge >>in.hevc
    cat huge >>repaired.hevc
    repaired_but '"repaired":1' mode=compatible 2>log
    has 'an unusable PPS' log
    repaired_but '"repaired":1' mode=compatible -x
}
check 'a parameter set above 16 MiB goes out unread' huge_parameter_set

pps_ids() {
    describe_ambiguous pps_count=64 'pic 17 P lt=16m,0m pps=63' \
        'pic 18 P lt=0m,16 >lt=16m,0m >l0=1,0 >extra_pps=62'
    repaired_but '"extra_pps":true' mode=compatible
    describe_ambiguous pps_count=64 'pic 17 P lt=0m,16'
    repaired_but no_extra_pps mode=compatible -l 1

    set --
    for id in $(seq 63); do
        set -- "$@" "pic $((16 + id)) P lt=16m,0m pps=$id"
    done
    describe_ambiguous pps_count=64 "$@" 'pic 81 P lt=0m,16'
    repaired_but no_extra_pps mode=compatible
}
check 'with every PPS id taken, one is borrowed only where that is safe' pps_ids

two_pps_in_a_picture() {
    describe_ambiguous 'slices=2 pps_count=2' 'pic 17 P lt=0m,16 drop=2' \
        'pic 17 P lt=0m,16 drop=1 pps=1'
    repaired_but no_extra_pps mode=compatible
}
check 'slices with different PPSs get no extra PPS' two_pps_in_a_picture

# POC 2 was not seen, so it cannot be flagged to close the gap. It moves instead.
gap_that_cannot_be_flagged() {
    describe skip 'idr 0 I' 'pic 2 I' start 'cra 12 I lt=2u' 'pic 13 I lt=12u,2u' \
        'pic 17 P lt=12m,2u,13m >lt=12m,13m,2u'
    repaired_but move_unused mode=compatible
}
check 'a gap that cannot be flagged' gap_that_cannot_be_flagged

# The two entries with LSB 2 take their pictures in turn, so the unused one may
# not move behind the used one.
turns() {
    describe skip 'idr 0 I' 'pic 2 I' 'pic 18 I' start 'cra 28 I' \
        'pic 29 I lt=28um' 'pic 33 I lt=28um' \
        'pic 34 P lt=18u,2,28um,33 >lt=33m,28um,18u,2 >l0=1,0 >extra_pps=63'
    repaired_but reorder_used mode=all
}
check 'entries with one LSB keep their order' turns

outgrown_by_repair() {
    outgrows hevc_poc_msb 'POC 1025 .*outgrow its length field' 'pic 1025 I lt=0u' \
        'idr 0 I' 'pic 1..1023 P lt=0m' 'pic 1024 I lt=0um'
    cmp in.hevc out.hevc
}
check 'a repair that would outgrow the length field' outgrown_by_repair

large_cycles() {
    describe 'idr 0 I' 'pic 1..2047 P lt=0m' 'pic 2048..2050 P lt=0 >lt=0m'
    repaired_but '"repaired":3' mode=all 2>log
    same "$(grep -c 'gets an MSB cycle of 128' log)" 1
}
check 'cycles above 127 get one warning' large_cycles

second_view_without_first_slice() {
    describe 'set layer=1 slices=2' 'idr 0 I' 'idr 0 P layer=1' 'pic 4 P st=-4' \
        'pic 4 P lt=0 layer=1 drop=1 >lt=0m'
    repaired_but '"layer":1' mode=all
}
if ffmpeg_that decodes-second-view; then
    check 'a second view that has lost its first slice' second_view_without_first_slice
else
    skip 'a second view that has lost its first slice' "FFmpeg $series does not decode it"
fi

# The CRA picture keeps POC 2 for its RASL picture, which no decoder decodes here.
skipped_rasl() {
    describe skip 'idr 0 I' 'pic 2 I' start 'cra 8 I st=-6u' 'rasl 7 P lt=8'
    for header in '12 01' '10 01'; do
        edit_bytes "s/ 00 00 01 12 01/ 00 00 01 $header/" <in.hevc >leading.hevc
        driver -i hevc_poc_msb=mode=all leading.hevc >out.hevc
    done
}
check 'skipped RASL_R and RASL_N pictures are left alone' skipped_rasl

# PPS 1 to 63 allow list modification, so the extradata may offer them as extra PPSs.
ids_in_extradata() {
    describe_ambiguous 'pps_count=64 list_mod=1' 'pps list_mod=0' 'pic 17 P lt=0m,16'
    repaired_but no_extra_pps mode=compatible -l 4 -e
}
check 'an id whose PPS in the extradata could be an extra PPS is not borrowed' ids_in_extradata
