# shellcheck shell=sh disable=SC2154,SC2034
# hevc-refs.

folder() {
    mkdir -p 'tapes/deep/.hidden'
    in_file plain tapes/clean.mp4
    in_file highest-poc tapes/deep/ambiguous.mkv
    join_in_file tapes/deep/.hidden/joined.ts
    in_file loss tapes/lossy.mov
    stock -v error -f lavfi -i testsrc2=s=64x64:d=0.2 -c:v libx264 tapes/h264.mp4
    echo notes >tapes/notes.txt
    mkfifo tapes/pipe.mp4
    ln -s .. tapes/deep/loop

    exits 1 refs check tapes >out 2>log
    same "$(cat log)" ''
    has '^tapes/deep/ambiguous.mkv$' out
    has 'ambiguous references at 0:00:10.360: 1 picture may show parts of an older one' out
    has 'an older one. repair mends this' out
    has '2 joins at 0:00:00.240, 0:00:00.440: 3 pictures would be garbled' out
    has '1 loss at 0:00:00.120: 23 pictures would be grey.* --conceal .* --drop-damaged' out
    same "$(tail -n 1 out)" \
        "$(printf %s 'Files: 1 clean, 3 with findings, 0 unreadable, 3 skipped (no HEVC). ' \
            'Slice data was not read; see --decode.')"
    refs check tapes/clean.mp4 tapes/h264.mp4

    head -c 3000 tapes/clean.mp4 >tapes/cut.mp4
    exits 2 refs check tapes missing >out
    has '3 with findings, 2 unreadable' out
    exits 2 refs check --json tapes >out
    same "$(jq -r 'select(.type != "summary" and .type != "entry") | "\(.type) \(.file)"' out |
        sort -u | xargs)" \
         'damage tapes/lossy.mov error tapes/cut.mp4 join tapes/deep/.hidden/joined.ts total null'
}
check 'check: a folder, its total and the exit status' folder

unreadable_tracks() {
    generate highest-poc
    filter "$stamp" in.hevc whole.mp4 -movflags faststart
    head -c "$(($(wc -c <whole.mp4) / 2))" whole.mp4 >half.mp4
    filter null whole.mp4 secret.mp4 -encryption_scheme cenc-aes-ctr \
        -encryption_key 00112233445566778899aabbccddeeff \
        -encryption_kid 00112233445566778899aabbccddeeff
    echo text >text.hevc
    for file in half.mp4 secret.mp4 text.hevc; do
        exits 2 refs check "$file" >out
        has 'could not be read' out
    done
    exits 2 refs repair secret.mp4 out.mp4
    [ ! -e out.mp4 ]
}
check 'a cut, encrypted or empty track is never called clean' unreadable_tracks

odd_names() {
    in_file highest-poc source.mp4
    newline='
'
    for name in 'a b' "it's \"x\"" 'pipe:1' 'concat:a|b' 'frame%03d' "two${newline}lines" \
        -i --json '*[a]?' \
                'запись 録画' "$(printf 'latin\351')" 'back\slash'; do
        mkdir 'my %d: folder'
        cp source.mp4 "./$name.mp4"
        exits 1 refs check --json -- "$name.mp4" >out
        [ "$name" = "$(printf 'latin\351')" ] || same "$(jq -rs '.[0].file' out)" "$name.mp4"
        jq -e . out >/dev/null
        refs repair "$name.mp4" "my %d: folder/$name.mkv"
        refs check 'my %d: folder' >out
        has '1 clean, 0 with' out
        [ -f "my %d: folder/$name.mkv" ]
        rm -r -- "$name.mp4" 'my %d: folder'
    done
}
check 'file names are data' odd_names

# repairs NAME EXTENSION MESSAGE [OPTION]...
repairs() {
    grep -v '^pps' "$streams/$1.txt" >description
    generate description
    wanted_sum=$(hevcgen intact description | sum)
    extension=$2 message=$3
    shift 3
    filter "$stamp" in.hevc "copy.$extension"
    refs repair "$@" "copy.$extension" "out.$extension" >out
    has "$message" out
    plays "$wanted_sum" "out.$extension" stock
}
check 'repair: flags where they are enough' repairs highest-poc mp4 \
    '^Track 0: made 1 reference unambiguous'
