# Checks delta_poc_msb_present_flag against H.265 7.4.7.1, from the output of
# FFmpeg's trace_headers filter. Prints "picture POC" for each flagged entry.
# Exits 1 on a violation. Handles one layer and one SPS at a time.

function lsb(poc) {
    return (poc % period + period) % period
}

function violation(what) {
    print "picture " pictures ", POC " poc ": " what > "/dev/stderr"
    failed = 1
}

# Store the short-term set whose fields are in f[], as a list of deltas (7.4.8).
function store_set(index_,    n, i, side, delta, from, shift, j, held) {
    n = 0
    if (f["inter_ref_pic_set_prediction_flag"]) {
        from  = index_ - 1 - f["delta_idx_minus1"]
        shift = (1 - 2 * f["delta_rps_sign"]) * (f["abs_delta_rps_minus1"] + 1)
        for (i = 0; i <= set_size[from]; i++)
            if (f["used_by_curr_pic_flag[" i "]"] || f["use_delta_flag[" i "]"])
                set[index_, n++] = shift + (i < set_size[from] ? set[from, i] : 0)
        for (i = 1; i < n; i++)
            for (j = i; j && rank(set[index_, j]) < rank(set[index_, j - 1]); j--) {
                held               = set[index_, j]
                set[index_, j]     = set[index_, j - 1]
                set[index_, j - 1] = held
            }
    } else {
        for (side = 0; side < 2; side++) {
            delta = 0
            for (i = 0; i < f[side ? "num_positive_pics" : "num_negative_pics"]; i++) {
                delta += (2 * side - 1) * (f["delta_poc_s" side "_minus1[" i "]"] + 1)
                set[index_, n++] = delta
            }
        }
    }
    set_size[index_] = n
}

function rank(delta) {
    return delta < 0 ? -delta : 100000 + delta
}

function derive_poc(    low, step) {
    low = f["slice_pic_order_cnt_lsb"] + 0
    if (fresh)
        return low
    step = lsb(low - prev_tid0)
    return prev_tid0 + (step > period / 2 ? step - period : step)
}

function long_term_entries(    i, nb_sps, low, cycle, p, found, count) {
    nb_sps = f["num_long_term_sps"] + 0
    for (i = 0; i < nb_sps + f["num_long_term_pics"]; i++) {
        low = i < nb_sps ? candidate[f["lt_idx_sps[" i "]"] + 0] : f["poc_lsb_lt[" i "]"]
        if (i == 0 || i == nb_sps)
            cycle = 0
        cycle += f["delta_poc_msb_cycle_lt[" i "]"]

        if (f["delta_poc_msb_present_flag[" i "]"]) {
            p = poc - lsb(poc) - cycle * period + low
            print pictures, p
            rps[p] = 1
            continue
        }
        found = count = 0
        for (p in dpb)
            if (lsb(p) == low) {
                rps[p] = 1
                found++
            }
        for (p in prev_poc_vals)
            count += lsb(p) == low
        if (found && (found > 1 || count > 1))
            violation("the entry with LSB " low " needs the flag")
    }
}

function long_term_syntax(    key, i, text) {
    text = f["num_long_term_sps"] "/" f["num_long_term_pics"]
    for (i = 0; i < 32; i++)
        for (key = 1; key <= nb_entry_fields; key++)
            if ((entry_field[key] "[" i "]") in given)
                text = text " " i entry_field[key] f[entry_field[key] "[" i "]"]
    return text
}

function end_slice(    type, which, i, p) {
    if (f["dependent_slice_segment_flag"])
        return
    if (!f["first_slice_segment_in_pic_flag"]) {
        if (long_term_syntax() != first_syntax)
            violation("its slices differ in their long-term entries")
        return
    }

    pictures++
    first_syntax = long_term_syntax()
    type  = f["nal_unit_type"]
    fresh = pictures == 1 || (type >= 16 && type <= 20)
    if (type >= 16)
        skip_rasl = fresh
    poc = derive_poc()
    if (fresh)
        split("", dpb)
    if (skip_rasl && (type == 8 || type == 9))
        return

    split("", rps)
    if (type != 19 && type != 20) {
        which = f["short_term_ref_pic_set_sps_flag"] ? f["short_term_ref_pic_set_idx"] + 0 : nb_sets
        if (which == nb_sets)
            store_set(which)
        for (i = 0; i < set_size[which]; i++)
            rps[poc + set[which, i]] = 1
        long_term_entries()
    }

    split("", dpb)
    rps[poc] = 1
    for (p in rps)
        dpb[p] = 1
    if (f["nuh_temporal_id_plus1"] == 1 && (type >= 16 || (type < 6 && type % 2))) {
        prev_tid0 = poc
        split("", prev_poc_vals)
        for (p in rps)
            prev_poc_vals[p] = 1
    }
    prev_poc_vals[poc] = 1
}

function end_unit() {
    if (unit == "Slice")
        end_slice()
    unit = ""
    split("", f)
    split("", given)
}

BEGIN {
    nb_entry_fields = split("lt_idx_sps poc_lsb_lt used_by_curr_pic_lt_flag " \
                            "delta_poc_msb_present_flag delta_poc_msb_cycle_lt", entry_field)
}

!sub(/^\[trace_headers[^]]*\] /, "") { next }
$(NF - 1) != "=" { end_unit(); unit = $1; next }

unit == "Sequence" {
    # The first field of a set, or the field after the last, ends the one before.
    if (in_set && $2 ~ /^(inter_ref_pic_set_prediction_flag|long_term_ref_pics_present_flag)$/) {
        store_set(stored++)
        split("", f)
    }
    in_set = stored < nb_sets && in_set
    if ($2 == "log2_max_pic_order_cnt_lsb_minus4")
        period = 2 ^ ($NF + 4)
    if ($2 == "num_short_term_ref_pic_sets") {
        nb_sets = in_set = $NF + 0
        stored  = 0
    }
    if ($2 ~ /^lt_ref_pic_poc_lsb_sps/)
        candidate[substr($2, 24) + 0] = $NF
}

{ f[$2] = $NF + 0; given[$2] = 1 }

END {
    end_unit()
    if (!pictures)
        violation("the trace has no pictures")
    exit failed
}
