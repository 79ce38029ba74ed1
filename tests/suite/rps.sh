# shellcheck shell=sh disable=SC2154,SC2034
# hevc_rps.
# builds: unpatched

first_pass() {
    filter hevc_rps=pass=1 "$1" - -f null
}

# bits found|written|framing: from the summary in the log.
bits() {
    sed -n "s/.* \([0-9]*\) $1.*/\1/p" log
}

encode() {
    stock -v error -f lavfi -i testsrc2=s=128x96:d=4 -c:v libx265 -x265-params "log-level=0:$1" "$2"
}

prune() {
    generate absent-unused
    filter hevc_rps in.hevc out.hevc
    plays "$(intended)" out.hevc stock libde265 unpatched
    fails grep 'Could not find ref' decoder.log
    # FFmpeg 5.1 keeps the frames that it made up at the CRA picture, and stays quiet.
    ffmpeg_that frees-absent-pictures || return 0
    pictures unpatched in.hevc
    has 'Could not find ref' decoder.log
}
check 'prune silences the unpatched decoder' prune

# The second segment starts at a CRA picture whose RASL pictures need the first.
pruned_segments_join() {
    open_gops 0 whole.hevc
    stock -v error -i whole.hevc -c copy -bsf:v "$stamp" -f segment -segment_time 2 part%d.hevc
    for part in part?.hevc; do
        driver hevc_rps "$part"
    done >joined.hevc
    wanted_sum=$(pictures stock whole.hevc)
    plays "$wanted_sum" joined.hevc stock unpatched
}
check 'pruned segments join again' pruned_segments_join

prune_dropped_sub_layer() {
    describe 'set width=6 height=4 sub_layers=2' 'idr 0 I' 'pic 1 P st=-1 tid=1 lost=1' \
        'pic 2 P st=-1u,-2' \
        'pic 3 P st=-1,-2 tid=1 lost=1' 'pic 4 P st=-1u,-2'
    for judge in stock unpatched; do
        pictures "$judge" in.hevc
        has 'Could not find ref' decoder.log
        filter hevc_rps in.hevc out.hevc
        plays "$(intended)" out.hevc "$judge"
        fails grep 'Could not find ref' decoder.log
    done
}
check 'prune after a sub-layer was dropped' prune_dropped_sub_layer

prune_after_join() {
    printf '%s\n' skip 'idr 0 I' 'pic 1..2 P st=-1' start 'pic 3 I st=-1u,-2u >st=' \
        'pic 4 P st=-1,-2u >st=-1' >description
    generate description
    filter hevc_rps in.hevc out.hevc -f hevc
    cmp out.hevc repaired.hevc
    pictures stock in.hevc
    has 'Could not find ref' decoder.log
    pictures stock out.hevc
    fails grep 'Could not find ref' decoder.log
}
check 'prune after a join in mid-stream' prune_after_join

predefine() {
    encode keyint=30:open-gop=0 "in.$1"
    wanted_sum=$(pictures stock "in.$1")
    first_pass "in.$1"
    filter hevc_rps=mode=predefine:pass=2 "in.$1" "out.$1"
    [ "$(bits written)" -lt "$(bits found)" ]
    has 'concat can no longer join' log
    plays "$wanted_sum" "out.$1" stock libde265
}
for extension in hevc mp4 mkv ts; do
    check "predefine on x265 output, $extension" predefine "$extension"
done

# The growing sets put lt_idx_sps at the bits where libde265 misreads a lone candidate's.
predefine_one_lsb() {
    set -- 'set width=6 height=4 lsb_bits=8' 'idr 0 I' 'pic 1..49 P lt=0'
    for count in $(seq 12); do
        set -- "$@" "pic $((50 + 2 * count)) P st=$(seq -s , -f -%gu 3 2 $((2 * count + 1))) lt=0"
    done
    describe "$@"
    first_pass in.hevc
    filter hevc_rps=mode=predefine:pass=2 in.hevc out.hevc
    flags out.hevc
    has 'num_long_term_sps .* = 1' trace
    plays "$(intended)" out.hevc stock libde265
}
check 'predefine with one long-term LSB' predefine_one_lsb

