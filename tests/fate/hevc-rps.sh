# shellcheck shell=sh disable=SC2154
# Sourced by fate-run.sh, after hevc-long-term.sh.

# The name starts with the mode.
hevc_rps(){
    hevc_generate stream "$1" || return
    passlog="${outdir}/${test}.passlog"
    cleanfiles="$cleanfiles $passlog"
    second_pass="pass=2:passlogfile=$passlog"
    hevc_filter "$generated" "hevc_rps=pass=1:passlogfile=$passlog" first &&
        cmp "$generated" "$filtered" || return

    case $1 in
        prune-*)     bsf=hevc_rps ;;
        predefine-*) bsf="hevc_rps=mode=predefine:$second_pass" ;;
    esac
    hevc_filter "$generated" "$bsf" second && hevc_generate repaired "$1" &&
        cmp "$generated" "$filtered" && hevc_pictures "$filtered"
}
