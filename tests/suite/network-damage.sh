# shellcheck shell=sh disable=SC2154
# Healthy streams of many kinds, and what a network makes of them.

# make_network_source NUMBER FILE: those with an even number have two layers.
make_network_source() {
    if [ $(($1 % 4)) = 1 ]; then
        variant=$(($1 / 4))
        tools=slices=$((1 + variant % 2 * 2)):wpp=$((variant % 4 > 0)):bframes=$((variant % 3))
        tools=$tools:open-gop=$((variant / 2 % 2)):log2-max-poc-lsb=$((5 + variant % 4))
        x265 "$1" "keyint=$((20 + variant * 7)):ctu=32:crf=30:repeat-headers=1:$tools" "$2" 128x96
        return
    fi
    if [ $(($1 % 16)) = 0 ]; then
        structure layers $(($1 / 16)) | hevcgen stream - >source.hevc
    else
        structure link "$1" | hevcgen stream - >source.hevc
    fi
    # Some stay as a camera may write them, without any MSB.
    if [ $(($1 % 3)) != 0 ]; then
        filter hevc_poc_msb source.hevc flagged.hevc
        mv flagged.hevc source.hevc
    fi
    timed source.hevc "$2"
}

# frames BUILD FILE OPTIONS: the checksum and the marks of each frame, in all views.
frames() {
    timeout 100 "$base/$1/live_decoder" 0 "$2" "view_ids=-1:$3" 2>decoder.log
}

# use_network_source NUMBER: sets $network_source, to which .ts and .crc belong.
use_network_source() {
    network_source=$tmp/network-$1
    [ ! -f "$network_source.crc" ] || return 0
    make_network_source "$1" "$network_source.ts"
    filter hevc_poc_msb "$network_source.ts" unambiguous.ts
    frames unpatched unambiguous.ts threads=1 >"$network_source.crc"
}

# network_damage SEED: sets $network_source, and leaves the damaged stream in $received.
network_damage() {
    seed_with "$1"
    draw 2 >/dev/null
    use_network_source $((2 * $(draw 24) + $1 % 2))
    # Only times can tell an outage from a lost IDR picture, so a raw stream gets none.
    case $(draw 3) in
        0) set -- "$1" units     "$(pick l r d rd lrd)"      in.hevc ;;
        1) set -- "$1" units     "$(pick l r d o lo lrdo)"   in.ts ;;
        2) set -- "$1" transport "$(pick l r d o lo lrdo)"   in.ts ;;
    esac
    # shellcheck disable=SC2034 # for the suites
    received=$4
    echo "${network_source##*/}: $2 $3 $4"
    "$base/default/lossy_link" "$1" "$2" "$3" "$network_source.ts" "$4"
}

pick_threads() {
    echo "threads=$((2 + $(draw 3))):thread_type=$(pick frame frame slice)"
}
