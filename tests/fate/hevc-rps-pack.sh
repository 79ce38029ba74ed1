# shellcheck shell=sh disable=SC2154
# Sourced by fate-run.sh, after hevc-long-term.sh.

# In one pass and in two, the packed bytes stay the same and unpack to the input.
hevc_pack(){
    hevc_generate stream "pack-$1" || return
    passlog="${outdir}/${test}.passlog"
    cleanfiles="$cleanfiles $passlog"
    hevc_filter "$generated" "hevc_rps=pass=1:passlogfile=$passlog" first || return

    for bsf in hevc_rps=mode=pack "hevc_rps=mode=pack:pass=2:passlogfile=$passlog"; do
        hevc_filter "$generated" "$bsf" packed && do_md5sum "$filtered" | cut -d ' ' -f 1 &&
            hevc_filter "$filtered" hevc_rps=mode=unpack unpacked &&
            cmp "$generated" "$filtered" || return
    done
}
