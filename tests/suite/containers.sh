# shellcheck shell=sh disable=SC2154,SC2034,SC2016
# hevc-refs: edit lists, timestamps, tracks and parameter sets.
# builds: unpatched

# edit_list FILE DURATION: change the first edit's, in milliseconds.
edit_list() {
    edit_bytes "s/\( 65 6c 73 74\( ..\)\{8\}\)\( ..\)\{4\}/\1 $(printf %08x "$2")/" <"$1" >edited
    mv edited "$1"
}

untouched() {
    with_audio keyint=25 in.mov
    printf '\0\0\0\14mine1234' >>in.mov
    refs repair in.mov out.mov >out
    has 'plain copy' out
    cmp in.mov out.mov
}
check 'a file that needs nothing is copied byte for byte, with its unknown boxes' untouched

# The cut hides its first pictures, and loses one later.
hidden_start() {
    with_audio keyint=25:open-gop=0 whole.mp4
    stock -v error -ss 1.3 -i whole.mp4 -c copy -bsf:v 'noise=drop=eq(n\,31)' in.mp4
    "$bin/ffprobe" -v error -show_entries packet=flags in.mp4 | grep -q D
    refs repair --drop-damaged in.mp4 out.mp4 >out
    has dropped out
    fails grep Warning out
    stamps in.mp4 >before
    same "$(stamps out.mp4 | grep -vxFf before)" ''
    checksums stock in.mp4 | head -n 15 >wanted
    checksums stock out.mp4 | head -n 15 | diff wanted -

    exits 2 refs repair in.mp4 out.mkv 2>log
    has 'edit list that hides' log
    [ ! -e out.mkv ]
}
check 'pictures hidden at the start stay hidden, or the repair refuses' hidden_start

hidden_end() {
    in_file loss in.mp4 -movie_timescale 1000
    edit_list in.mp4 1190
    same "$(stamps in.mp4 | grep -c .)" 30
    refs repair --drop-damaged in.mp4 out.mp4
    same "$(stamps out.mp4 | grep -c .)" 7
}
check 'so do pictures hidden at the end' hidden_end

# The last two pictures that are shown predict from a hidden one.
needed_at_the_end() {
    x265 1 keyint=100:bframes=3:b-adapt=0 whole.mp4
    stock -v error -i whole.mp4 -c copy -movie_timescale 1000 in.mp4
    edit_list in.mp4 1240
    checksums stock in.mp4 >wanted
    same "$(grep -c . wanted)" 31
    refs repair in.mp4 out.mov
    checksums stock out.mov | diff wanted -
    exits 2 refs repair in.mp4 out.mkv 2>log
    has 'which the shown ones need.* A .mp4 or .mov file can hold it' log

    edit_list in.mp4 1320
    checksums stock in.mp4 >wanted
    for type in mkv ts; do
        refs repair in.mp4 "out.$type" >out
        has 'not kept: 67 pictures of track 0 (video, hevc) that the edit list hides' out
        checksums stock "out.$type" | diff wanted -
    done
}
check 'hidden pictures go where no shown one needs them' needed_at_the_end

# The demuxer would stop at the key picture after the edit.
beyond_the_edit() {
    describe 'idr 0 I' 'pic 1..9 P st=-1' 'idr 0 I' 'pic 1..9 P st=-1' 'idr 0 I' \
        'pic 1 P st=-1 lost=1' 'pic 2 P st=-1'
    timed in.hevc in.mp4 -movie_timescale 1000
    edit_list in.mp4 200
    exits 1 refs check in.mp4 >out
    has '1 loss at 0:00:00.840' out
}
check 'check judges the samples as stored' beyond_the_edit

exact_times() {
    join_in_file odd.mp4 -video_track_timescale 30000
    filter 'setts=pts=PTS+1237+N*N:dts=DTS+1237+N*N' odd.mp4 in.mp4 -movie_timescale 30000
    filter null in.mp4 in.ts -output_ts_offset 5000
    filter null in.mp4 in.mkv
    for type in mp4 ts mkv; do
        refs repair "in.$type" "out.$type" >out
        fails grep Warning out
        stamps "in.$type" | sed '7d; 11,12d' >wanted
        stamps "out.$type" | diff wanted -
    done
    refs repair in.mp4 coarse.mkv >out
    has 'not kept: the exact timestamps' out
}
check 'each kept packet keeps its timestamps' exact_times

