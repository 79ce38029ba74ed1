# shellcheck shell=sh disable=SC2154
# A repair accounts for all that is not video, and repairs a whole archive in one run.
# builds: unpatched

lossy_recording() {
    with_audio keyint=25:bframes=0 whole.mp4
    stock -v error -i whole.mp4 -c copy -bsf:v 'noise=drop=eq(n\,10)' "$@"
}

# Only the first of two programs is appended to itself, and so restarts.
one_program_restarts() {
    lossy_recording first.ts
    stock -v error -stream_loop 1 -i whole.mp4 -c copy -output_ts_offset 500 -mpegts_service_id 2 \
        -mpegts_start_pid 0x200 -mpegts_pmt_start_pid 0x1001 second.ts
    stock -v error -i first.ts -i second.ts -map 0 -map 1 -c copy -program st=0:st=1 \
        -program st=2:st=3 \
        -streamid 2:0x200 -streamid 3:0x201 tables.ts
    cat first.ts first.ts >twice.ts
    transport_lines twice.ts | grep '^ 47 .1 ' >first.lines
    transport_lines second.ts | grep '^ 47 .2 ' >second.lines
    { transport_lines tables.ts | head -n 4; paste -d '\n' first.lines second.lines; } |
        unhex >in.ts

    refs repair --conceal in.ts out.ts >report
    has 'a jump of the timestamps at 0:00:04\.0[0-9]*, 4\.0[0-9]* s back' report
    transport_lines out.ts | grep '^ 47 .2 ' | cmp second.lines -
    for track in 0 1; do
        stock_probe -select_streams "$track" -show_entries packet=dts_time out.ts |
            awk -F , 'NR > 1 && ($1 <= last || $1 > last + 0.2) { wrong++ } { last = $1 }
                      END { exit !NR || wrong }'
    done
    refs repair --conceal in.ts out.mkv
    same "$(stock_probe -show_entries stream=start_time out.mkv | cut -c 1-3 |
        xargs)" '0.0 0.0 0.0 0.0'
}
check 'a restart moves one program alone, and each starts at 0 elsewhere' one_program_restarts

with_parity_bytes() {
    lossy_recording plain.ts
    transport_lines plain.ts | sed 's/$/ 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f 10/' |
        unhex >in.ts
    refs repair --conceal in.ts out.ts
    for file in in out; do
        od -An -v -tx1 -w204 "$file.ts" | grep -v '^ 47 .1 00' >"$file.lines"
    done
    cmp in.lines out.lines
    same "$(checksums stock out.ts | grep -c .)" 100
}
check 'packets of 204 bytes' with_parity_bytes

time_lapse() {
    for tools in bframes=3 keyint=1; do
        stock -v error -f lavfi -i testsrc2=s=96x64:r=1/30:d=900 -c:v libx265 \
            -x265-params "log-level=0:$tools" in.ts
        refs check in.ts
        refs repair --overwrite in.ts out.mkv
        same "$(stamps out.mkv | sort -n | tail -n 1)" 870.000000
    done
}
check 'a time-lapse is clean, and keeps its times' time_lapse

disabled_track() {
    lossy_recording -map 0 -map 0:a -aspect 3:1 -disposition:a:0 0 -disposition:a:1 default in.mp4
    refs repair --conceal in.mp4 out.ts >report
    has 'not kept: that track 1 (audio, aac) is disabled' report
    has "not kept: track 0 (video, hevc)'s sample aspect ratio, 2.000" report
    refs repair --conceal --strict in.mp4 out.mp4
}
check 'a disabled track and an aspect ratio are kept or named' disabled_track

strict() {
    lossy_recording -metadata title=Gate in.mp4
    refs repair --strict --drop-damaged in.mp4 out.mkv
    exits 2 refs repair --strict --conceal in.mp4 out.ts 2>log
    has 'title=Gate (--strict)' log
    exits 2 refs repair --strict --conceal --drop-tracks in.mp4 out.hevc 2>log
    has 'track 1 (audio, aac) (--strict)' log
    { cat in.mp4; printf '\1%.0s' $(seq 100); } >trailer.mp4
    exits 2 refs repair --strict --conceal trailer.mp4 out.mp4 2>log
    has '100 unread bytes' log
    same "$(find . -name 'out.*' -o -name '.hevc-refs*')" ./out.mkv
}
check '--strict writes nothing that lacks more than damaged pictures' strict

json() {
    lossy_recording in.mp4
    refs repair --json --conceal --drop-tracks in.mp4 out.hevc >told
    same "$(jq -c '[.status, .changes[0].stand_ins, .not_kept[0], .tracks[1].length_out]' told)" \
         '[0,1,"track 1 (audio, aac)",null]'
    refs repair --json --conceal in.mp4 out.mkv >told
    same "$(jq -c '[.tracks[] | .length_in, .length_out | . * 5 | round]' told)" '[20,20,20,20]'
    exits 2 refs repair --json in.mp4 out.mkv >told
    same "$(jq -c '[.status, .out, .reason]' told)" \
        '[2,null,"out.mkv exists; --overwrite replaces it"]'
}
check 'repair --json' json

