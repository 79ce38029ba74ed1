# shellcheck shell=sh disable=SC2154
# What the decoder's concealing gains. Each lose_ function here makes lossy.ts of whole.ts, and
# prints over how many pictures to measure. It prints nothing if the source does not suit it.

# live_errors patched|unpatched FILE [INPUT OPTION]...: as errors, but of that decoder.
live_errors() {
    live_decoder=$1 live_file=$2
    shift 2
    "$live_decoder" -v fatal -max_error_rate 1 -flags output_corrupt "$@" -i "$live_file" \
        -fps_mode passthrough -c:v rawvideo shown.nut
    errors shown.nut
}

# Anywhere after the first picture.
lose_one_datagram() {
    cp whole.ts lossy.ts
    second=$(awk '$1 == 1 { print int($2 / 1316) + 1 }' whole.layout)
    spoil lossy.ts $((1316 * (second + $(draw $(($(size_of whole.ts) / 1316 - second)))))) \
        1316 </dev/null
    echo 13
}

# lose_steadily PER-MILLE [SPARED]: at least one datagram, but never the first so many. The very
# first has the parameter sets.
lose_steadily() {
    cp whole.ts lossy.ts
    while cmp -s whole.ts lossy.ts; do
        draw 1 >/dev/null
        lose_datagrams lossy.ts -1 100000 "$1" "${2:-1}"
    done
    echo 50
}

# lose_while_playing PER-MILLE: the same from the second picture on.
lose_while_playing() {
    lose_steadily "$1" "$(awk '$1 == 1 { print int($2 / 1316) + 1 }' whole.layout)"
}

lose_key_picture() {
    key=$(awk '$1 && $4 == "key" { print $1; exit }' whole.layout)
    [ -n "$key" ] || return 0
    filter "noise=drop=eq(n\\,$key)" whole.ts lossy.ts
    echo 13
}

# live_trial THREADS LOSS...: the PSNR of the unpatched decoder, of the patched one, and of the
# repair. Prints nothing if the loss changes no picture.
live_trial() {
    threads=$1
    shift
    span=$("$@")
    [ -n "$span" ] || return 0
    live_errors unpatched lossy.ts -threads "$threads" >unpatched.mse
    live_errors patched lossy.ts -threads "$threads" >patched.mse
    conceal_anew lossy.ts repaired.ts
    errors repaired.ts >repaired.mse
    compare_errors "$span" unpatched.mse patched.mse repaired.mse
}

# compare_errors COUNT FILE...: as decibels, over the pictures that any of the files has wrong.
# A count of 50 takes all.
compare_errors() {
    count=$1
    shift
    paste "$@" | awk -v all=$((count == 50)) \
        '{ sum = all; for (i = 1; i <= NF; i++) sum += $i; print sum }' >any.mse
    ! grep -q '[1-9]' any.mse || decibels "$count" any.mse "$@" | cut -d ' ' -f 2-
}

# wait_for udp|tcp PORT: until someone listens there.
wait_for() {
    for _ in $(seq 300); do
        ! grep -q ":$(printf %04X "$2") 00000000:0000" "/proc/net/$1" || return 0
        sleep 0.1
    done
    false
}
