# shellcheck shell=sh disable=SC2154
# Damage as tools and networks make it, at seeded random places. A maker reads the healthy
# source.mp4, of 25 pictures a second, and prints the name of the damaged file.

# The random numbers are the same in every shell. Their state is in a file, so that a command
# substitution moves it on.
seed_with() {
    echo $(($1 * 7919 + 1)) >random
}

# The last random number again, for a choice that need not be independent.
random() {
    read -r state <random
    echo "$state"
}

# draw N: a number from 0 to N - 1.
draw() {
    read -r state <random
    state=$((state * 16807 % 2147483647))
    echo "$state" >random
    echo $((state / 7 % $1))
}

# pick WORD...
pick() {
    shift "$(draw $#)"
    echo "$1"
}

# seconds PICTURES: with a random part of a picture's time.
seconds() {
    printf '%d.%03d' $(($1 / 25)) $(($1 % 25 * 40 + $(random) % 40))
}

size_of() {
    echo $(($(wc -c <"$1")))
}

# x265 HUE X265-OPTIONS FILE [SIZE]: four seconds.
x265() {
    stock -v error -f lavfi -i "testsrc2=s=${4:-96x64}:d=4,hue=h=$1,noise=alls=9:allf=t" \
        -c:v libx265 -preset veryfast \
        -x265-params "log-level=0:info=0:scenecut=0:frame-threads=1:$2" "$3"
}

# make_source KIND VARIANT FILE
make_source() {
    keyint=keyint=$((12 + $2 * 6))
    case $1 in
        open)   x265 "$2" "$keyint:bframes=$((2 + $2 % 3)):ref=$((1 + $2 % 4))" "$3" ;;
        closed) x265 "$2" "$keyint:bframes=$(($2 % 2 * 3)):ref=$((1 + $2 % 3)):open-gop=0" "$3" ;;
        rows)   tools=slices=$((1 + $2 % 2 * 2)):wpp=$(($2 > 0)):hash=$(($2 > 2 ? $2 - 2 : 0))
                x265 "$2" "keyint=25:bframes=$(($2 % 3)):ctu=32:$tools" "$3" 256x192 ;;
        anchored|layers)
            structure "$1" "$2" | hevcgen stream - >source.hevc
            timed source.hevc "$3" ;;
        *)  patched -v error -i "$samples/field/$1" -map 0:v:0 -frames:v 60 -c copy \
            -f hevc source.hevc
            timed source.hevc "$3" ;;
    esac
}

# pictures_in FILE: the type and a checksum of each picture of the base layer, in decoding order.
pictures_in() {
    patched -v error -i "$1" -map 0:V:0 -c copy -copyinkf -f hevc listed.hevc 2>log
    units listed.hevc | awk '$6 && !$4 { print $3, $2 "-" $7 }'
}

# use_source KIND VARIANT: leaves source.mp4, the checksums of its pictures in source.crc, and
# what pictures_in makes of it in source.pictures.
use_source() {
    cached=$tmp/source-$1-$2
    if [ ! -f "$cached.crc" ]; then
        make_source "$1" "$2" "$cached.mp4"
        pictures_in "$cached.mp4" >"$cached.pictures"
        checksums unpatched "$cached.mp4" >"$cached.crc"
    fi
    for part in mp4 pictures crc; do
        cp "$cached.$part" "source.$part"
    done
    echo "$1 $2" >recipe
}

# The kind and variant of the source, and then the maker of the damage.
recipe() {
    xargs <recipe
}

source_length() {
    grep -c . source.crc
}

# choose_source SEED KIND...
choose_source() {
    seed_with "$1"
    draw 6 >/dev/null
    variant=$(draw 6)
    kind=$(shift && pick "$@")
    if [ $(($1 % 25)) = 0 ] && [ -d "$samples/field" ]; then
        kind=$(pick two_long_term_4bit_lsb.hevc demuxer_parser_4_layer_frame_hevc.mp4 nvenc.265)
        variant=0
    fi
    use_source "$kind" "$variant"
}

# damage_by MAKER...: run one of them.
damage_by() {
    pick "$@" >>recipe
    "$(tail -n 1 recipe)"
}

merge() {
    merged=in.$(pick mp4 mkv ts)
    patched -v error -f concat -safe 0 -i list -c copy "$merged"
    echo "$merged"
}

# cut_out FIRST COUNT: add a part to the list.
cut_out() {
    part=part$(grep -c . list || :).mp4
    patched -v error -ss "$(seconds "$1")" -t "$(seconds "$2")" -i source.mp4 -c copy "$part"
    echo "file $part" >>list
}