folder() {
    mkdir -p in/a/b in/healthy
    lossy_recording in/a/b/lossy.mkv
    lossy_recording 'in/lossy one.ts'
    cp whole.mp4 in/healthy/
    echo words >in/notes.txt
    head -c 3000 whole.mp4 >in/a/cut.mp4
    touch -d '2020-02-02 12:00' in/a/b/lossy.mkv
    exits 2 refs repair --conceal in out >told 2>log
    has 'in/a/cut.mp4: cannot read' log
    has '^Files: 2 repaired, 0 still with findings, 1 failed, 1 clean, .* 1 skipped' told
    same "$(find out | sort | paste -s -d ' ' -)" \
        'out out/a out/a/b out/a/b/lossy.mkv out/lossy one.ts'
    same "$(date -r out/a/b/lossy.mkv +%F)" 2020-02-02
    refs check out

    rm in/a/cut.mp4 'out/lossy one.ts'
    refs repair --conceal --json in/ out >told
    same "$(jq -c 'select(.type == "total") | [.repaired, .done_before]' told)" '[1,1]'
    touch in/a/b/lossy.mkv
    exits 2 refs repair --conceal in out
    exits 1 refs repair in other
    exits 2 refs repair in in/out
    [ ! -e in/out ]
}
check 'a folder, and the same again' folder

cases=$samples/../archive-cases
if [ ! -d "$cases" ]; then
    skip 'the archive cases' 'no SAMPLES'
    return
fi

# repaired_in_place FILE: as it is, and with transport packets lost at random.
repaired_in_place() {
    seed_with "$(size_of "$1")"
    type=${1##*.}
    size=$([ "$type" = ts ] && echo 188 || echo 192)
    cp "$1" "in.$type"
    for _ in healthy damaged; do
        status=0
        refs repair --overwrite --conceal --drop-damaged "in.$type" "out.$type" >report 2>log ||
            status=$?
        grep -q 'no intact picture' log || {
            [ "$status" -le 1 ] || { cat log; false; }
            fails grep 'not kept: track' report
            grep -q 'unread\|jump\|sent twice' report || keeps_other_packets "in.$type" "out.$type"
            checksums stock "out.$type" | grep -q 0x
            mkvmerge -q -o out.mkv "out.$type" || same "$?" 1
        }
        count=$(($(size_of "in.$type") / size))
        spoil "in.$type" $((size * (count / 3 + $(draw $((count / 2)))))) $((size * 7)) </dev/null
    done
}
find "$samples/.." -name '*.ts' -o -name '*.m2ts' | sort >"$tmp/streams"
while read -r file; do
    check "${file##*/} keeps all that is not video" repaired_in_place "$file"
done <"$tmp/streams"

lost_fragment() {
    exits 1 refs check "$cases/fragment-zeroed.mp4" >told
    has 'an unreadable part of the file at 0:00:01' told
    fails grep ' 0 pictures' told
    refs repair "$cases/fragment-zeroed.mp4" out.mkv
    same "$(checksums stock out.mkv | grep -c .)" 175
}
check fragment-zeroed.mp4 lost_fragment

fits_only_transport() {
    for type in mp4 mkv; do
        exits 2 refs repair "$cases/$1" "out.$type" 2>log
        has 'whose format changes. A .ts file can hold it' log
        refs repair --drop-tracks "$cases/$1" "out.$type"
    done
    refs repair "$cases/$1" out.ts
}
for name in aac-switch.ts pmt-aac-then-ac3.ts; do
    check "$name" fits_only_transport "$name"
done

# keeps_audio FILE TYPE
keeps_audio() {
    refs repair --conceal "$cases/$1" "out.$2"
    keeps_track "$cases/$1" "out.$2" a:0
}
check truehd.mkv keeps_audio truehd.mkv mkv
check aac.avi keeps_audio aac.avi avi
check variable-rate.mkv keeps_audio variable-rate.mkv mp4

whole_frames() {
    refs repair --conceal "$cases/eac3.ts" out.mkv
    same "$(stock_probe -select_streams a -show_entries packet=size out.mkv | sort -u)" 4608
}
check eac3.ts whole_frames

keeps_chapters() {
    refs repair --conceal "$cases/long-chapters.mp4" out.mp4
    same "$(chapters out.mp4 | xargs)" '0.000000,One 100.000000,Two 110.000000,Three'
}
check long-chapters.mp4 keeps_chapters

# names FILE TYPE WORDS
names() {
    refs repair --conceal "$cases/$1" "out.$2" >report
    has "not kept: .*$3" report
    [ "$(grep -c _statistics_ report)" -le 1 ]
    exits 2 refs repair --conceal --strict "$cases/$1" "strict.$2"
}
check late-chapter.mkv names late-chapter.mkv mp4 'start, which moves from 2.000 to 0.000'
check colour.mp4 names colour.mp4 ts arib-std-b67

# is_copied FILE TYPE [OUTPUT OPTION]...
is_copied() {
    healthy=$1 copy=out.$2
    shift 2
    refs check "$healthy"
    refs repair "$healthy" "$copy"
    same "$(pictures unpatched "$copy" "$@")" "$(pictures unpatched "$healthy" "$@")"
}
check stills.ts is_copied "$cases/stills.ts" mkv
check final-end.hevc is_copied "$cases/final-end.hevc" ts
# shellcheck disable=SC2046 # the options or none
check stereo_spatial.mp4 is_copied "$samples/field/stereo_spatial.mp4" ts \
    $(! ffmpeg_that decodes-second-view || echo -map 0:v:view:all)

advice_names_tracks() {
    exits 1 refs check "$cases/phone.mov" >told
    has 'leaves out track 2 (data, mebx), track 3 (data, mebx), track 4' told
    # shellcheck disable=SC2046 # the options
    refs repair $(advised_options told) "$cases/phone.mov" out.mov
}
check phone.mov advice_names_tracks
