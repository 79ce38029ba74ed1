# shellcheck shell=sh disable=SC2154,SC2034
# A stand-in fits its stream, and nothing is left of the picture that it replaces.
# builds: unpatched

# types_of FILE: of its NAL units, without the SEI unit of 46 bytes that marks a stand-in.
types_of() {
    filter null "$1" listed.hevc
    units listed.hevc | awk '$3 != 39 || $2 != 46 { print $3 }'
}

# timing_of FILE: the fields of its picture timing messages, by FFmpeg's own parser.
timing_of() {
    stock -i "$1" -c copy -bsf:v trace_headers -f null - 2>&1 |
        awk '/ (pic_struct|au_cpb_removal_delay_minus1|pic_dpb_output_delay) / { print $5, $NF }'
}

# as_if_whole X265-OPTIONS PACKET: all but the slice is as it was before the loss.
as_if_whole() {
    x265 0 "keyint=25:$1" whole.mp4
    filter "noise=drop=eq(n\\,$2),hevc_mend=conceal=1:stats_file=report.json" whole.mp4 out.mp4
    same "$(summary stand_ins)" 1
    types_of whole.mp4 >wanted
    types_of out.mp4 | diff wanted -
    timing_of whole.mp4 >wanted
    [ -s wanted ]
    timing_of out.mp4 | diff wanted -
}
hrd=hrd=1:vbv-maxrate=500:vbv-bufsize=500:aud=1
check 'delimiters and HRD timing' as_if_whole "bframes=0:$hrd" 10
check 'the same, just after a buffering period' as_if_whole "bframes=0:$hrd" 26
check 'the same, with B pictures' as_if_whole "bframes=3:b-adapt=0:$hrd" 9
check 'a top field' as_if_whole bframes=0:interlace=tff 10
check 'a bottom field' as_if_whole bframes=0:interlace=tff 13

dolby_vision() {
    describe 'idr 0 I' 'nal 7c0119aa80' 'pic 1 P st=-1' 'nal 7c0119bb80' 'pic 2 P st=-1 lost=1' \
        'pic 3 P st=-1' 'nal 7c0119dd80'
    driver hevc_mend=conceal=1 in.hevc >out.hevc
    same "$(units out.hevc | awk '$3 == 62 { printf "%d ", seen[$7]++ }')" '0 0 1 0 '
}
check 'the Dolby Vision RPU of the picture before' dolby_vision

# The last PPS is given the TemporalId of the picture after the loss.
higher_pps() {
    describe 'set width=6 height=4 sub_layers=2' 'idr 0 I' 'pic 2 P st=-2 lost=1 copy=1' \
        'pps weights=1' 'pic 3 P st=-1 tid=1'
    edit_bytes 's/\(.* 00 00 01 44\) 01/\1 02/' <in.hevc >lossy.hevc
    driver hevc_mend=conceal=1 lossy.hevc >out.hevc
    units out.hevc |
        awk '$3 == 34 { pps = $5 } $3 < 32 && $5 < pps { low++ } END { exit !NR || low }'
    plays "$(intended)" out.hevc stock hm
}
check 'it uses no PPS of a higher sub-layer' higher_pps

# no_time_twice FILE
no_time_twice() {
    for field in pts dts; do
        "$bin/ffprobe" -v error -select_streams v -show_entries "packet=$field" -of csv=p=0 "$1" |
            sed 's/,.*//; /^$/d' | sort | uniq -d >twice
        same "$(cat twice)" ''
    done
}

# no_room BFRAMES TICKS: the times were counted after the loss, with so many ticks a picture.
no_room() {
    x265 0 "keyint=25:bframes=$1:b-adapt=0" whole.hevc
    filter 'noise=drop=eq(n\,9)+eq(n\,13)' whole.hevc lossy.hevc
    mkvmerge -q -o lossy.mkv --default-duration 0:25fps lossy.hevc
    filter null lossy.mkv in.mp4 -video_track_timescale $((25 * $2))
    filter hevc_mend=conceal=1:stats_file=report.json in.mp4 out.mp4 -xerror
    fails grep -i monoton log
    same "$(summary stand_ins)" 2
    no_time_twice out.mp4
    [ "$2" = 1 ] || same "$(jq '.delay // empty' report.json)" ''
    [ "$1$2" = 31 ] || "$bin/ffprobe" -v error -show_entries frame=pts -of csv=p=0 out.mp4 |
        sed 's/,.*//; /^$/d' | sort -c -n -u
}
for bframes in 0 3; do
    for ticks in 1 512; do
        check "no gap in the times, $bframes B pictures, $ticks ticks" no_room "$bframes" "$ticks"
    done
done

# plays_quietly FILE COUNT: four decoders show the same pictures, so many, without a message.
plays_quietly() {
    filter null "$1" raw.hevc
    checksums stock raw.hevc >shown
    same "$(grep -c . shown)" "$2"
    fails grep '^\[hevc @' decoder.log
    wanted_sum=$(pictures stock raw.hevc)
    plays "$wanted_sum" raw.hevc unpatched libde265
    fails grep -i 'warning\|error' decoder.log
    # HM weaves fields into frames.
    [ -z "$hm" ] || same "$(pictures hm raw.hevc >/dev/null; grep -c '^POC' decoder.log)" "$2"
}

# lost_in_sei X265-OPTIONS: the loss begins in the second key picture's SEI message, and ends
# inside its slice.
lost_in_sei() {
    x265 0 "keyint=25:bframes=0:open-gop=0:repeat-headers=1:info=1:$1" in.hevc
    units in.hevc | awk '$3 == 39 && $2 > 500 && ++seen == 2 { from = $1 + 100 }
                         from && $3 < 32 && !found++ { print from, $1 + 50 - from }' >span
    read -r place count <span
    spoil in.hevc "$place" "$count" </dev/null
    filter hevc_mend=conceal=1 in.hevc out.hevc
    same "$(units out.hevc | awk '$3 == 33' | grep -c .)" 3
    plays_quietly out.hevc 100
}
check 'the remains of a lost key picture go' lost_in_sei aud=0
check 'the same, with delimiters' lost_in_sei aud=1

# The first key picture is unreadable, and has the only parameter sets.
only_sets() {
    describe 'idr 0 I cut=1' 'pic 1 P st=-1' 'idr 0 I' 'pic 1 P st=-1'
    wanted_sum=$(hevcgen intact description | sum)
    filter hevc_mend=drop=damaged in.hevc out.hevc
    plays "$wanted_sum" out.hevc stock
}
check 'parameter sets that nothing else brings stay' only_sets

# recording FILE COUNT
recording() {
    refs repair --conceal "$recordings/$1" "out.${1#*.}"
    refs check --decode "out.${1#*.}"
    no_time_twice "out.${1#*.}"
    plays_quietly "out.${1#*.}" "$2"
}

# The last GOP is whole.
bad_link_plays() {
    refs repair --conceal "$recordings/bad-link.ts" out.ts
    refs check --decode out.ts
    checksums stock "$recordings/bad-link.ts" | tail -n 20 >wanted
    checksums stock out.ts | tail -n 20 | diff wanted -
    fails grep '^\[hevc @' decoder.log
    refs repair --drop-damaged "$recordings/bad-link.ts" dropped.ts
}

if [ -d "$recordings" ]; then
    check bad-link.ts bad_link_plays
    while read -r file count; do
        check "$file" recording "$file" "$count"
    done <<'EOF'
layer-bit.mp4 99
debris.ts 50
field-loss.mp4 50
hrd-loss.mp4 50
no-gap.mp4 75
EOF
else
    skip 'the recording cases' 'no SAMPLES'
fi
