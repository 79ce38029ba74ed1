# shellcheck shell=sh disable=SC2154
# Random reference structures. To see one: hevcgen random SEED.
# builds: unpatched

# libde265 may reject a conforming slice if the SPS has exactly one long-term candidate.
plays_in_libde265() {
    grep -q 'sps_lt=[0-9u]*\( \|$\)' description || plays "$(intended)" "$1" libde265
}

# HM aborts or crashes on many streams that start at a CRA picture with absent references.
plays_in_hm() {
    grep -qx start description || plays "$(intended)" "$1" hm
}

plays_outside() {
    plays "$(intended)" "$1" stock
    plays_in_hm "$1"
    plays_in_libde265 "$1"
}

repair_properties() {
    : >earlier-flags
    for mode in standard compatible resilient all; do
        echo "mode=$mode"
        driver "hevc_poc_msb=mode=$mode" in.hevc >"$mode.hevc"
        driver "hevc_poc_msb=mode=$mode" "$mode.hevc" >again.hevc
        cmp "$mode.hevc" again.hevc
        driver -d data.hevc "$mode.hevc"

        flags "$mode.hevc" >unsorted
        sort unsorted >these-flags
        same "$(comm -23 earlier-flags these-flags)" ''
        mv these-flags earlier-flags

        plays "$(intended)" "$mode.hevc" patched
        fails grep ambiguous decoder.log
    done
    driver hevc_poc_msb=stats_file=left-by-standard.json standard.hevc >out.hevc
    # Where the intended picture is still short-term, libde265 may take the current one.
    [ -n "$(jq 'select(.chosen_as == "short_term" and .rule != "cycle_sum")' \
        left-by-standard.json)" ] ||
        plays_in_libde265 standard.hevc
    # A partial repair must not change what any entry means.
    driver hevc_poc_msb=extra_pps=never in.hevc >partial.hevc
    plays "$(intended)" partial.hevc patched
    for mode in compatible resilient all; do
        # FFmpeg 5.1 drops a CRA picture whose LSB one of its absent pictures has.
        # No flag can help that, but hevc_mend does.
        if grep -qx start description; then
            driver hevc_mend=drop=start "$mode.hevc" >mended.hevc
            mv mended.hevc "$mode.hevc"
        fi
        plays_outside "$mode.hevc"
    done
}

widening_properties() {
    for bits in 5 16; do
        driver "hevc_poc_msb=lsb_bits=$bits:stats_file=report.json" in.hevc >wide.hevc
        same "$(jq 'select(.reason and .reason != "not_seen")' report.json)" ''
        driver -i "hevc_poc_msb=lsb_bits=$bits" wide.hevc >out.hevc
        driver -d data.hevc wide.hevc
        flags wide.hevc >unsorted
        plays "$(intended)" wide.hevc patched
    done
    ! grep -q '^set .*lsb_bits=16' description || return 0
    same "$(cat unsorted)" ''
    plays "$(intended)" wide.hevc stock libde265
    plays_in_hm wide.hevc
}

rps_properties() {
    driver hevc_rps=pass=1 in.hevc >out.hevc
    for bsf in hevc_rps=mode=pack hevc_rps=mode=pack:pass=2; do
        driver "$bsf" in.hevc >packed.hevc
        driver -d data.hevc packed.hevc
        driver hevc_rps=mode=unpack packed.hevc >out.hevc
        cmp in.hevc out.hevc
    done

    # Without the RASL pictures that hevc_mend has dropped.
    driver hevc_rps compatible.hevc >pruned.hevc
    grep -qx start description || driver -d data.hevc pruned.hevc
    plays_outside pruned.hevc
    plays "$(intended)" pruned.hevc unpatched
    fails grep 'Could not find ref' decoder.log

    driver hevc_rps=pass=1 compatible.hevc >out.hevc
    driver hevc_rps=mode=predefine:pass=2 compatible.hevc >predefined.hevc
    grep -qx start description || driver -d data.hevc predefined.hevc
    flags predefined.hevc >unsorted
    plays_outside predefined.hevc
}

# Output of mode=standard may hold cycle sums that FFmpeg misreads; hevc_rps must add
# none. A match that hangs on the order of FFmpeg's DPB is right or wrong by chance.
no_new_misreading() {
    [ -z "$(jq 'select(.type == "entry" and .rule != "cycle_sum")' left-by-standard.json)" ] ||
        return 0
    [ "$(pictures stock standard.hevc)" = "$(intended)" ] || return 0
    driver hevc_rps=pass=1 standard.hevc >out.hevc
    for bsf in hevc_rps=mode=prune hevc_rps=mode=predefine:pass=2; do
        driver "$bsf" standard.hevc >out.hevc
        plays_outside out.hevc
    done
}

properties() {
    hevcgen random "$1" >description
    generate description
    hevcgen data description >data.hevc
    plays "$(intended)" in.hevc patched
    repair_properties
    widening_properties
    rps_properties
    driver -i hevc_mend=strict=1 in.hevc >out.hevc
    no_new_misreading
}

for seed in $(seeds 25); do
    check "seed $seed" properties "$seed"
done
