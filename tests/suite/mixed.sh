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

# audio_of FILE: the size and checksum of each AAC frame, without its ADTS header.
audio_of() {
    stock -v fatal -i "$1" -map 0:a -c copy -bsf:a aac_adtstoasc -f framecrc - |
        awk -F ', *' '/^0,/ { print $5, $6 }'
}

fade_in() {
    audio_of "$mixed/fade-in.ts" >wanted
    [ -s wanted ]
    refs repair --conceal "$mixed/fade-in.ts" out.ts
    audio_of out.ts | diff wanted -
}
check 'fade-in.ts: a small first picture does not cost the audio' fade_in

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

# reframed FILE FINDING COUNT: the bare units give the right pictures, whatever the samples were.
reframed() {
    exits 1 refs check "$mixed/$1" >out
    has "$2" out
    only='hevc_mp4toannexb,filter_units'
    stock -v error -i "$mixed/$1" -c copy -bsf:v "$only=pass_types=32-34" -frames:v 1 sets.hevc
    stock -v error -i "$mixed/$1" -c copy -bsf:v "$only=remove_types=32-34" slices.hevc
    cat sets.hevc slices.hevc >bare.hevc
    checksums stock bare.hevc >wanted
    shows_wanted "$1" "$3" "${1##*.}" ts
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
    stock -v error -i "$mixed/end-of-sequence.hevc" -c copy -bsf:v 'setts=ts=N*3600' in.ts
    exits 1 refs check in.ts >out
    has 'an end of sequence inside the next picture' out
    refs repair in.ts out.ts
    checksums stock "$mixed/end-of-sequence.hevc" >wanted
    checksums unpatched out.ts | diff wanted -
}
check 'an end of sequence behind the delimiter is found and mended' late_end

# times_of FILE: the track and PTS of each packet, counted from the first picture's.
times_of() {
    "$bin/ffprobe" -v fatal -show_entries packet=stream_index,pts_time -of csv=p=0 "$1" |
        awk -F , 'NF > 1' | sort -s -t , -k 1,1n |
        awk -F , 'NR == 1 { first = $2 } { printf "%d %.4f\n", $1, $2 - first }'
}

# in_time FILE: its packets are at the times in the file wanted, but for rounding.
in_time() {
    times_of "$1" | paste wanted - |
        awk '$1 != $3 || $2 - $4 > 0.002 || $4 - $2 > 0.002 { print; late = 1 }
             END { exit late || !NR }'
}

# keeps_gap FILE STATUS
keeps_gap() {
    times_of "$mixed/$1" >wanted
    for type in mkv mp4; do
        exits "$2" refs repair "$mixed/$1" "out.$type" >out
        fails grep jump out
        in_time "out.$type"
    done
}
check 'sound-gap.ts: the gap of one track stays' keeps_gap sound-gap.ts 0
check 'video-gap.ts: the same, where the gap is a loss' keeps_gap video-gap.ts 1

# decoded_audio FILE: how many frames of audio decode. The errors go to the file log.
decoded_audio() {
    stock -v error -i "$1" -map 0:a -f framecrc - 2>log | grep -c '^0,'
}

lossy_audio() {
    usable=$(decoded_audio "$mixed/lossy-sound.ts")
    refs repair --conceal "$mixed/lossy-sound.ts" out.ts >out
    fails grep Warning out
    same "$(decoded_audio out.ts)" "$usable"
    for type in mp4 mkv; do
        refs repair --conceal "$mixed/lossy-sound.ts" "out.$type" >out
        has 'not kept: broken sound at .* of track 1' out
        [ "$(decoded_audio "out.$type")" -ge "$usable" ]
        fails grep aac log
    done
}
check 'lossy-sound.ts: only the broken audio is left out' lossy_audio

duplicate_packet() {
    split -a 4 -b 188 "$mixed/duplicate-packet.ts" ts_packet
    md5sum ts_packet* | awk '$1 != last { print $2 } { last = $1 }' | xargs cat >once.ts
    same "$(($(size_of "$mixed/duplicate-packet.ts") - $(size_of once.ts)))" 188
    refs check --decode "$mixed/duplicate-packet.ts" >out
    has 'sent twice.* no finding' out
    checksums stock once.ts >wanted
    shows_wanted duplicate-packet.ts 32 ts mkv
}
check 'duplicate-packet.ts: a repeated transport packet is no damage' duplicate_packet

bad_time() {
    exits 1 refs check "$mixed/bad-time.ts" >out
    has 'spoilt timestamps at .*: 1 picture' out
    # At ten pictures a second, it belongs between 6.2 and 6.4 seconds.
    times_of "$mixed/bad-time.ts" | awk '$2 > 100 { $2 = 6.3 } { print }' >wanted
    for type in ts mkv mp4; do
        refs repair "$mixed/bad-time.ts" "out.$type" >out
        has 'put the spoilt timestamps in line' out
        in_time "out.$type"
    done
}
check 'bad-time.ts: only the spoilt time changes' bad_time

burst_over_key() {
    exits 1 refs check "$mixed/burst-over-key.mkv" >out
    fails grep 'run against\|spoilt' out
    times_of "$mixed/burst-over-key.mkv" >wanted
    exits 1 refs repair "$mixed/burst-over-key.mkv" out.mp4
    in_time out.mp4
    for option in --conceal --drop-damaged; do
        refs repair --overwrite "$option" "$mixed/burst-over-key.mkv" out.mkv
        same "$(stamps out.mkv | sed -n 10p)" 0.480000
    done
}
check 'burst-over-key.mkv: no picture moves across a lost key picture' burst_over_key

# It has 25 pictures a second, and one of them is lost.
few_times() {
    refs repair --conceal "$mixed/few-times.vob" out.mkv
    same "$(stamps out.mkv | sort -n | xargs)" "$(seq -f %f 0 0.04 3 |
        sed "$(stamps out.mkv | grep -c .)q" | xargs)"
}
check 'few-times.vob: each picture gets its own time' few_times