check 'repair: a wider LSB in place of an extra PPS' repairs reorder ts 'widened'
check 'repair: a wider LSB where no flag can help' repairs inexpressible mkv 'widened'
check 'repair: joins' repairs join hevc 'mended 2 joins, dropped 3 pictures'
check 'repair: --drop-damaged' repairs loss mkv 'dropped 23 pictures' --drop-damaged
check 'repair: a clean input is copied' repairs plain mov 'The input is clean'

# Picture 3 arrives after the CRA picture, whose set does not name it.
own_words() {
    describe 'set reorder=2' 'idr 0 I' 'pic 1..2 P st=-1' 'cra 4 I st=-2u' 'pic 3 I st=-1u' \
        'pic 5 I st=-1u'
    refs repair in.hevc late.hevc >out
    has '^Track 0: kept the references around 1 late picture\.$' out
    generate join
    refs repair in.hevc joined.hevc >out
    has 'changed the POC of 5 pictures, took absent references out of 2 pictures' out
}
check 'repair: each change is told by what it was' own_words

findings_remain() {
    generate loss
    exits 1 refs repair in.hevc out.hevc >out
    has '23 pictures would be grey' out
    cmp in.hevc out.hevc
    describe skip 'idr 0 I' start 'pic 1..5 P st=-1' skip 'idr 0 I'
    exits 2 refs repair --drop-damaged in.hevc nothing.hevc
    [ ! -e nothing.hevc ]
}
check 'repair: exit status 1 if findings remain, 2 if no picture would' findings_remain

# By Debian's ffprobe, less what a muxer writes afresh.
inventory() {
    "${STOCK_FFMPEG:-/usr/bin/ffmpeg}" -nostdin -v error -i "$1" -map 0 -map -0:V -map -0:d? \
        -c copy -f framecrc - | grep -v '^#[se]'
    "$(dirname "${STOCK_FFMPEG:-/usr/bin/ffmpeg}")/ffprobe" -v error -of flat -show_entries \
        chapter=start_time,end_time:chapter_tags:stream=codec_name,codec_tag_string \
        -show_entries stream_tags:stream_disposition:stream_side_data:format_tags "$1" |
        grep -iv 'encoder=\|vendor_id\|duration=' | sort
}

keeps_everything() {
    in_file highest-poc video.mp4
    printf '1\n00:00:00,000 --> 00:00:01,000\nhello\n' >text.srt
    printf '%s\n' ';FFMETADATA1' title=Harbour '[CHAPTER]' TIMEBASE=1/1 START=0 END=2 \
        title=One >tags
    stock -v error -f lavfi -i testsrc2=s=64x64 -frames:v 1 cover.jpg
    set -- -v error -i video.mp4 -f lavfi -i sine=d=3 -i text.srt -i tags -map_metadata 3 \
        -map_chapters 3 \
        -c:a aac -metadata:s:a language=fin -metadata creation_time=2020-01-02T03:04:05.000000Z
    stock -i cover.jpg "$@" -map_metadata 4 -map_chapters 4 -map 1 -map 2 -map 3 -map 0 -c:v copy \
        -c:s mov_text \
        -tag:v:0 hvc1 -disposition:v:1 attached_pic -metadata:s:v:0 rotate=90 cover.mp4
    stock "$@" -map 0 -map 1 -c:v copy -timecode 01:02:03:04 -metadata camera=north \
        -movflags use_metadata_tags tagged.mov
    stock "$@" -map 0 -map 1 -map 2 -c:v copy -attach tags -metadata:s:t mimetype=text/plain \
        attached.mkv
    for file in cover.mp4 tagged.mov attached.mkv; do
        refs repair "$file" "out-$file" >out
        fails grep Warning out
        inventory "$file" >before
        has 'tags.title="Harbour"' before
        inventory "out-$file" | diff before -
        checksums patched "$file" -noautorotate >wanted
        checksums stock "out-$file" -noautorotate | diff wanted -
    done

    exits 2 refs repair attached.mkv out.mp4 2>log
    has 'cannot write this mp4 file' log
    has 'track 2 (subtitle, ass)' log
    refs repair tagged.mov out.mkv
    stock -v error -i tagged.mov -map 0:v -map 0:a -c copy plain.mkv
    refs repair plain.mkv out.ts >out
    has 'Warning: not kept: 1 chapter$' out
    has "Warning: not kept: the file's tag title=Harbour" out
}
check 'repair keeps all else, or says what the container cannot hold' keeps_everything