# The widths in FFmpeg's own trace are the outside measure of what we count.
counted_bits() {
    generate pack-periodic
    filter trace_headers in.hevc - -f null
    traced=$(sed -n '/Packet:/,$p' log |
        awk '$(NF - 1) != "=" { next }
             $(NF - 3) ~ /^(short_term_ref|num_short_term|inter_ref_pic_set|delta_idx)/ ||
             $(NF - 3) ~ /^(delta_rps|abs_delta_rps|used_by_curr|use_delta|num_negative)/ ||
             $(NF - 3) ~ /^(num_positive|delta_poc|long_term_ref_pics|num_long_term|lt_)/ ||
             $(NF - 3) ~ /^(poc_lsb_lt|ref_pic_list_mod|list_entry)/ { n += length($(NF - 2)) }
             END { print n }')
    filter hevc_rps in.hevc out.hevc
    same "$(bits found)" "$traced"
}
check 'the bit count agrees with trace_headers' counted_bits

predefine_keeps() {
    generate damaged
    first_pass in.hevc
    filter hevc_rps=mode=predefine:pass=2 in.hevc out.hevc
    has 'Packet [0-9]*: in layer [0-9]*, .*An SPS stays as it is' log
    cmp in.hevc out.hevc

    # A structure of pictures SEI message, which has sop_short_term_rps_idx.
    describe 'idr 0 I' 'pic 1..30 P st=-1'
    first_pass in.hevc
    describe 'idr 0 I' 'pic 1..9 P st=-1' 'nal 4e018002c12080' 'pic 10..30 P st=-1'
    exits 3 driver hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc
    first_pass in.hevc
    driver -i hevc_rps=mode=predefine:pass=2 in.hevc >out.hevc 2>log
    has 'Packet 10: in layer 0, .*sop_short_term_rps_idx' log
}

# The MP4 file has one SPS, but a copy to Annex B has one for each key picture.
predefine_counts_key_pictures() {
    set -- 'set lsb_bits=8'
    for _ in $(seq 40); do
        set -- "$@" 'idr 0 I' 'pic 1 P st=-1' 'pic 2 P st=-1,-2'
    done
    describe "$@"
    filter "$stamp,filter_units=remove_types=32-34" in.hevc in.mp4
    first_pass in.mp4
    filter hevc_rps=mode=predefine:pass=2 in.mp4 out.mp4
    same "$(bits written)" "$(bits found)"
}
check 'predefine counts an SPS for each key picture' predefine_counts_key_pictures
check 'predefine leaves an SPS whose slices it cannot all rewrite' predefine_keeps

# refused FILTERS INPUT MESSAGE
refused() {
    fails filter "$1" "$2" out.hevc -xerror
    has "$3" log
}

bad_logs() {
    generate predefine-sets
    refused hevc_rps=mode=predefine in.hevc 'first with pass=1'
    refused hevc_rps=mode=pack:passlogfile=x in.hevc 'needs pass=1 or pass=2'
    refused hevc_rps=pass=2 in.hevc 'pass=2 is for'
    second=hevc_rps=mode=predefine:pass=2
    refused "$second" in.hevc 'Cannot open the log'

    first_pass in.hevc
    cp hevc_rps.log good
    sed '$d' good >hevc_rps.log
    refused "$second" in.hevc 'cut short'
    sed '9s/ 0/ x/' good >hevc_rps.log
    refused "$second" in.hevc 'at line 9'
    for edit in '9s/ 0/ -1/' '9s/ 0/ 99/' '9s/$/ 0/' '9s/picture/pictures/'; do
        sed "$edit" good >hevc_rps.log
        refused "$second" in.hevc 'at line 9'
    done
    : >hevc_rps.log
    refused "$second" in.hevc 'not a log'
    { sed '$d' good | sed '$d'; echo end; } >hevc_rps.log
    refused "$second" in.hevc 'another stream.*this picture'
    sed '1s/1$/2/' good >hevc_rps.log
    refused "$second" in.hevc 'newer version'
    echo text >hevc_rps.log
    refused "$second" in.hevc 'not a log'
    sed 's/$/\r/' good >hevc_rps.log
    filter "$second" in.hevc out.hevc
    cmp out.hevc repaired.hevc

    sed 's/^pic 4..60 P/pic 4..60 B/' "$streams/predefine-sets.txt" |
        hevcgen stream - >same-sps.hevc
    refused "$second" same-sps.hevc 'another stream.*this picture'
    generate plain
    refused "$second" in.hevc 'another stream.*this SPS'
}
check 'logs that do not fit get a clear error' bad_logs

# round_trip NAME [DRIVER OPTION]...
round_trip() {
    generate "$1"
    shift
    driver "$@" null in.hevc >expected
    driver "$@" hevc_rps=pass=1 in.hevc >out
    for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
        driver "$@" "$bsf" in.hevc >packed
        fails cmp -s packed expected
        driver "$@" "$bsf,hevc_rps=mode=unpack" in.hevc >out
        cmp out expected
    done
}
for name in all-syntax damaged random-access two-layers scc negative-poc mid-gop pack-periodic; do
    check "pack and unpack $name" round_trip "$name"
done
check 'pack and unpack, 4-byte lengths' round_trip pack-periodic -l 4 -e
check 'pack and unpack, 2-byte lengths' round_trip all-syntax -l 2
check 'pack and unpack, new extradata' round_trip random-access -l 4 -e -x
check 'pack and unpack, a packet for each NAL unit' round_trip all-syntax -n

stored() {
    generate pack-periodic
    filter "$stamp,hevc_rps=mode=pack" in.hevc "$@"
    has 'not HEVC' log
    filter hevc_rps=mode=unpack "$1" out.hevc -xerror
    plays "$(intended)" out.hevc stock libde265
}
check 'a packed stream in MP4, hvc1' stored packed.mp4 -tag:v hvc1
check 'a packed stream in Matroska' stored packed.mkv
check 'a packed stream in MPEG-TS' stored packed.ts

no_pictures() {
    generate "$1"
    filter hevc_rps=mode=pack in.hevc packed.hevc
    [ -s packed.hevc ]
    for player in stock libde265 patched; do
        same "$(pictures "$player" packed.hevc)" "nothing from $player on packed.hevc"
    done
}
for name in plain all-syntax random-access; do
    check "decoders show nothing of packed $name" no_pictures "$name"
done

ahead_of_decoder() {
    generate highest-poc
    filter hevc_rps=mode=pack in.hevc packed.hevc
    patched -v error -bsf:v hevc_rps=mode=unpack -i packed.hevc -fps_mode passthrough \
        -f rawvideo out.yuv
    cmp out.yuv intended.yuv
}
if ffmpeg_that has-input-filters; then
    check 'unpack ahead of the decoder' ahead_of_decoder
else
    skip 'unpack ahead of the decoder' "ffmpeg $series has no input filters"
fi

# Long-term POC 0 lives on past the CRA picture, which is packet 100.
from_random_access() {
    printf '%s\n' 'set width=2 height=1 pcm_bits=1' 'idr 0 I' 'pic 1..3 P lt=0m' \
        'pic 4..99 P st=-1,-2,-3 lt=0m' 'cra 100 I st=-1u,-2u lt=0um' \
        'pic 101..180 P st=-1,-2,-3 lt=0m' >description
    generate description
    driver hevc_rps=mode=pack in.hevc >packed.hevc
    driver -e -s 100 null in.hevc >expected
    driver -e -s 100 hevc_rps=mode=unpack packed.hevc >out
    cmp out expected
    driver -e -f 100 hevc_rps=mode=unpack packed.hevc >out
    cmp out in.hevc
    exits 3 driver -e -s 60 hevc_rps=mode=unpack packed.hevc >out 2>log
    has 'random access point' log
}
check 'unpack from a random access point, and not from elsewhere' from_random_access

log_helps() {
    generate pack-periodic
    filter hevc_rps=mode=pack in.hevc packed.hevc
    one_pass=$(bits written)
    [ "$one_pass" -lt "$(bits found)" ]
    first_pass in.hevc
    filter hevc_rps=mode=pack:pass=2 in.hevc packed.hevc
    [ "$(bits written)" -lt "$one_pass" ]
}
check 'pack saves bits, and more with the log' log_helps

# POC 3 is short-term at first, though the predefined set has it as long-term.
whole_proposal() {
    printf '%s\n' 'set width=2 height=1 pcm_bits=1 lsb_bits=16 list_mod=1' 'idr 0 I' \
        'pic 1..4 P st=-1' \
        'pic 5 P st=-1,-2' 'pic 6 P st=-1,-2,-3' 'pic 7 P st=-1,-2,-3,-4' \
        'pic 8..40 P st=-1,-2,-3 lt=3' \
        'pic 41 P st=-1,-2,-3u lt=3' 'pic 42 P st=-1,-2,-3,-4 lt=3' 'pic 43 P st=-1,-2 lt=40,3' \
        'pic 44 P st=-1,-2,-3 lt=40,3' 'pic 45..48 P st=-1,-2,-3 lt=3' >description
    : >used
    for name in description pack-periodic; do
        generate "$name"
        first_pass in.hevc
        for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
            filter "$bsf,hevc_rps=mode=unpack" in.hevc out.hevc -v verbose
            cmp in.hevc out.hevc
            grep 'Slices used' log >>used
        done
    done
    for feature in sps pps_modified pps_appended predefined_lists op1 op2 op3 op4 op5 op6; do
        has " $feature=[1-9]" used
    done
}
check 'pack uses all six operations, all levels and predefined lists' whole_proposal

bad_packed_streams() {
    generate pack-periodic
    filter hevc_rps=mode=pack in.hevc packed.hevc
    refused hevc_rps=mode=pack packed.hevc 'packed already'
    filter hevc_rps=mode=unpack in.hevc out.hevc -xerror
    cmp in.hevc out.hevc

    for damage in 's/ 01 52 50 53 80/ 02 52 50 53 80/|newer version' \
                  's/ .. .. 01 52 50 53 80/ 55 55 01 52 50 53 80/|an SPS cannot be restored' \
                  's/ 52 50 53 80/ 52 51 53 80/|a slice cannot be restored' \
                  's/ 00 00 01 6e 01 .. ../ 00 00 01 6e 01 55 55/|a slice cannot be restored' \
                  's/\( 00 00 01 02 01 .. ..\) ../\1 55/|a slice cannot be restored'; do
        edit_bytes "${damage%|*}" <packed.hevc >damaged.hevc
        fails cmp -s damaged.hevc packed.hevc
        exits 3 driver hevc_rps=mode=unpack damaged.hevc >out.hevc 2>log
        has "${damage#*|}" log
    done
}
check 'damaged, newer and twice packed streams get a clear error' bad_packed_streams

# Made by the release that defined version 1. Never regenerate these files.
version_1() {
    for file in original.hevc packed-1-pass.hevc packed-2-pass.hevc; do
        unhex <"$root/tests/stored/v1/$file.hex" >"$file"
    done
    for file in packed-*.hevc; do
        driver hevc_rps=mode=unpack "$file" >out.hevc
        cmp out.hevc original.hevc
    done
    cp "$root/tests/stored/v1/hevc_rps.log" .
    filter hevc_rps=mode=predefine:pass=2 original.hevc out.hevc -xerror
    [ "$(bits written)" -lt "$(bits found)" ]
    wanted_sum=$(pictures stock original.hevc)
    plays "$wanted_sum" out.hevc stock
}
check 'streams and logs stored in version 1 still open' version_1