# spans COMMAND: run it on two or three random spans.
spans() {
    : >list
    for _ in $(seq $((2 + $(draw 2)))); do
        "$1" "$(draw $(($(source_length) - 10)))" $((5 + $(draw 40)))
    done
    merge
}

merged_cuts() {
    spans cut_out
}

list_span() {
    printf 'file source.mp4\ninpoint %s\noutpoint %s\n' "$(seconds "$1")" \
        "$(seconds $(($1 + $2)))" >>list
}

in_and_out_points() {
    spans list_span
}

# Two parts that were meant to meet.
overlap() {
    : >list
    first=$((10 + $(draw $(($(source_length) - 20)))))
    cut_out 0 "$first"
    cut_out $((first + 2 - $(draw 6))) "$(source_length)"
    merge
}

# A cut that is played again and again.
looped() {
    : >list
    cut_out "$(draw $(($(source_length) - 10)))" $((3 + $(draw 40)))
    loop=in.$(pick mp4 ts)
    patched -v error -stream_loop $((1 + $(random) % 4)) -i part0.mp4 -c copy "$loop"
    echo "$loop"
}

missing_segment() {
    patched -v error -i source.mp4 -c copy -f segment \
        -segment_time "$(seconds $((5 + $(draw 20))))" \
        -break_non_keyframes $(($(random) % 2)) segment%03d.ts
    set -- segment*.ts
    [ $# = 1 ] || { shift; rm "$(pick "$@")"; }
    cat segment*.ts >in.ts
    echo in.ts
}

# shuffle drop|repeat|swap: do so to runs of packets, a third of them at a key picture.
shuffle() {
    patched -v error -i source.mp4 -c copy -bsf:v hevc_mp4toannexb -f image2 packet%03d
    deliveries "$1" | xargs cat >in.hevc
    echo in.hevc
}

# deliveries drop|repeat|swap: the names of the packets as a network delivers them.
deliveries() {
    "$bin/ffprobe" -v error -show_entries packet=flags -of csv=p=0 source.mp4 |
        awk -v how="$1" -v state="$(random)" -f "$root/tests/suite/shuffle.awk"
}

dropped_packets()  { shuffle drop; }
repeated_packets() { shuffle repeat; }
swapped_packets()  { shuffle swap; }

# real_damage SEED [KIND]...: to whole pictures, of a source of those kinds.
real_damage() {
    [ $# -gt 1 ] || set -- "$1" open open open closed anchored layers
    choose_source "$@"
    damage_by merged_cuts in_and_out_points overlap looped missing_segment dropped_packets \
              dropped_packets repeated_packets swapped_packets
}

# spoil FILE OFFSET COUNT: replace so many bytes with the input.
spoil() {
    { head -c "$2" "$1"; cat; tail -c +$(($2 + $3 + 1)) "$1"; } >spoilt
    mv spoilt "$1"
}

# copy_source FILE: prints a random offset among its pictures.
copy_source() {
    patched -v error -i source.mp4 -c copy "$1"
    echo $((1500 + $(draw $(($(size_of "$1") * 7 / 10)))))
}

lost_ts_packets() {
    place=$(copy_source in.ts)
    spoil in.ts $((place / 188 * 188)) $((188 * (1 + $(draw 5)))) </dev/null
    echo in.ts
}

# unit_after FILE OFFSET LAST-TYPE: the offset and size of the next NAL unit up to that type.
unit_after() {
    units "$1" | awk -v after="$2" -v last="$3" '
        $3 <= last && !found { unit = $1 " " $2; found = $1 > after }
        END { print unit }'
}

lost_slice() {
    place=$(copy_source in.hevc)
    slice=$(unit_after in.hevc "$place" 21)
    spoil in.hevc $((${slice% *} - 3)) $((${slice#* } + 3)) </dev/null
    echo in.hevc
}

# flip FILE OFFSET MASK
flip() {
    printf %02x $(($(od -An -tu1 -j "$2" -N 1 "$1") ^ $3)) | unhex | spoil "$1" "$2" 1
}

# flip_header FILE OFFSET: one of the 16 bits of the next NAL unit header.
flip_header() {
    case $1 in
        *.mp4) header=$("$bin/ffprobe" -v error -show_entries packet=pos -of csv=p=0 "$1" |
                        awk -v after="$2" '/./ && !found { at = $1 + 4; found = at > after }
                                           END { print at }') ;;
        *)     header=$(unit_after "$1" "$2" 63 | cut -d ' ' -f 1) ;;
    esac
    bit=$(draw 16)
    flip "$1" $((header + bit / 8)) $((128 >> bit % 8))
}

header_bit() {
    file=in.$(pick ts hevc mp4)
    place=$(copy_source "$file")
    flip_header "$file" "$place"
    echo "$file"
}

# lose_datagrams FILE FIRST COUNT PER-MILLE [SPARED]: the first, and so many of the next, but none
# of the first SPARED. Each has seven transport packets.
lose_datagrams() {
    split -a 4 -b 1316 "$1" datagram
    printf '%s\n' datagram* | awk -v first="$2" -v count="$3" -v per_mille="$4" \
        -v spared="${5:-0}" -v state="$(random)" '
        { state = state * 16807 % 2147483647; at = NR - 1 }
        at < spared || at < first || at > first + count ||
        (at > first && int(state / 7) % 1000 >= per_mille)' |
        xargs cat >"$1"
    rm datagram*
}

# sustain_loss FILE OFFSET: of 0.1 to 20%, for a quarter to three quarters of its length.
sustain_loss() {
    per_mille=$(pick 1 10 50 100 200)
    datagrams=$((($(size_of "$1") + 1315) / 1316))
    lose_datagrams "$1" $(($2 / 1316)) $((datagrams * (1 + $(draw 3)) / 4)) "$per_mille"
}

bad_link() {
    place=$(copy_source in.ts)
    sustain_loss in.ts "$place"
    echo in.ts
}

# A recording that plays twice, over a bad link that also flips a bit and leaves a hole.
several_kinds() {
    place=$(copy_source in.ts)
    patched -v error -stream_loop 1 -i source.mp4 -c copy in.ts
    flip_header in.ts "$place"
    sustain_loss in.ts $((1500 + $(draw $(($(size_of in.ts) / 2)))))
    place=$((1500 + $(draw $(($(size_of in.ts) / 2)))))
    head -c 400 /dev/zero | spoil in.ts "$place" 400
    echo in.ts
}

zeroed_range() {
    file=in.$(pick mp4 mkv hevc)
    place=$(copy_source "$file")
    count=$(pick 20 200 2000)
    head -c "$count" /dev/zero | spoil "$file" "$place" "$count"
    echo "$file"
}

flipped_byte() {
    file=in.$(pick mp4 mkv hevc)
    place=$(copy_source "$file")
    flip "$file" "$place" $((1 + $(random) % 255))
    echo "$file"
}

# inner_damage SEED: inside the pictures of real encoders.
inner_damage() {
    choose_source "$1" rows rows open closed
    damage_by lost_ts_packets lost_slice zeroed_range flipped_byte header_bit bad_link bad_link \
        several_kinds
}

# tally DECODER FILE [INPUT OPTION]...: how many of the source's pictures it shows, how many
# others, and how many repeats. Their checksums stay in the file shown.
tally() {
    tally_status=0
    checksums "$@" >shown || tally_status=$?
    awk 'FILENAME == ARGV[1] { left[$1]++; next }
         !($1 in left)       { wrong++; next }
         left[$1]-- > 0      { right++; next }
                             { repeats++ }
         END { printf "%d %d %d", right, wrong, repeats }' source.crc shown
    [ "$tally_status" = 0 ] || { echo ', but not to the end'; return 1; }
    echo
}

# count_wrong DECODER FILE [INPUT OPTION]...
count_wrong() {
    tally "$@" >tallied || { echo 'not decoded'; return 1; }
    cut -d ' ' -f 2 tallied
}

# repairs_or_cannot IN OUT [OPTION]...: only a file without one right picture may be refused.
# Then there is no OUT.
repairs_or_cannot() {
    repair_status=0
    refs repair "$@" >repair.log 2>&1 || repair_status=$?
    cat repair.log
    [ "$repair_status" != 0 ] || return 0
    same "$repair_status" 2
    same "$(tally stock "$1" | cut -d ' ' -f 1) right pictures" '0 right pictures'
}

# survives DECODER FILE [INPUT OPTION]...: without a crash.
survives() {
    decoder=$1 coded=$2 status=0
    shift 2
    [ -s "$coded" ] || return 1
    "$decoder" "$@" -v error -i "$coded" -f null - 2>log || status=$?
    # 69 is ffmpeg's word for too many errors.
    [ "$status" -le 1 ] || [ "$status" = 69 ] || { cat log; false; }
}
