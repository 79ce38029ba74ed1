# shellcheck shell=sh disable=SC2154,SC2034
# What hevc_rps cannot do, or should not try: it says so and loses nothing.

outgrown_by_prune() {
    outgrows hevc_rps 'POC 900 is not pruned' 'pic 900 I st=-900u,-901u' \
        'set lsb_bits=16 sps_st=-900u,-901u' 'idr 0 I'
    cmp in.hevc out.hevc
}
check 'pruning that would outgrow the length field' outgrown_by_prune

outgrown_by_pack() {
    outgrows hevc_rps=mode=pack 'outgrow its length field and is not packed' \
        'pic 1 I st=-1u' 'idr 0 I'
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
    # An index past the SPS's three candidates.
    describe 'set sps_lt=1,2,3' 'idr 0 I' 'pic 1..30 P st=-1' 'pps sps_lt=1,2,3,0u' \
        'pic 31 P st=-1 lt=0us'
    keeps_sps
    # A slice within 128 bytes of what its length field can hold.
    describe 'set width=163 pcm_bits=8 noise=1 extension=2' 'idr 0 I' 'pic 1..30 P st=-1' \
        'pic 31 I st=-1u'
    filler=$((65500 - $(driver -s 31 null in.hevc | wc -c)))
    dd if=/dev/zero bs="$filler" count=1 | tr '\0' U >>in.hevc
    keeps_sps -l 2
}
check 'an SPS is kept for short length fields, stray bytes and impossible sets' odd_streams

# Each sequence has an SPS of its own, and 30 slice headers that gain from a set in it.
many_sequences() {
    set --
    for width in $(seq 2 66); do
        set -- "$@" "set width=$width" 'idr 0 I' 'pic 1..30 P st=-1'
    done
    describe "$@"
    driver hevc_rps=pass=1 in.hevc >out.hevc
    driver hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has " $((64 * 30)) slice headers rewritten" log
    wanted_sum=$(pictures stock in.hevc)
    plays "$wanted_sum" out.hevc stock
}
check 'predefine changes the first 64 SPSs' many_sequences

# The log cannot tell this stream from its own before the first damaged slice.
unforeseen_damage() {
    describe 'idr 0 I' 'pic 1..30 P st=-1'
    driver hevc_rps=pass=1 in.hevc >out.hevc
    describe 'idr 0 I' 'pic 1..30 P st=-1' 'pic 31 P st=-1 cut=1'
    exits 3 driver hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has 'cannot follow the new SPS' log
}
check 'predefine reports a slice that the log did not foresee' unforeseen_damage

# The log is of Annex B, where an SPS may have any size.
outgrown_by_predefine() {
    set -- 'set lsb_bits=16' 'idr 0 I'
    for set in $(seq 40); do
        entries=-$((set * set + 500))u,-$((set * 200 + 9000))u,-${set}90u
        set -- "$@" "pic ${set}0..${set}9 I st=$entries"
    done
    describe "$@"
    driver hevc_rps=pass=1 in.hevc >out.hevc
    exits 3 driver -l 1 hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has 'Packet 0: a unit cannot follow the new SPS' log
    cmp in.hevc out.hevc
}
check 'an SPS that would outgrow the length field' outgrown_by_predefine

nothing_to_predefine() {
    describe 'idr 0 I' 'idr 0 I'
    driver hevc_rps=pass=1 in.hevc >out.hevc
    driver -i hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc

    describe 'set width=3' 'idr 0 I' 'set width=4' 'idr 0 I'
    exits 3 driver -i hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    same "$(grep -c 'another stream' log)" 1
    cmp in.hevc out.hevc
}
check 'predefine without sets, and with a log that has neither of two SPSs' nothing_to_predefine

split_pictures() {
    describe 'set slices=2' 'idr 0 I' 'pic 1..30 P st=-1'
    driver hevc_rps=pass=1 in.hevc >out.hevc
    driver -n hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has ' 60 slice headers rewritten' log
    plays "$(intended)" out.hevc stock libde265
}
check 'predefine with a packet for each NAL unit' split_pictures

unprunable() {
    # Without the absent POC 20000, the step to POC 0 would be above 2^15 (7.4.8).
    describe 'set lsb_bits=16' 'idr 0 I' 'pic 30000 P st=-30000' 'pic 40000 P st=-20000u,-40000'
    driver -i hevc_rps in.hevc >out.hevc
    # Without the absent POC 2, the first entry of the slice's group would be
    # unflagged, and FFmpeg would carry the sum on to POC 0.
    describe 'set width=6 height=4 pcm_bits=8 sps_lt=1' 'idr 0 I' 'pic 1 P lt=0' 'pic 3 P lt=0,1' \
        'pic 9..17 P lt=0,1,3' \
        'pic 18 P lt=1ms,2um,3,0m'
    plays "$(intended)" in.hevc stock
    driver hevc_rps in.hevc >out.hevc
    plays "$(intended)" out.hevc stock
    cmp in.hevc out.hevc
}
check 'prune keeps an absent entry that its set cannot do without' unprunable

# The SPS has a set with a delta of 0, and others too far off to predict from.
prune_with_odd_bases() {
    describe 'set lsb_bits=16 inter_rps=1 sps_st=-1 sps_st=0 sps_st=32700 sps_st=-100' 'idr 0 I' \
        'pic 100 P st=-100' 'pic 200 P st=-50u,-100,-200'
    driver hevc_rps in.hevc >out.hevc 2>log
    has ' 1 slice headers rewritten' log
    plays "$(intended)" out.hevc stock
    fails grep 'Could not find ref' decoder.log
}
check 'prune predicts only from sets that allow it' prune_with_odd_bases

# POC 116 would have to join a full subgroup, and the last set has 17 long-term entries.
beyond_the_model() {
    full=$(seq -s um, 15 -1 1)um
    describe 'set lsb_bits=8' 'idr 0 I' "pic 20..116 I st=-1u lt=$full,0um" \
        "pic 117..180 I lt=116um,$full" "pic 181 I lt=116um,$full,0um"
    driver hevc_rps=pass=1 in.hevc >out.hevc
    for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
        driver -i "$bsf,hevc_rps=mode=unpack" in.hevc >out.hevc
    done
}
check "pack escapes what the proposal's sets cannot hold" beyond_the_model

full_disk() {
    # One log fits the stdio buffer and one does not.
    for last in 1 999; do
        describe 'idr 0 I' "pic 1..$last P st=-1"
        driver hevc_rps=pass=1:passlogfile=/dev/full in.hevc >out.hevc 2>log
        has 'Writing the log.*failed' log
    done
}
if [ -w /dev/full ]; then
    check 'a log that cannot be written' full_disk
else
    skip 'a log that cannot be written' 'no /dev/full'
fi

# The second pass reads its log more than once.
log_on_a_pipe() {
    describe 'idr 0 I'
    driver hevc_rps=pass=1 in.hevc >out.hevc
    sed '' hevc_rps.log |
        exits 3 driver hevc_rps=mode=pack:pass=2:passlogfile=/dev/stdin in.hevc 2>log
    has 'is not a log' log
}
check 'a log on a pipe is refused' log_on_a_pipe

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