never_overwrites() {
    generate highest-poc
    cp in.hevc original
    ln -s in.hevc link.hevc
    echo mine >out.hevc
    for target in in.hevc link.hevc; do
        exits 2 refs repair --overwrite in.hevc "$target"
    done
    exits 2 refs repair in.hevc out.hevc
    same "$(cat out.hevc)" mine
    refs repair --overwrite in.hevc out.hevc
    cmp out.hevc repaired.hevc
    cmp in.hevc original
}
check 'repair never overwrites IN, nor OUT unless told to' never_overwrites

# A file size limit stands in for a full disk: in a remux, a copy of the bytes, and the report.
full_disk() {
    in_file highest-poc in.mp4
    refs repair in.mp4 clean.mp4
    mkdir to
    for file in in.mp4 clean.mp4; do
        (ulimit -f 200 && exits 2 refs repair "$file" to/out.mp4 2>log)
        has 'cannot write' log
        same "$(ls -A to)" ''
    done
    (ulimit -f 0 && exits 2 refs check in.mp4 >/dev/null)
    [ ! -w /dev/full ] || exits 2 refs check clean.mp4 >/dev/full
    generate loss
    [ ! -w /dev/full ] || exits 2 refs repair in.hevc to/out.hevc >/dev/full
    same "$(ls -A to)" ''
}
check 'a full disk leaves no partial OUT, and no verdict' full_disk

interrupt() {
    generate highest-poc
    for _ in $(seq 100); do cat in.hevc; done >long.hevc
    mkdir to
    # A shell starts its background jobs with SIGQUIT ignored.
    env --default-signal "${refs_bin:-$bin}/hevc-refs" repair long.hevc to/out.mkv &
    until [ -s "$(echo to/.hevc-refs.*)" ]; do
        kill -0 $!
    done
    kill -"$1" $!
    exits 2 wait $!
    same "$(ls -A to)" ''
}
check 'nor does an interrupt' interrupt TERM
check 'nor does SIGQUIT' interrupt QUIT

mode_of() {
    find "$1" -printf %m
}

private_files() {
    umask 022
    generate highest-poc
    chmod 600 in.hevc
    refs repair in.hevc private.mp4
    same "$(mode_of private.mp4)" 600
    chmod 644 in.hevc
    refs repair in.hevc open.mp4
    same "$(mode_of open.mp4)" 644
    refs repair --overwrite in.hevc private.mp4
    same "$(mode_of private.mp4)" 600
}
check 'OUT is no more open than IN, or than the OUT that it replaces' private_files

control_characters() {
    generate loss
    cp in.hevc "$(printf 'a\302\23331m.hevc')"
    exits 1 refs check a*.hevc >out
    has '^a?*31m.hevc$' out
}
check 'a C1 control character in a name does not reach the terminal' control_characters

playlist() {
    printf '%s\n' '#EXTM3U' '#EXT-X-TARGETDURATION:600' '#EXT-X-MEDIA-SEQUENCE:0' '#EXTINF:600,' \
        a.ts >live.m3u8
    timeout 100 "${refs_bin:-$bin}/hevc-refs" check live.m3u8 >out
    has '1 skipped' out
}
check 'a live playlist is skipped' playlist

missing_parts() {
    in_file plain whole.mp4
    edit_bytes 's/ 6d 6f 6f 76/ 78 78 78 78/' <whole.mp4 >in.mp4
    exits 2 refs check in.mp4 >out
    has 'no moov box.*untrunc' out
    for set in 32:VPS 33:SPS 34:PPS; do
        filter "filter_units=remove_types=${set%:*}" in.hevc lacking.hevc
        exits 2 refs check lacking.hevc >out
        has "has no ${set#*:}" out
    done
    (export TMPDIR="$PWD/none" && exits 2 refs check whole.mp4 2>log)
    has 'Set TMPDIR' log
}
check 'a message names what is missing' missing_parts

