# Prints the checksums of the frames that can be decoded from what has arrived: all their slices
# are there in one packet, and so were those of their references before them. Any other frame
# that comes out right does so by luck.
# awk -f decodable.awk TRACE ARRIVALS UNITS CHECKSUMS. TRACE is from trace_headers on the source,
# which has its sets in the slice headers. ARRIVALS is from "list_units RECEIVED", and UNITS from
# "list_units SOURCE RECEIVED".

function add_reference(target) {
    reference[pictures, references[pictures]++] = numbered[sequence, target]
}

function read_field(name, value,    step) {
    sub(/\[.*/, "", name)
    if (name == "log2_max_pic_order_cnt_lsb_minus4")
        period = 2 ^ (value + 4)
    if (name == "nal_unit_type")
        type = value
    if (name == "nuh_layer_id")
        layer = value
    if (name == "first_slice_segment_in_pic_flag") {
        is_first = value && !layer
        pictures += is_first
        if (is_first && (type == 19 || type == 20)) {
            poc = 0
            numbered[++sequence, poc] = pictures
        }
    }
    if (!is_first || type > 21)
        return
    if (name == "slice_pic_order_cnt_lsb") {
        step = ((value - poc) % period + period) % period
        poc += step > period / 2 ? step - period : step
        numbered[sequence, poc] = pictures
        last[sequence] = poc > last[sequence] ? poc : last[sequence]
        before = after = poc
    }
    if (name == "delta_poc_s0_minus1")
        before -= value + 1
    if (name == "delta_poc_s1_minus1")
        after += value + 1
    if (name == "used_by_curr_pic_s0_flag" && value)
        add_reference(before)
    if (name == "used_by_curr_pic_s1_flag" && value)
        add_reference(after)
    # The sources have one long-term picture at a time, which is new if the last picture has its
    # LSB.
    if (name == "poc_lsb_lt") {
        if (poc == 1 || long_term % period != value)
            long_term = poc - 1
        add_reference(long_term)
    }
}

function packet_at(offset,    i) {
    for (i = 0; i < packets && packet_start[i] <= offset; i++)
        continue
    return i
}

# Whether a picture can be decoded in the layers up to this one.
function is_decodable(n, top,    i, other) {
    if ((n, top) in known)
        return known[n, top]
    known[n, top] = !lost[n, 0] && !lost[n, top]
    for (i = 0; i < references[n]; i++) {
        other = reference[n, i]
        if (!is_decodable(other, top) || arrival[other, top] > arrival[n, top])
            known[n, top] = 0
    }
    return known[n, top]
}

FILENAME == ARGV[1] && $(NF - 1) == "=" { read_field($5, $NF + 0) }

# 7.4.2.4.4: a parser starts a packet at these units.
FILENAME == ARGV[2] && !$4 && ($3 < 32 ? $6 : $3 <= 35 || $3 == 39) { packet_start[packets++] = $1 }

FILENAME == ARGV[3] && $3 < 32 {
    listed += $6 && !$4
    layers  = $4 ? 1 : layers
    lost[listed, $4] += $8 < 0
    if ($6 && !$4)
        own_packet = packet_at($8)
    lost[listed, $4] += packet_at($8) != own_packet
    if ($8 > arrival[listed, $4])
        arrival[listed, $4] = $8
}

FILENAME == ARGV[4] { checksum[frames++] = $1 }

END {
    if (listed != pictures || frames % pictures)
        exit 1
    views = frames / pictures
    for (s = 1; s <= sequence; s++)
        for (poc = 0; poc <= last[s]; poc++)
            for (view = 1; view <= views; view++) {
                if (is_decodable(numbered[s, poc], view == views ? layers + 0 : 0))
                    print checksum[shown + 0]
                shown++
            }
}
