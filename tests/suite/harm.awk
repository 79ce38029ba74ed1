# What "hevcgen list" prints, for a short x265 stream without the packets in the
# variable lost. Reads the checksums of all its pictures, then its trace_headers.

function inherit(poc, most) {
    if (harm[poc] > harm[current])
        harm[current] = harm[poc] < most ? harm[poc] : harm[current] > most ? harm[current] : most
}

# 8.3.4, without list modification
function finish(    l, i) {
    if (current == "")
        return
    harm[current] = index(" " lost " ", " " read++ " ") ? 2 : 0
    if (!harm[current])
        packet[current] = written++
    for (l = 0; l < 2 - type; l++)
        for (i = 0; i < nb[0] + nb[1]; i++)
            inherit(i < nb[l] ? used[l, i] : used[1 - l, i - nb[l]], i < active[l] ? 2 : 1)
}

NR == FNR      { checksum[pictures++] = $1; next }
$(NF - 1) != "=" { next }
               { name = $(NF - 3); list = name ~ /_[ls]1/ }

name ~ /^num_ref_idx_l._default/ { usual[list] = $NF + 1 }
name ~ /^first_slice_segment/    {
    finish()
    current = nb[0] = nb[1] = delta[0] = delta[1] = 0
    active[0] = usual[0]
    active[1] = usual[1]
}
name == "slice_type"               { type = $NF }
name == "slice_pic_order_cnt_lsb"  { current = $NF }
name ~ /^delta_poc_s/              { delta[list] += (list ? 1 : -1) * ($NF + 1) }
name ~ /^used_by_curr_pic_s/ && $NF { used[list, nb[list]++] = current + delta[list] }
name ~ /^num_ref_idx_l._active_m/  { active[list] = $NF + 1 }

END {
    finish()
    split("unharmed set-harmed damaged", harms)
    for (poc = 0; poc < pictures; poc++)
        if (poc in packet)
            print checksum[poc], packet[poc], poc, harms[harm[poc] + 1]
}