raw_pace() {
    generate highest-poc
    refs repair in.hevc out.mp4
    same "$(stamps out.mp4 | awk -F , 'END { print NR, $1 * 25 }')" '264 263'
}
check 'a raw stream keeps its pace to the end' raw_pace

appended() {
    with_audio keyint=25 whole.mp4
    stock -v error -i whole.mp4 -c copy part.ts
    cat part.ts part.ts >in.ts
    refs repair in.ts out.mp4 >out
    has 'not kept: a jump of the timestamps at 0:00:03.9' out
    same "$(stamps out.mp4 | sort -n |
        awk '$1 - last > 0.2 { gaps++ } { last = $1 } END { print NR, gaps + 0 }')" '200 0'
}
check 'the timestamps of appended files run on' appended

# The second part has another size, and so other parameter sets.
two_parts() {
    x265 1 keyint=25:bframes=0 part1.mp4
    x265 2 keyint=25:ref=1:sao=0:log2-max-poc-lsb=5:weightp=0:wpp=0 part2.mp4 128x96
    for part in part1.mp4 part2.mp4; do
        checksums stock "$part"
    done >wanted
}

# shows_both FILE: each picture at its own size.
shows_both() {
    stock -v error -i "$1" -map 0:v -noautoscale -fps_mode passthrough -f framecrc - |
        sed -n 's/^0,.* //p' | diff wanted -
}

wrong_parameter_sets() {
    two_parts
    printf 'file %s\n' part1.mp4 part2.mp4 >list
    stock -v error -f concat -auto_convert 0 -i list -c copy in.mp4
    exits 1 refs check in.mp4 >out
    has 'merged under the wrong parameter sets at 0:00:04.*through MPEG-TS' out
    fails grep drop-damaged out
    exits 2 refs repair --drop-damaged in.mp4 out.mp4 2>log
    has 'would delete it' log

    sed -n '/^### Parts/,/^## /p' "$root/docs/hevc-refs.md" | sed -n '/^```text/,/^```$/p' |
        grep -v '^```' >advice
    mkdir tools
    ln -s "$bin/ffmpeg" "${refs_bin:-$bin}/hevc-refs" tools/
    PATH=$PWD/tools:$PATH sh -e advice </dev/null
    shows_both merged.mp4
}
check 'parts under the wrong parameter sets: the cause, and the advice as printed' \
    wrong_parameter_sets

mostly_unreadable() {
    describe 'idr 0 I' 'pic 1..2 P st=-1' 'pic 3..9 P st=-1 cut=1'
    refs repair --drop-damaged in.hevc out.hevc >out
    has 'dropped 7 pictures' out
}
check 'more unreadable pictures than readable ones' mostly_unreadable

cover_art() {
    in_file highest-poc video.mp4
    stock -v error -f lavfi -i testsrc2=s=64x64 -frames:v 1 cover.jpg
    stock -v error -i video.mp4 -i cover.jpg -map 0 -map 1 -c copy \
        -disposition:1 attached_pic in.mp4
    refs repair in.mp4 out.mkv
    same "$("$bin/ffprobe" -v error -show_entries stream_disposition=attached_pic -of csv=p=0 \
        out.mkv | xargs)" '0 1'
    stock -v error -i out.mkv -map 0:1 -c copy -f image2 back.jpg
    cmp cover.jpg back.jpg
    exits 2 refs repair in.mp4 out.ts 2>log
    has 'track 1 (cover art, mjpeg). A .mp4 or .mkv file can hold it. --drop-tracks' log
}
check 'cover art stays cover art' cover_art

# own_format EXTENSION AUDIO-CODEC [OPTION]...: with a loss, so that it has to be written.
own_format() {
    type=$1 audio=$2
    shift 2
    x265 1 keyint=25:bframes=0 video.mp4
    stock -v error -i video.mp4 -f lavfi -i sine=d=4:r=48000 -c:v copy -c:a "$audio" \
        -bsf:v 'hevc_mp4toannexb,noise=drop=eq(n\,10)' "$@" "in.$type"
    refs repair --drop-damaged "in.$type" "out.$type"
    refs check "out.$type"
    checksums stock video.mp4 | sed 11,25d >wanted
    checksums unpatched "out.$type" | diff wanted -
    same "$(stock -v error -i "out.$type" -map 0:a -f md5 -)" "$(stock -v error -i "in.$type" \
        -map 0:a -f md5 -)"
}
check 'AVI stays AVI' own_format avi mp2 -tag:v HEVC
if ffmpeg_that reads-hevc-in-asf; then
    check 'ASF stays ASF' own_format asf wmav2 -tag:v HEVC
