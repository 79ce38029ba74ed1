# shellcheck shell=sh disable=SC2154,SC2034
# Damage as tools and networks make it, at seeded random places. A maker reads the healthy
# $source, of $length pictures at 25 a second, and leaves the damaged file's name in $damaged.

# draw N: sets $drawn, from 0 to N - 1.
draw() {
    random=$((random * 16807 % 2147483647))
    drawn=$((random / 7 % $1))
}

# pick WORD...: sets $picked.
pick() {
    draw $#
    shift "$drawn"
    picked=$1
}

# seconds PICTURES: with a random part of a picture's time.
seconds() {
    printf '%d.%03d' $(($1 / 25)) $(($1 % 25 * 40 + random % 40))
}

x265() {
    stock -v error -f lavfi -i "testsrc2=s=${size:-96x64}:d=4,hue=h=$1,noise=alls=9:allf=t" -c:v libx265 -preset veryfast \
        -x265-params "log-level=0:info=0:scenecut=0:frame-threads=1:$2" "$3"
}

# make_source KIND VARIANT FILE
make_source() {
    case $1 in
        open)   x265 "$2" "keyint=$((12 + $2 * 6)):bframes=$((2 + $2 % 3)):ref=$((1 + $2 % 4))" "$3" ;;
        closed) x265 "$2" "keyint=$((12 + $2 * 6)):bframes=$(($2 % 2 * 3)):ref=$((1 + $2 % 3)):open-gop=0" "$3" ;;
        rows)   size=256x192 x265 "$2" "keyint=25:bframes=$(($2 % 3)):ctu=32:slices=$((1 + $2 % 2 * 2)):wpp=$(($2 > 0)):hash=$(($2 > 2 ? $2 - 2 : 0))" "$3" ;;
        anchored|layers)
            structure "$1" "$2" | hevcgen stream - >source.hevc
            timed source.hevc "$3" ;;
        *)  patched -v error -i "$samples/field/$1" -map 0:v:0 -frames:v 60 -c copy -f hevc source.hevc
            timed source.hevc "$3" ;;
    esac
}

# pictures_in FILE: the type and a checksum of each picture of the base layer, in decoding order.
pictures_in() {
    patched -v error -i "$1" -map 0:V:0 -c copy -copyinkf -f hevc listed.hevc 2>log
    units listed.hevc | awk '$6 && !$4 { print $3, $2 "-" $7 }'
}

# use_source KIND VARIANT: leaves the checksums of its pictures in the file source.crc.
use_source() {
    kind=$1 variant=$2
    source=$tmp/source-$kind-$variant.mp4
    if [ ! -f "$source.crc" ]; then
        make_source "$kind" "$variant" "$source"
        pictures_in "$source" >"$source.pictures"
        checksums unpatched "$source" >"$source.crc"
    fi
    cp "$source.crc" source.crc
    length=$(grep -c . source.crc)
}

# choose_source SEED KIND...
choose_source() {
    seed=$1 random=$(($1 * 7919 + 1))
    shift
    draw 6
    draw 6
    variant=$drawn
    pick "$@"
    if [ $((seed % 25)) = 0 ] && [ -d "$samples/field" ]; then
        pick two_long_term_4bit_lsb.hevc demuxer_parser_4_layer_frame_hevc.mp4 nvenc.265
        variant=0
    fi
    use_source "$picked" "$variant"
}

merge() {
    pick mp4 mkv ts
    damaged=in.$picked
    patched -v error -f concat -safe 0 -i list -c copy "$damaged"
}

# cut_out FIRST COUNT: add a part to the list.
cut_out() {
    part=part$(grep -c . list || :).mp4
    patched -v error -ss "$(seconds "$1")" -t "$(seconds "$2")" -i "$source" -c copy "$part"
    echo "file $part" >>list
}

# spans COMMAND: run it on two or three random spans.
spans() {
    : >list
    draw 2
    for _ in $(seq $((2 + drawn))); do
        draw $((length - 10))
        first=$drawn
        draw 40
        "$1" "$first" $((5 + drawn))
    done
    merge
}

