# shellcheck shell=sh disable=SC2154
# hevc-refs on the files in which two ordinary traits meet. Their README says how each was built.
# builds: unpatched

if [ ! -d "$mixed" ]; then
    skip 'the mixed cases' 'no SAMPLES'
    return
fi

two_layers() {
    refs check --decode "$mixed/two-layers.hevc" >out
    has '1 layer that this FFmpeg does not decode went unchecked' out
    has '1 clean' out
    refs repair --decode "$mixed/two-layers.hevc" out.hevc
    cmp "$mixed/two-layers.hevc" out.hevc
}
check 'two-layers.hevc: a layer that FFmpeg cannot decode is no finding' two_layers

# sound_of FILE: the size and checksum of each AAC frame, without its ADTS header.
sound_of() {
    stock -v fatal -i "$1" -map 0:a -c copy -bsf:a aac_adtstoasc -f framecrc - |
        awk -F ', *' '/^0,/ { print $5, $6 }'
}

fade_in() {
    sound_of "$mixed/fade-in.ts" >wanted
    [ -s wanted ]
    refs repair --conceal "$mixed/fade-in.ts" out.ts
    sound_of out.ts | diff wanted -
}
check 'fade-in.ts: a small first picture does not cost the sound' fade_in

# keeps_pictures FILE COUNT EXTENSION...: both FFmpegs show of each copy what they show of the
# file. Played twice, a copy shows it twice.
keeps_pictures() {
    checksums stock "$mixed/$1" >wanted
    shows_wanted "$@"
}

# The same for the pictures in the file wanted.
shows_wanted() {
    original=$mixed/$1 count=$2
    shift 2
    same "$(grep -c . wanted)" "$count"
    for type do
        refs repair "$original" "out.$type"
        for player in stock unpatched; do
            checksums "$player" "out.$type" | diff wanted -
        done
        play_twice unpatched "out.$type" >twice
        cat wanted wanted | diff - twice
    done
}
check 'sets-once.hevc: each key picture gets the sets in force' \
    keeps_pictures sets-once.hevc 100 ts mkv mp4
check 'end-of-sequence.hevc: the end stays ahead of the delimiter' \
    keeps_pictures end-of-sequence.hevc 124 ts mkv mp4
check 'two-entries.mp4: the first sets come back when it is played again' \
    keeps_pictures two-entries.mp4 60 ts mkv mov

# FFmpeg itself loses count of the sample entries where an edit skips samples.
hidden_entry() {
    checksums stock "$mixed/hidden-entry.mp4" -ignore_editlist 1 | sed 21,40d >wanted
    shows_wanted hidden-entry.mp4 40 ts mkv mov hevc
}
check 'hidden-entry.mp4: new sets outlive the hidden pictures' hidden_entry

# reframed FILE FINDING COUNT: libde265 gets the bare units, whatever the samples were.
reframed() {
    exits 1 refs check "$mixed/$1" >out
    has "$2" out
    refs repair "$mixed/$1" "out.${1##*.}"
    plays "$(pictures libde265 "$mixed/$1")" "out.${1##*.}" stock unpatched
    same "$(checksums unpatched "out.${1##*.}" | grep -c .)" "$3"
}

two_in_one() {
    reframed two-in-one.mkv 'pictures that share a sample at 0:00:01.200' 100
    same "$(stamps out.mkv | xargs)" "$(seq -f %f 0 0.04 3.97 | xargs)"
}
check 'two-in-one.mkv: each picture gets a sample' two_in_one

slice_times() {
    reframed slice-times.mp4 'slices lie in samples of their own' 20
    same "$(stamps out.mp4 | xargs)" "$(seq -f %f 0 0.12 2.3 | xargs)"
}
check 'slice-times.mp4: slices with times of their own are put together' slice_times

# A plain copy by ffmpeg has the fault.
late_end() {
    stock -v error -i "$mixed/end-of-sequence.hevc" -c copy -bsf:v 'setts=ts=N*48000' in.ts
    exits 1 refs check in.ts >out
    has 'an end of sequence inside the next picture' out
    refs repair in.ts out.ts
    checksums stock "$mixed/end-of-sequence.hevc" >wanted
    checksums unpatched out.ts | diff wanted -
}
check 'an end of sequence behind the delimiter is found and mended' late_end