fi
check 'VOB stays VOB' own_format vob ac3

own_extension() {
    generate highest-poc
    timed in.hevc in.ps -f vob
    cp in.hevc in.bin
    cp in.hevc in.hvc
    for type in bin hvc ps; do
        refs repair "in.$type" "out.$type" >out
        has unambiguous out
        plays "$(intended)" "out.$type" stock
    done
}
check "OUT may have IN's own extension" own_extension

fixed_order() {
    mkdir tapes
    generate highest-poc
    cat in.hevc in.hevc in.hevc in.hevc >tapes/000.hevc
    generate loss
    for number in $(seq 100 299); do
        ln in.hevc "tapes/$number.hevc"
    done
    exits 1 refs check tapes >out
    same "$(grep ^tapes out)" "$(printf '%s\n' tapes/*)"
}
check 'a folder is told in a fixed order' fixed_order

cut_matroska() {
    in_file highest-poc whole.mkv
    head -c "$(($(wc -c <whole.mkv) - 30000))" whole.mkv >in.mkv
    exits 2 refs check in.mkv >out
    has 'could not be read' out
}
check 'a Matroska file that ends early is not clean' cut_matroska

several_edits() {
    refs check "$seam_cases/three-edits.mp4"
    refs repair "$seam_cases/three-edits.mp4" out.mp4
    cmp "$seam_cases/three-edits.mp4" out.mp4
    exits 2 refs repair "$seam_cases/three-edits.mp4" out.mov 2>log
    has 'several edits' log
    [ ! -e out.mov ]
}

metadata_track() {
    for type in mp4 mov; do
        exits 2 refs repair "$seam_cases/metadata-track.mp4" "out.$type" 2>log
        has 'track 2 (data, mett). --drop-tracks' log
    done
    refs repair --drop-tracks "$seam_cases/metadata-track.mp4" out.mp4 >out
    has 'not kept: track 2' out
    cp "$seam_cases/source/metadata-track.mp4.txt" source.crc
    same "$(tally stock out.mp4)" '115 0 0'
}

size_change() {
    unpatched -v error -i "$seam_cases/size-change.flv" -map 0:v \
        -noautoscale -fps_mode passthrough -f framecrc - |
        sed -n 's/^0,.* //p' >wanted
    same "$(grep -c . wanted)" 150
    for type in ts mkv mp4; do
        refs repair "$seam_cases/size-change.flv" "out.$type"
        shows_both "out.$type"
    done
}

two_encoders() {
    exits 1 refs check "$seam_cases/two-encoders.mp4" >out
    has 'wrong parameter sets at 0:00:02.021: 50 pictures' out
    same "$(grep -c '^  ' out)" 1
}

# A chunk of the recorder's own, too short to be one, follows the last picture.
recorder_index() {
    for _ in $(seq 20); do cat "$samples/damage-cases/recorder.dav"; done >in.dav
    { printf DHAV; head -c 600 /dev/zero; } >>in.dav
    patched -v error -i in.dav -c copy -f null - 2>log || fails is_crash $?
    has 'Invalid data' log
    refs check in.dav
    refs repair in.dav out.dav
    cmp in.dav out.dav
}

second_view() {
    refs repair "$samples/field/water_180_mvhevc_5frames.mov" out.mkv
    same "$(pictures unpatched out.mkv -map 0:view:1)" \
         "$(pictures unpatched "$samples/field/water_180_mvhevc_5frames.mov" -map 0:view:1)"
}

if [ -d "$seam_cases" ]; then
    check three-edits.mp4 several_edits
    check metadata-track.mp4 metadata_track
    check two-encoders.mp4 two_encoders
    check 'an index behind the last picture' recorder_index
    if ffmpeg_that reads-hevc-in-flv; then
        check size-change.flv size_change
        check 'the parameter sets of a second view reach Matroska' second_view
    else
        skip 'size-change.flv and the second view' 'FFmpeg 5.1 reads neither'
    fi
else
    skip 'the seam cases' 'no SAMPLES'
fi
