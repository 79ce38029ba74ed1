# shellcheck shell=sh disable=SC2154
# AddressSanitizer, LeakSanitizer and UBSan, which end a program at the first finding.
# builds: unpatched sanitize

sanitized_fate() {
    # The generator is a host program, built without the sanitizers.
    fate "$bin" fate-hevc-poc-msb fate-hevc-mend fate-hevc-rps
}

# interrupted FILTERS NAME [DRIVER OPTION]...
interrupted() {
    bsf=$1
    { echo 'set width=2 height=4 pcm_bits=1'; sed 's/pic 64..140/pic 64..70/; /^cra 141/,$d' \
        "$streams/$2.txt"; } >description
    generate description
    shift 2
    driver "$@" hevc_rps=pass=1 in.hevc >out.hevc
    driver -a "$@" "$bsf" in.hevc
}

# Two layers, a foreign unit of the supplement's type, a parameter set behind a
# slice, and a PPS that outlives its SPS.
interrupted_odd_stream() {
    describe 'set layer=1' 'idr 0 I' 'idr 0 P layer=1' 'nal 6e01aabbccddeeff' 'pic 1 P lt=0' \
        'nal 4409aa' \
        'pic 2 P lt=0' 'pic 2 P lt=0 layer=1' 'set width=3 layer=0' 'idr 0 I'
    edit_bytes 's/\(.*\) 00 00 00 01 44 01\( ..\)\{4,7\}\( 00 00 00 01 26\)/\1\3/' \
        <in.hevc >odd.hevc
    fails cmp -s in.hevc odd.hevc
    driver -a "$1" odd.hevc
}

random_streams() {
    for seed in 1 2 3 4 5 6 7 8; do
        hevcgen random "$seed" | hevcgen stream - >in.hevc
        driver hevc_rps=pass=1 in.hevc >out.hevc
        for bsf in hevc_poc_msb hevc_poc_msb=mode=all:extra_pps=never \
            hevc_poc_msb=lsb_bits=6 hevc_rps \
                   hevc_rps=mode=predefine:pass=2 hevc_rps=mode=pack:pass=2,hevc_rps=mode=unpack; do
            driver -l 4 -e "$bsf" in.hevc >out.hevc
        done
    done
}

# Bad input may be refused, but nothing is dropped and unpacking undoes packing.
bad_input() {
    generate "$1"
    for framing in -e '-l 4'; do
        # shellcheck disable=SC2086 # the options
        set -- $framing
        driver "$@" null in.hevc >expected
        driver "$@" hevc_poc_msb=mode=all:stats_file=report.json in.hevc >out.hevc 2>log
        [ "$(summary unreadable)" -gt 0 ]
        driver "$@" hevc_rps in.hevc >out.hevc
        driver "$@" hevc_mend=drop=damaged in.hevc >out.hevc
        exits 3 driver "$@" hevc_poc_msb=lsb_bits=16:strict=1 in.hevc >out.hevc
        driver "$@" hevc_rps=pass=1 in.hevc >out.hevc
        for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
            driver "$@" "$bsf,hevc_rps=mode=unpack" in.hevc >out.hevc
            cmp out.hevc expected
        done
    done
}

# Steps of 30000 take the POC past 2^31. The description's own POCs wrap at 2^30.
poc_overflow() {
    awk 'BEGIN {
        print "set width=2 height=1 pcm_bits=1 lsb_bits=16\nidr 0 I"
        for (i = 0; i < 75000; i++) {
            next_poc = (poc + 30000) % 2 ^ 30
            if (next_poc < poc)
                printf "pic %d I\n", next_poc
            else
                printf "pic %d P lt=%d >lt=%dm\n", next_poc, poc, poc
            poc = next_poc
        }
    }' >description
    generate description
    driver hevc_poc_msb=mode=all in.hevc >out.hevc
    cmp out.hevc repaired.hevc
    driver hevc_rps=mode=prune repaired.hevc >out.hevc
    cmp out.hevc repaired.hevc
}

joins_and_losses() {
    for seed in 1 2 3 4 5 6; do
        for maker in generated_join camera_loss random_loss; do
            "$maker" "$seed"
            driver -l 4 -e -1 hevc_mend=drop=damaged:stats_file=report.json in.hevc >out.hevc
            patched -v quiet -threads 3 -i in.hevc -f null -
        done
    done
}

# The sanitized build has few formats, so it gets the raw stream.
real_joins() {
    for seed in $(seeds 16); do
        rm -f ./*
        bin=$base/default
        damaged=$(real_damage "$seed")
        filter null "$damaged" raw.hevc
        sanitized survives patched raw.hevc -threads $((1 + seed % 2 * 2))
        survives patched raw.hevc -flags output_corrupt
        driver hevc_mend=drop=damaged,hevc_poc_msb raw.hevc >out.hevc
        driver hevc_mend=conceal=1 raw.hevc >out.hevc
    done
}

splitters_agree() {
    "$bin/split_check"
}

check 'joins and losses' sanitized joins_and_losses
check 'real damage' real_joins
check "FFmpeg's splitter and ours" sanitized splitters_agree
check 'a POC beyond 32 bits' sanitized poc_overflow
check 'FATE' sanitized sanitized_fate
check 'random streams' sanitized random_streams
for file in "$root"/tests/bad-input/*.txt; do
    check "bad input: $(basename "$file" .txt)" sanitized bad_input "$file"
done

for bsf in hevc_poc_msb=mode=all hevc_rps=mode=pack; do
    check "failed allocations in an odd stream: $bsf" sanitized interrupted_odd_stream "$bsf"
done
while read -r bsf name options; do
    # shellcheck disable=SC2086 # the options
    check "failed allocations, flush and close: $bsf $options" sanitized interrupted "$bsf" \
        "$name" $options
done <<'EOF'
hevc_poc_msb=mode=resilient:stats_file=report.json reorder
hevc_poc_msb=extra_pps=extradata:dry_run=1 reorder -l 4 -e
hevc_poc_msb all-pps-ids -e -c hvc1
hevc_poc_msb=extra_pps=inband all-pps-ids -n
hevc_poc_msb=lsb_bits=16:stats_file=report.json widen -l 4 -e -1
hevc_mend=stats_file=report.json same-poc -l 4 -e -1
hevc_mend=drop=start late-start -x
hevc_mend=drop=damaged loss -n
hevc_mend=drop=damaged refresh
hevc_mend=stats_file=report.json repeat
hevc_mend=conceal=1:stats_file=report.json conceal -l 4 -e -x
hevc_rps prune-cut
hevc_rps=pass=1:passlogfile=other.log damaged
hevc_rps=mode=predefine:pass=2 predefine-sets -l 4 -e -x
hevc_rps=mode=pack,hevc_rps=mode=unpack pack-periodic
hevc_rps=mode=pack:pass=2,hevc_rps=mode=unpack random-access -l 4 -e -x
EOF