merged_cuts() {
    spans cut_out
}

list_span() {
    printf "file '%s'\ninpoint %s\noutpoint %s\n" "$source" "$(seconds "$1")" "$(seconds $(($1 + $2)))" >>list
}

in_and_out_points() {
    spans list_span
}

# Two parts that were meant to meet.
overlap() {
    : >list
    draw $((length - 20))
    first=$((10 + drawn))
    cut_out 0 "$first"
    draw 6
    cut_out $((first + 2 - drawn)) "$length"
    merge
}

# A cut that is played again and again.
looped() {
    : >list
    draw $((length - 10))
    first=$drawn
    draw 40
    cut_out "$first" $((3 + drawn))
    pick mp4 ts
    damaged=in.$picked
    patched -v error -stream_loop $((1 + random % 4)) -i part0.mp4 -c copy "$damaged"
}

missing_segment() {
    draw 20
    patched -v error -i "$source" -c copy -f segment -segment_time "$(seconds $((5 + drawn)))" \
        -break_non_keyframes $((random % 2)) segment%03d.ts
    set -- segment*.ts
    [ $# = 1 ] || { shift; pick "$@"; rm "$picked"; }
    damaged=in.ts
    cat segment*.ts >in.ts
}

# shuffle drop|repeat|swap: do so to runs of packets, a third of them at a key picture.
shuffle() {
    patched -v error -i "$source" -c copy -bsf:v hevc_mp4toannexb -f image2 packet%03d
    "$bin/ffprobe" -v error -show_entries packet=flags -of csv=p=0 "$source" |
        awk -v how="$1" -v state="$random" -f "$root/tests/suite/shuffle.awk" | xargs cat >in.hevc
    damaged=in.hevc
}

dropped_packets()  { shuffle drop; }
repeated_packets() { shuffle repeat; }
swapped_packets()  { shuffle swap; }

# real_damage SEED [KIND]...: to whole pictures, of a source of those kinds. Sets $maker.
real_damage() {
    [ $# -gt 1 ] || set -- "$1" open open open closed anchored layers
    choose_source "$@"
    pick merged_cuts in_and_out_points overlap looped missing_segment dropped_packets \
         dropped_packets repeated_packets swapped_packets
    maker=$picked
    "$maker"
}

# spoil FILE OFFSET COUNT: replace so many bytes with the input.
spoil() {
    { head -c "$2" "$1"; cat; tail -c +$(($2 + $3 + 1)) "$1"; } >spoilt
    mv spoilt "$1"
}

# copy_source EXTENSION: sets $drawn to a place among its pictures.
copy_source() {
    damaged=in.$1
    patched -v error -i "$source" -c copy "$damaged"
    draw $(($(wc -c <"$damaged") * 7 / 10))
    drawn=$((drawn + 1500))
}

lost_cells() {
    copy_source ts
    place=$((drawn / 188 * 188))
    draw 5
    spoil in.ts "$place" $((188 * (1 + drawn))) </dev/null
}

# unit_after FILE OFFSET LAST-TYPE: the offset and size of the next NAL unit up to that type.
unit_after() {
    units "$1" | awk -v after="$2" -v last="$3" '
        $3 <= last && !found { unit = $1 " " $2; found = $1 > after }
        END { print unit }'
}

lost_slice() {
    copy_source hevc
    unit_after in.hevc "$drawn" 21 >span
    read -r place count <span
    spoil in.hevc $((place - 3)) $((count + 3)) </dev/null
}

# flip FILE OFFSET MASK
flip() {
    printf %02x $(($(od -An -tu1 -j "$2" -N 1 "$1") ^ $3)) | unhex | spoil "$1" "$2" 1
}

# flip_bit FILE OFFSET: one of the 16 bits there.
flip_bit() {
    draw 16
    flip "$1" $(($2 + drawn / 8)) $((128 >> drawn % 8))
}

# flip_header FILE OFFSET: a bit of the next NAL unit header.
flip_header() {
    flip_bit "$1" "$(unit_after "$1" "$2" 63 | cut -d ' ' -f 1)"
}

header_bit() {
    pick ts hevc mp4
    copy_source "$picked"
    if [ "$picked" = mp4 ]; then
        place=$("$bin/ffprobe" -v error -show_entries packet=pos -of csv=p=0 in.mp4 |
                awk -v after="$drawn" '/./ && !found { at = $1 + 4; found = at > after } END { print at }')
        flip_bit in.mp4 "$place"
    else
        flip_header "$damaged" "$drawn"
    fi
}

# lose_datagrams FILE OFFSET: of seven transport packets each, for one to three seconds.
lose_datagrams() {
    pick 1 10 50 100 200
    per_mille=$picked
    split -a 4 -b 1316 "$1" datagram
    set -- "$1" $(($2 / 1316)) datagram*
    draw 3
    printf '%s\n' datagram* | awk -v first="$2" -v count=$((($# - 2) * (1 + drawn) / 4)) \
        -v per_mille="$per_mille" -v state="$random" '
        { state = state * 16807 % 2147483647; at = NR - 1 }
        at < first || at > first + count || (at > first && int(state / 7) % 1000 >= per_mille)' |
        xargs cat >"$1"
    rm datagram*
}

bad_link() {
    copy_source ts
    lose_datagrams in.ts "$drawn"
}

# A recording that plays twice, over a bad link that also flips a bit and leaves a hole.
several_kinds() {
    copy_source ts
    patched -v error -stream_loop 1 -i "$source" -c copy in.ts
    flip_header in.ts "$drawn"
    draw $(($(wc -c <in.ts) / 2))
    lose_datagrams in.ts $((drawn + 1500))
    draw $(($(wc -c <in.ts) / 2))
    head -c 400 /dev/zero | spoil in.ts $((drawn + 1500)) 400
}

zeroed_range() {
    pick mp4 mkv hevc
    copy_source "$picked"
    place=$drawn
    pick 20 200 2000
    head -c "$picked" /dev/zero | spoil "$damaged" "$place" "$picked"
}

flipped_byte() {
    pick mp4 mkv hevc
    copy_source "$picked"
    flip "$damaged" "$drawn" $((1 + random % 255))
}

# inner_damage SEED: inside the pictures of real encoders. Sets $maker.
inner_damage() {
    choose_source "$1" rows rows open closed
    pick lost_cells lost_slice zeroed_range flipped_byte header_bit bad_link bad_link several_kinds
    maker=$picked
    "$maker"
}

# count_wrong DECODER FILE [INPUT OPTION]...
count_wrong() {
    checksums "$@" >shown || { echo 'not decoded'; return 1; }
    tally shown | cut -d ' ' -f 2
}

# repairs_or_cannot OPTION... IN OUT: only a file without one right picture may be refused.
# Then there is no OUT.
repairs_or_cannot() {
    repair_status=0
    refs repair "$@" >repair.log 2>&1 || repair_status=$?
    cat repair.log
    [ "$repair_status" != 0 ] || return 0
    same "$repair_status" 2
    checksums stock "$damaged" >shown
    same "$(tally shown | cut -d ' ' -f 1) right pictures" '0 right pictures'
}

# tally SHOWN: how many of the source's pictures are there, how many others, and how many repeats.
tally() {
    awk 'FILENAME == ARGV[1] { left[$1]++; next }
         !($1 in left)       { wrong++; next }
         left[$1]-- > 0      { right++; next }
                             { repeats++ }
         END { print right + 0, wrong + 0, repeats + 0 }' source.crc "$1"
}

# survives DECODER [INPUT OPTION]...: on $damaged, without a crash.
survives() {
    [ -s "$damaged" ]
    status=0
    "$@" -v error -i "$damaged" -f null - 2>log || status=$?
    # 69 is ffmpeg's word for too many errors.
    [ "$status" -le 1 ] || [ "$status" = 69 ] || { cat log; false; }
}