nothing_decoded() {
    with_audio keyint=25 in.mp4
    for type in ts mkv mov; do
        stock -v error -i in.mp4 -c copy "in.$type"
    done
    refs check --json in.* >out
    same "$(jq -r 'select(.type == "total") | "\(.clean) \(.pictures_decoded)"' out)" '4 0'
    refs check --json --decode in.mp4 >out
    same "$(jq 'select(.type == "total").pictures_decoded' out)" 100
    stock -v error -i video.mp4 -c copy in.ts
    spoil in.ts $((188 * 200)) $((188 * 3)) </dev/null
    exits 1 refs check in.ts >out
    has 'Only pictures in doubt were decoded' out
}
check 'a healthy file decodes nothing' nothing_decoded

screen_content() {
    describe 'set scc=1 range=1' 'idr 0 I' 'pic 1..3 P st=-1'
    refs check in.hevc
    exits 2 refs check --decode in.hevc
}
check 'screen content is unreadable only under --decode' screen_content

progress() {
    generate plain
    script -qec "'${refs_bin:-$bin}/hevc-refs' check in.hevc" /dev/null >out
    has '\[ *\] *0% *1: in.hevc' out
}
if command -v script >/dev/null; then
    check 'progress on a terminal' progress
else
    skip 'progress on a terminal' 'no script command'
fi

usage() {
    refs --help >out
    [ "$(wc -l <out)" -le 24 ]
    same "$(awk 'length > 80' out)" ''
    grep -o -- '--[a-z][a-z-]*' out | while read -r option; do
        sed 's/\\//g' "$root/command/hevc-refs.1" | grep -q -- "$option"
        grep -q -- "$option" "$root/docs/hevc-refs.md"
    done
    refs --version >out
    has "^hevc-refs [0-9][0-9.]*, FFmpeg $(patched -version | awk 'NR == 1 { print $3 }')\$" out
    exits 2 refs
    exits 2 refs check
    exits 2 refs check --overwrite .
    exits 2 refs repair in.mp4
}
check '--help fits one screen, and the manual page has its options' usage

# From the samples' README.
verdict_of() {
    case $1 in
        */join.*)                                    echo 'joins at' ;;
        */loss.hevc|*/lost-long-term.hevc)           echo 'would be grey' ;;
        */test-137.ts)                               echo 'incomplete start' ;;
        */conforming-*|*/bla-*)                      echo 'some decoders misread' ;;
        */one-length-key.*|*.dav|*/field/*|*/hevc-conformance/*) echo '1 clean' ;;
        *)                                           echo ' ambiguous references' ;;
    esac
}

sample() {
    name=${1##*/} verdict=$(verdict_of "$1")
    exits "$([ "$verdict" = '1 clean' ] && echo 0 || echo 1)" refs check "$1" >out
    has "$verdict" out

    output=out-$(echo "$name" | sed 's/dav$/mkv/')
    refs repair --drop-damaged "$1" "$output" >out
    if [ "$name" = two-tracks.mp4 ]; then
        stock -v error -i "$output" -map 0:1 -c copy second.mp4
        output=second.mp4
    fi
    if [ -f "${1%/*}/expected/$name.txt" ]; then
        checksums stock "$output" | diff "${1%/*}/expected/$name.txt" -
    elif [ -f "${1%/*}/decoded.md5" ]; then
        wanted_sum=$(sed -n "s/  ${name%.hevc}.yuv\$//p" "${1%/*}/decoded.md5")
        plays "$wanted_sum" "$output" stock
    fi
    fails grep Warning out
    [ "$verdict" != '1 clean' ] || [ "$name" = recorder.dav ] || cmp "$1" "$output"
}

same_timing() {
    refs repair "$1" "out.$2"
    for file in "$1" "out.$2"; do
        "$bin/ffprobe" -v error -show_entries packet=stream_index,pts_time -of csv=p=0 "$file" |
            awk -F , 'NR == 1 { first = $2 } NF > 1 { printf "%d %.3f\n", $1, $2 - first }' |
            sort >"times-${file##*/}"
    done
    diff "times-${1##*/}" "times-out.$2"
}

if [ -d "$samples/damage-cases" ]; then
    for file in "$samples"/*/*.*; do
        case $file in *.md5) continue ;; esac
        check "${file##*/}" sample "$file"
    done
    check 'recorder.dav keeps its timing' same_timing "$samples/damage-cases/recorder.dav" mkv
    check 'so does a file whose DTS are late' same_timing \
        "$samples/field/water_180_mvhevc_5frames.mov" mp4
else
    skip 'the verdicts on the samples' 'no SAMPLES'
fi
