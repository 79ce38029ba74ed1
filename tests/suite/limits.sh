# shellcheck shell=sh disable=SC2154
# What the filters cannot do, or should not try: they say so and lose nothing.

# describe LINE...: a stream of tiny pictures.
describe() {
    printf '%s\n' 'set width=2 height=1 pcm_bits=1' "$@" >description
    generate description
}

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
    printf '%s\n' 'set width=40 height=32 pcm_bits=1 slices=1280' 'idr 0 I' 'pic 7 P lt=0 >lt=0m' >description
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

pps_ids() {
    describe_ambiguous pps_count=64 'pic 17 P lt=16m,0m pps=63' \
        'pic 18 P lt=0m,16 >lt=16m,0m >l0=1,0 >twin=62'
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
    describe_ambiguous 'slices=2 pps_count=2' 'pic 17 P lt=0m,16 drop=2' 'pic 17 P lt=0m,16 drop=1 pps=1'
    repaired_but no_extra_pps mode=compatible
}
check 'slices with different PPSs get no twin' two_pps_in_a_picture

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
        'pic 34 P lt=18u,2,28um,33 >lt=33m,28um,18u,2 >l0=1,0 >twin=63'
    repaired_but reorder_used mode=all
}
check 'entries with one LSB keep their order' turns

# outgrows FILTERS MESSAGE LINE...: pad the last picture until its slice has 255 bytes.
outgrows() {
    bsf=$1 message=$2 last=$3
    shift 3
    for extension in $(seq 105 135); do
        describe "$@" "pps extension=$extension" "$last"
        driver -l 1 -e "$bsf" in.hevc >out.hevc 2>log || :
        ! grep -q "$message" log || return 0
    done
    false
}

outgrown_by_repair() {
    outgrows hevc_poc_msb 'POC 1025 .*outgrow its length field' 'pic 1025 I lt=0u' \
        'idr 0 I' 'pic 1..1023 P lt=0m' 'pic 1024 I lt=0um'
    cmp in.hevc out.hevc
}
check 'a repair that would outgrow the length field' outgrown_by_repair

outgrown_by_prune() {
    outgrows hevc_rps 'POC 900 is not pruned' 'pic 900 I st=-900u,-901u' \
        'set lsb_bits=16 sps_st=-900u,-901u' 'idr 0 I'
    cmp in.hevc out.hevc
}
check 'pruning that would outgrow the length field' outgrown_by_prune

outgrown_by_pack() {
    outgrows hevc_rps=mode=pack 'outgrow its length field and is not packed' 'pic 1 I st=-1u' 'idr 0 I'
    exits 3 driver -l 1 -e hevc_rps=mode=pack,hevc_rps=mode=unpack in.hevc >out.hevc
    cmp in.hevc out.hevc
}
check 'packing that would outgrow the length field' outgrown_by_pack

# keeps_sps [DRIVER OPTION]...: predefine declines, and packing is still exact.
keeps_sps() {
    driver "$@" null in.hevc >expected
    driver "$@" hevc_rps=pass=1 in.hevc >out
    driver "$@" hevc_rps=mode=predefine:pass=2 in.hevc >out 2>log
    has 'An SPS stays as it is' log
    cmp out expected
    driver "$@" hevc_rps=mode=pack:pass=2,hevc_rps=mode=unpack in.hevc >out
    cmp out expected
}

odd_streams() {
    describe 'idr 0 I' 'pic 1..30 P st=-1'
    keeps_sps -l 1
    # The SPS ends in a needless escape.
    cp in.hevc usual.hevc
    edit_bytes 's/ 00 00 00 01 44 01/ 00 00 03 80&/' <usual.hevc >in.hevc
    keeps_sps
    # A predicted set with a delta of 0, which no explicit set can have.
    describe 'set sps_st=-1' 'idr 0 I' 'pic 1 P st=-1' 'nal 0201d137b8aabb' \
        'pic 3 P st=-2' 'pic 4..30 P st=-1'
    keeps_sps
}
check 'an SPS is kept for short length fields, stray bytes and impossible sets' odd_streams

# The log cannot tell this stream from its own before the first damaged slice.
unforeseen_damage() {
    describe 'idr 0 I' 'pic 1..30 P st=-1'
    driver hevc_rps=pass=1 in.hevc >out.hevc
    describe 'idr 0 I' 'pic 1..30 P st=-1' 'pic 31 P st=-1 cut=1'
    exits 3 driver hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has 'cannot follow the new SPS' log
}
check 'predefine reports a slice that the log did not foresee' unforeseen_damage

full_disk() {
    describe 'idr 0 I'
    driver hevc_rps=pass=1:passlogfile=/dev/full in.hevc >out.hevc 2>log
    has 'Writing the log.*failed' log
}
if [ -w /dev/full ]; then
    check 'a log that cannot be written' full_disk
else
    skip 'a log that cannot be written' 'no /dev/full'
fi

# FFmpeg revives POC 0 from its output queue, so the entry is not an absent one.
revived_picture() {
    describe 'set reorder=3' 'idr 0 I' 'pic 1 I' 'pic 2 I st=-2u'
    driver hevc_rps in.hevc >out.hevc
    cmp in.hevc out.hevc
}
check 'prune keeps an entry whose picture only waits for output' revived_picture

foreign_units() {
    describe 'idr 0 I' 'nal 6e01aabbccddeeff' 'pic 1..40 P st=-1'
    driver hevc_rps=mode=pack,hevc_rps=mode=unpack in.hevc >out.hevc
    cmp in.hevc out.hevc

    generate pack-periodic
    driver hevc_rps=mode=pack in.hevc >packed.hevc
    exits 3 driver -s 1 hevc_rps=mode=pack packed.hevc >out.hevc 2>log
    has 'packed already' log
}
check "pack tells its own NAL units from other people's" foreign_units

# The same bit flips in every packed TRAIL_R header.
flipped_bits() {
    unhex <"$root/tests/stored/v1/packed-2-pass.hevc.hex" >packed.hevc
    detected=0
    for mask in 1 2 4 8 16 32 64 128; do
        for offset in 5 6 7; do
            od -An -v -tu1 packed.hevc | awk -v mask="$mask" -v offset="$offset" '{
                for (i = 1; i <= NF; i++) {
                    since = before == 1 && $i == 2 && earlier == 0 ? 0 : since + 1
                    earlier = before; before = $i
                    flips = since == offset && n > 150
                    printf "%02x", $i + flips * (int($i / mask) % 2 ? -mask : mask)
                    n++
                }
            }' | unhex >damaged.hevc
            status=0
            driver hevc_rps=mode=unpack damaged.hevc >out.hevc 2>log || status=$?
            [ "$status" = 0 ] || same "$status" 3
            detected=$((detected + status / 3))
        done
    done
    same "$detected" 24
}
check 'a flipped bit in the packed slice headers is an error' flipped_bits
