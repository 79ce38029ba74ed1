# shellcheck shell=sh disable=SC2154,SC2034
# Packets and files that are not as the book has them: several units under one
# length field, encryption, nothing readable, and several tracks.

check "FFmpeg's splitter and ours see the same units" "$bin/split_check"

# one_length FILTERS NAME: the result is that of the repaired stream in the same framing.
one_length() {
    sed 's/short_start_codes=1//' "$streams/$2.txt" >description
    generate description
    driver -l 4 -e -1 hevc_rps=pass=1 in.hevc >out
    driver -l 4 -e -1 null repaired.hevc >expected
    driver -l 4 -e -1 "$1" in.hevc >out
    cmp out expected
}
check 'one length field: flags' one_length hevc_poc_msb all-syntax
check 'one length field: an extra PPS' one_length hevc_poc_msb reorder
check 'one length field: a wider LSB' one_length hevc_poc_msb=lsb_bits=16 widen
check 'one length field: prune' one_length hevc_rps prune-cut
check 'one length field: predefine' one_length hevc_rps=mode=predefine:pass=2 predefine-sets

packed_whole() {
    generate all-syntax
    driver -l 4 -e -1 hevc_rps=pass=1 in.hevc >out
    for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
        driver -i -l 4 -e -1 "$bsf,hevc_rps=mode=unpack" in.hevc >out
    done
}
check 'one length field: pack and unpack' packed_whole

encrypted() {
    generate reorder
    driver -i -k 0 -l 4 -e hevc_poc_msb=mode=all:stats_file=report.json in.hevc >out.hevc 2>log
    has 'Packet 0: it is encrypted' log
    same "$(summary unreadable)" "$(summary packets)"
    exits 3 driver -k 20 hevc_poc_msb=strict=1 in.hevc >out.hevc

    generate predefine-sets
    driver -k 30 hevc_rps=pass=1 in.hevc >out.hevc
    driver -i -k 30 hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has 'Packet 30: in layer 0, the packet is encrypted' log
    exits 3 driver -k 30 hevc_rps=mode=pack in.hevc >out.hevc
}
check 'encrypted packets pass unchanged' encrypted

nothing_read() {
    describe 'nal 4e0105020000' 'nal 460150'
    for bsf in hevc_poc_msb hevc_mend; do
        driver "$bsf" in.hevc >out.hevc
        exits 3 driver "$bsf=strict=1" in.hevc >out.hevc 2>log
        has 'Not one picture' log
    done
    # Without -copyinkf, ffmpeg gives the filter no packet of this stream.
    describe skip 'idr 0 I' start 'pic 1 I' 'pic 2..5 P st=-1'
    fails patched -xerror -f hevc -i in.hevc -c copy -bsf:v hevc_poc_msb=strict=1 -f null - 2>log
    has 'Not one picture' log
    patched -xerror -f hevc -i in.hevc -c copy -copyinkf -bsf:v hevc_poc_msb=strict=1 -f null -
}
check 'an audit that has read nothing has not passed' nothing_read

two_tracks() {
    generate predefine-sets && filter "$stamp" in.hevc first.mp4
    generate highest-poc && filter "$stamp" in.hevc second.mp4
    patched -v error -i first.mp4 -i second.mp4 -map 0 -map 1 -c copy in.mp4
    set -- -v error -xerror -i in.mp4 -map 0 -c copy -bsf:V

    echo stale >report.json
    report=stats_file=report.json
    patched "$@" "hevc_mend=$report,hevc_poc_msb=mode=standard:$report" -f null -
    same "$(jq -r '"\(.filter) \(.track) \(.type)"' report.json | sort | xargs)" \
         "$(printf %s 'hevc_mend 0 summary hevc_mend 1 summary hevc_poc_msb 0 summary ' \
             'hevc_poc_msb 1 entry hevc_poc_msb 1 summary')"

    patched "$@" hevc_rps=pass=1 -f null -
    [ -s hevc_rps.log.1 ]
    patched "$@" hevc_rps=mode=predefine:pass=2 out.mp4
    same "$(pictures patched out.mp4 -map 0:1)" "$(intended)"

    # One track may go to two outputs from one log.
    rm hevc_rps.log.1
    patched -v error -xerror -i first.mp4 -c copy -bsf:V hevc_rps=mode=predefine:pass=2 a.mp4 \
        -c copy -bsf:V hevc_rps=mode=predefine:pass=2 b.mp4
    cmp a.mp4 b.mp4
}
check 'two tracks share a report, and each has its own log' two_tracks

# Each route that can end in an hvc1 file warns, and each piece of advice gives a file that plays.
extra_pps_routes() {
    grep -v '^pps' "$streams/reorder.txt" >description
    generate description
    filter "$stamp" in.hevc in.ts
    for options in auto extradata; do
        patched -v warning -i in.ts -c copy -bsf:V "hevc_poc_msb=extra_pps=$options" out.ts 2>log
        has 'later remux.*-tag:v hev1.*lsb_bits=16' log
        filter null out.ts out.mp4 -tag:v hev1
        plays "$(intended)" out.mp4 stock
    done
    filter hevc_poc_msb=lsb_bits=16 in.ts out.ts
    filter null out.ts out.mp4 -tag:v hvc1
    plays "$(intended)" out.mp4 stock

    ffmpeg_that has-input-filters || return 0
    patched -v warning -bsf:V hevc_poc_msb -i in.ts -c copy -tag:v hev1 out.mp4 2>log
    has 'hvc1.*-tag:v hev1.*lsb_bits=16' log
    plays "$(intended)" out.mp4 stock
    patched -v warning -bsf:V hevc_poc_msb=lsb_bits=16 -i in.ts -c copy -tag:v hvc1 out.mp4
    plays "$(intended)" out.mp4 stock
}
check 'the advice about an extra PPS' extra_pps_routes

one_length_sample() {
    input=$samples/damage-cases/$1
    filter hevc_rps=pass=1 "$input" - -f null
    for bsf in hevc_rps=mode=predefine:pass=2 hevc_rps null; do
        filter "$bsf,hevc_poc_msb=stats_file=report.json" "$input" out.mp4
        checksums stock out.mp4 | diff "$samples/damage-cases/expected/$1.txt" -
    done
    same "$(summary pictures)" "$(summary packets)"
}

if [ -d "$samples/damage-cases" ]; then
    check one-length.mp4 one_length_sample one-length.mp4
    check one-length-key.mp4 one_length_sample one-length-key.mp4
else
    skip 'the one-length samples' 'no SAMPLES'
fi
