# shellcheck shell=sh disable=SC2154
# The proof of hevc-refs repair stands alone. Each test builds the command with one fault put back,
# and the proof must then refuse the copy.

# spoilt FILE SED-SCRIPT: builds ./hevc-refs with that change to a file of command/.
spoilt() {
    mkdir project
    cp -pR "$root/command" project/
    cp -pR "$bin/command" .
    for shared in ffbuild src libavcodec libavformat libavutil libswresample; do
        ln -s "$bin/$shared" .
    done
    sed "$2" "$root/command/$1" >"project/command/$1"
    fails cmp -s "$root/command/$1" "project/command/$1"
    make -s -f project/command/Makefile 2>make.log || { cat make.log; return 1; }
}

# refuses CAUSE IN OUT [OPTION]...: where the true command succeeds.
refuses() {
    cause=$1
    shift
    repaired=0
    refs repair "$@" >report || repaired=$?
    [ "$repaired" -le 1 ]
    rm "$2"
    exits 2 ./hevc-refs repair "$@" 2>log
    has "fails its proof.*$cause" log
    [ ! -e "$2" ]
}

# The slice data of a picture is changed on its way out, which only a decoder can see.
other_pixels() {
    x265 1 keyint=25 in.mp4
    spoilt write/output.c \
        's/^    stamps_complete(.*/& if (number == 30) pkt->data[pkt->size - 9] ^= 4;/'
    refuses 'other pixels' in.mp4 out.mkv --decode
}
check 'a picture with other pixels' other_pixels

late_audio() {
    with_audio keyint=25 in.mp4
    spoilt write/output.c \
        's/^    stamps_complete(.*/& if (!is_video(from)) shift_packet(pkt, 4410);/'
    refuses 'would move by up to 0.10' in.mp4 out.mkv
}
check 'audio that is late throughout' late_audio

missing_picture() {
    x265 1 keyint=25 in.mp4
    spoilt write/output.c 's/if (ends_subtitles(from, pkt))/if (number == 99)/'
    refuses 'more pictures are missing' in.mp4 out.mkv
}
check 'a picture that is left out without a word' missing_picture

other_bytes() {
    with_audio keyint=25:bframes=0 whole.ts
    stock -v error -i whole.ts -c copy -bsf:v 'noise=drop=eq(n\,10)' in.ts
    spoilt write/ts_writer.c \
        's/^        if (w->clock)$/if (pid == 0x101) w->in->ts_packet[187] ^= 1; &/'
    refuses 'would not be kept' in.ts out.ts --conceal
}
check 'a transport packet with other bytes' other_bytes

audio_stays_behind() {
    with_audio keyint=25:bframes=0 whole.ts
    stock -v error -i whole.ts -c copy -bsf:v 'noise=drop=eq(n\,10)' once.ts
    cat once.ts once.ts >in.ts
    spoilt write/ts_clock.c 's/^        shift_pes(.*/;/'
    refuses 'would move' in.ts out.ts --conceal
}
check 'audio that does not follow a restart' audio_stays_behind

if [ ! -d "$mixed" ]; then
    skip 'the faults of the mixed cases' 'no SAMPLES'
    return
fi

sets_not_repeated() {
    spoilt write/output.c 's/f->repeats  *= .*/f->repeats = 0;/'
    refuses 'other parameter sets' "$mixed/sets-once.hevc" out.ts
    refuses 'played again' "$mixed/two-entries.mp4" out.mkv
    refuses 'played again' "$mixed/two-entries.mp4" out.mov
}
check 'sets-once.hevc and two-entries.mp4' sets_not_repeated

no_delimiter() {
    spoilt write/output.c 's/f->delimits  *= .*/f->delimits = 0;/'
    refuses 'a picture late' "$mixed/end-of-sequence.hevc" out.ts
}
check end-of-sequence.hevc no_delimiter

sets_go_with_hidden() {
    spoilt write/output.c 's/return omit(os, from, pkt);/return 0;/'
    for type in mov mkv ts; do
        refuses 'other parameter sets' "$mixed/hidden-entry.mp4" "out.$type"
    done
}
check hidden-entry.mp4 sets_go_with_hidden

any_jump_restarts() {
    spoilt read/clock.c 's/ && !has_caught_up;/;/; s/if (outlook.some_run_on)/if (0)/
                         s/ || is_still(s, st, pkt, step)//'
    refuses 'another track runs on' "$mixed/sound-gap.ts" out.mkv
    refuses 'another track runs on' "$mixed/video-gap.ts" out.mkv
}
check 'sound-gap.ts and video-gap.ts' any_jump_restarts

no_outliers() {
    spoilt find/pts_table.c 's/^        find_outliers(c, latest);//'
    refuses 'would move' "$mixed/bad-time.ts" out.mkv
}
check bad-time.ts no_outliers

no_bursts() {
    spoilt find/pts_table.c 's/^    split_at_bursts(c);//; s/^        find_outliers(c, latest);//
                             s/order.count == 1/order.count == 0/'
    refuses 'would move' "$mixed/burst-over-key.mkv" out.mkv
}
check burst-over-key.mkv no_bursts

no_reframing() {
    spoilt read/reframe.c \
        's/ || is_later_slice(r, &units);/;/; s/return opening ? opening : count;/return 0;/'
    refuses 'exactly one picture' "$mixed/two-in-one.mkv" out.mp4
    refuses 'exactly one picture' "$mixed/slice-times.mp4" out.mkv
}
check 'two-in-one.mkv and slice-times.mp4' no_reframing

archive=$samples/../archive-cases

format_goes_unseen() {
    spoilt write/mux_probe.c 's/ret = input_changes_format(in, st->index) ? 0 : /ret = /'
    exits 2 ./hevc-refs repair "$archive/aac-switch.ts" out.mkv 2>log
    has 'fails its proof.*its format changes' log
}
check aac-switch.ts format_goes_unseen

# is_caught FILE SED-SCRIPT CAUSE CASE TYPE
is_caught() {
    spoilt "$1" "$2"
    refuses "$3" "$archive/$4" "out.$5" --conceal
}
check truehd.mkv is_caught write/mux_timestamps.c 's/last_dts, is_video(st)/last_dts, 1/' \
    'would move' truehd.mkv mkv
check aac.avi is_caught write/muxer.c 's/par->block_align = 0/(void)0/' 'would last 0.9' aac.avi avi
check eac3.ts is_caught read/audio_framer.c 's/if (is_dependent_substream.*/if (frame.size)/' torn \
    eac3.ts mkv

# is_named FILE SED-SCRIPT WORDS CASE TYPE
is_named() {
    spoilt "$1" "$2"
    exits 2 ./hevc-refs repair --strict --conceal "$archive/$4" "out.$5" 2>log
    has "$3" log
}
check long-chapters.mp4 is_named write/muxer.c 's/common <= limit/common <= MAX_MOVIE_TIMESCALE/' \
    chapter \
    long-chapters.mp4 mp4
check fragment-zeroed.mp4 is_named read/mp4_layout.c 's/data\[offset + i\] = header\[i\]/(void)0/' \
    'unread bytes' fragment-zeroed.mp4 mkv
