# shellcheck shell=sh disable=SC2154
# Sourced by fate-run.sh, after hevc-long-term.sh.

# The output must be the stream that the description calls repaired, and stay so.
hevc_repair(){
    hevc_report hevc_poc_msb "$1" || return
    hevc_generate repaired "$1" && cmp "$generated" "$filtered" &&
        hevc_filter "$filtered" "hevc_poc_msb${options:+=$options}" twice &&
        cmp "$generated" "$filtered"
}
