# shellcheck shell=sh disable=SC2154
# hevc-refs: output that plays in order, and seeks.

# in_order FILE COUNT: a decoder shows so many pictures, at times that rise.
in_order() {
    "$bin/ffprobe" -v error -select_streams v:0 -show_entries frame=pts -of default=nw=1:nk=1 \
        "$1" >shown
    same "$(awk 'NR > 1 && $1 <= last { back++ } { last = $1 } END { print NR, back + 0 }' shown)" \
        "$2 0"
    refs check "$1"
}

key_flags() {
    "$bin/ffprobe" -v error -select_streams v:0 -show_entries packet=flags -of csv=p=0 "$1" |
        grep -c K
}

tag_of() {
    "$bin/ffprobe" -v error -select_streams v:0 -show_entries stream=codec_tag_string \
        -of default=nw=1:nk=1 "$1"
}

raw_order() {
    x265 1 "keyint=24:bframes=4:$1" in.hevc
    for type in mp4 mkv ts; do
        refs repair in.hevc "out.$type"
        in_order "out.$type" 100
        same "$(pictures stock "out.$type")" "$(pictures stock in.hevc)"
    done
    same "$(stamps out.mp4 | sort -n | sed -n '1p; $p' | xargs)" '0.000000 3.960000'
}
check 'a raw stream gets its times from the POCs' raw_order open-gop=1
check 'also with closed GOPs' raw_order open-gop=0:radl=2

order_across_damage() {
    generate join
    refs repair in.hevc joined.mp4
    in_order joined.mp4 10
    x265 1 keyint=24:bframes=3:b-adapt=0 whole.hevc
    filter 'noise=drop=eq(n\,9)' whole.hevc lossy.hevc
    refs repair --conceal lossy.hevc concealed.mkv
    in_order concealed.mkv 100
}
check 'and across joins and stand-ins' order_across_damage

# Small pictures share a packet of the program stream, and only the first has a time.
some_times() {
    x265 1 keyint=24:bframes=3:crf=40 whole.mp4
    stock -v error -i whole.mp4 -c copy -bsf:v hevc_mp4toannexb in.vob
    refs repair in.vob out.mkv
    in_order out.mkv 100
}
check 'times that are missing are filled in' some_times

# Matroska has no DTS, so its times step to and fro. It need not state a frame rate either.
reordering_is_clean() {
    x265 1 "b-adapt=0:$1" in.mkv
    refs check in.mkv
    mkvpropedit in.mkv --edit track:1 --delete default-duration
    refs check in.mkv
    refs repair in.mkv out.mp4
    same "$(stamps out.mp4 | xargs)" "$(stamps in.mkv | xargs)"
}
check 'reordered pictures have no spoilt times' reordering_is_clean bframes=2
check 'nor have 16 B pictures in a row' reordering_is_clean bframes=16:b-pyramid=0:rc-lookahead=20

# A picture every two seconds, then 25 a second, and so again.
idle_camera() {
    stock -v error -f lavfi -i testsrc2=s=96x64:d=16 "$@" \
        -vf "select='not(mod(n,50))+gte(mod(n,200),175)'" \
        -fps_mode vfr -c:v libx265 -x265-params log-level=0:bframes=0 whole.mkv
    stock -v error -i whole.mkv -c copy in.ts
    refs check in.ts
    refs repair in.ts out.mkv >out
    fails grep 'jump\|step' out
    same "$(stamps out.mkv | xargs)" "$(stamps whole.mkv | xargs)"
}
check 'video that speeds up does not step back' idle_camera
check 'nor with audio' idle_camera -f lavfi -i sine=d=16:r=48000 -c:a mp2

# The capture begins ten seconds ahead of a key picture, and so of its first parameter sets.
late_first_key() {
    stock -v error -f lavfi -i testsrc2=s=96x64:d=14 -f lavfi -i sine=d=14 -c:v libx265 \
        -preset ultrafast \
        -x265-params log-level=0:keyint=300:scenecut=0:bframes=0 whole.ts
    tail -c +$((188 * 200 + 1)) whole.ts >in.ts
    checksums stock whole.ts | tail -n 50 >wanted
    for type in mp4 mkv ts; do
        refs repair --drop-damaged in.ts "out.$type"
        checksums stock "out.$type" -analyzeduration 20M | diff wanted -
        exits 1 refs repair in.ts "all.$type"
    done
}
check 'a capture that starts early in a long GOP' late_first_key

wrong_order() {
    x265 1 keyint=24:bframes=3 whole.mp4
    filter 'setts=ts=DTS-STARTDTS' whole.mp4 in.mp4
    exits 1 refs check in.mp4 >out
    has 'times that run against the order of the pictures' out
    refs repair in.mp4 out.mp4 >out
    has 'put the times in order' out
    in_order out.mp4 100
    same "$(stamps out.mp4 | xargs)" "$(stamps whole.mp4 | xargs)"
}
check 'times that run against the POCs are a finding, and are mended' wrong_order

wrong_keys() {
    x265 1 keyint=25 whole.mp4
    edit_bytes 's/ 73 74 73 73/ 66 72 65 65/' <whole.mp4 >in.mp4
    same "$(key_flags in.mp4)" 100
    exits 1 refs check in.mp4 >out
    has 'key flags on pictures that need references.*96 pictures' out
    refs repair in.mp4 out.mp4
    same "$(key_flags out.mp4)" 4
}
check 'so are key flags on pictures that need references' wrong_keys

right_keys() {
    recovery_point='nal 4e010601d080'
    describe 'idr 0 I' "$recovery_point" 'pic 1 P st=-1' "$recovery_point" 'pic 2 P st=-1' \
        'pic 3 I st=-1u'
    timed in.hevc flagged.mp4
    edit_bytes 's/ 73 74 73 73/ 66 72 65 65/' <flagged.mp4 >refresh.mp4
    same "$(key_flags refresh.mp4)" 4
    refs check refresh.mp4
    # Only the first of four key pictures stays in the list.
    x265 1 keyint=25 whole.mp4
    edit_bytes 's/\( 73 74 73 73\( 00\)\{7\}\) 04/\1 01/' <whole.mp4 >few.mp4
    fails cmp whole.mp4 few.mp4
    refs check few.mp4
}
check 'a flag on a recovery point is none, nor a key picture without one' right_keys

apple_tag() {
    x265 1 keyint=25:repeat-headers=1 in.ts
    stock -v error -i in.ts -c copy in.mkv
    for type in ts mkv; do
        refs repair "in.$type" "$type.mp4"
        same "$(tag_of "$type.mp4")" hvc1
        same "$(pictures stock "$type.mp4")" "$(pictures stock in.ts)"
        # The start of an SPS: only the header has one.
        same "$(od -An -v -tx1 "$type.mp4" | tr -d '\n' | grep -o ' 42 01 01 01 60' | grep -c .)" 1
    done
    x265 2 keyint=25:repeat-headers=1:sao=0 other.ts
    cat in.ts other.ts >both.ts
    refs repair both.ts both.mp4
    same "$(tag_of both.mp4)" hev1
    same "$(pictures stock both.mp4)" "$(pictures stock both.ts)"
}
check 'hvc1 where the parameter sets never change' apple_tag

unfinished() {
    x265 1 keyint=25 whole.mp4
    stock -v error -i whole.mp4 -c copy -f matroska - | cat >in.mkv
    edit_bytes 's/ 44 89 88/ ec 40 08/' <in.mkv >killed.mkv
    finishes killed.mkv 4
}

# finishes FILE SECONDS
finishes() {
    refs check "$1" >out
    has 'no duration or index' out
    refs repair "$1" out.mkv
    "$bin/ffprobe" -v error -show_entries format=duration -of csv=p=0 out.mkv >duration
    has "^$2\\." duration
    same "$(pictures stock out.mkv)" "$(pictures stock "$1")"
}
check 'a Matroska file without a duration is finished' unfinished

# reframed FILE CAUSE COUNT
reframed() {
    exits 1 refs check "$recordings/$1" >out
    has "$2" out
    fails grep 'incomplete\|drop' out
    refs repair "$recordings/$1" "out-$1"
    in_order "out-$1" "$3"
    checksums patched "out-$1" >shown
    fails grep '^\[hevc' decoder.log
}

hole() {
    exits 1 refs check "$recordings/hole.mkv" >out
    has 'at 0:00:01.341: a gap of 1.680 s' out
    refs repair "$recordings/hole.mkv" out.mkv >out
    fails grep clean out
    refs check --decode out.mkv
}

camera() {
    refs check "$recordings/camera.265" >out
    has '1 clean' out
    refs repair "$recordings/camera.265" out.265
    cmp "$recordings/camera.265" out.265
}

any_machine() {
    refs check --decode "$recordings/entry-points.h265"
    taskset -c "$(taskset -cp $$ | sed 's/.*[ ,-]//')" "${refs_bin:-$bin}/hevc-refs" \
        check --decode \
        "$recordings/entry-points.h265"
    exits 1 refs check --decode "$recordings/missed.ts" >out
    has 'broken picture data' out
}

other_container() {
    exits 2 refs repair --conceal "$recordings/a-law.mkv" out.mp4 2>log
    has 'A .mov or .mkv file can hold it. --drop-tracks' log
    refs repair --conceal "$recordings/a-law.mkv" out.mov
}

if [ -d "$recordings" ]; then
    check start-codes.mp4 reframed start-codes.mp4 'start codes in place of length fields' 50
    if ffmpeg_that reads-unofficial-flv; then
        check slices.flv reframed slices.flv 'slices lie in samples of their own' 100
    fi
    check hole.mkv hole
    if ffmpeg_that reads-hxvs; then
        check camera.265 camera
    fi
    check 'entry-points.h265 and missed.ts' any_machine
    check a-law.mkv other_container
else
    skip 'the recording cases' 'no SAMPLES'
fi
