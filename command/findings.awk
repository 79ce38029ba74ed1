# Prints what a dry run has found in the file NAME, in the STYLE text or json.
# Exits 0 for nothing, 1 for findings, 2 if not all could be read. Follows records.awk.

function json_string(text,    out, byte) {
    while (text != "") {
        if (match(text, /^([]-~ !#-[]|[\302-\337][\200-\277]|[\340-\357][\200-\277][\200-\277]|[\360-\364][\200-\277][\200-\277][\200-\277])/)) {
            out  = out substr(text, 1, RLENGTH)
            text = substr(text, RLENGTH + 1)
            continue
        }
        for (byte = 1; byte < 255 && sprintf("%c", byte) != substr(text, 1, 1); byte++)
            continue
        out  = out sprintf("\\u%04x", byte)
        text = substr(text, 2)
    }
    return "\"" out "\""
}

function when(    stamp, base, seconds) {
    stamp = field("pts")
    if (stamp == "" || split(field("time_base"), base, "/") != 2 || !base[2])
        return "packet " field("packet")
    seconds = stamp < 0 ? 0 : stamp * base[1] / base[2]
    return sprintf("%d:%02d:%06.3f", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

# Findings of one kind in one track make one line, with the first few times.
function note(kind, pictures,    key) {
    key = track SUBSEP kind
    if (!(key in events))
        order[++nb_lines] = key
    if (++events[key] <= 3)
        times[key] = times[key] (events[key] > 1 ? ", " : "") when()
    suffering[key] += pictures
}

function note_entry(kind,    picture) {
    picture = field("packet") ":" field("layer")
    if (last_picture[track, kind] != picture)
        note(kind, 1)
    last_picture[track, kind] = picture
}

function describe(key, kind,    at, pictures) {
    at       = " at " times[key] (events[key] > 3 ? " and later" : "")
    pictures = count(suffering[key], "picture")
    if (kind == "join")
        return count(events[key], "join") at ": " pictures " orphaned. repair mends this."
    if (kind == "start")
        return "an undecodable start" at ": " pictures ". repair --drop-damaged drops them."
    if (kind == "damage")
        return count(events[key], "loss", "losses") at ": " pictures " damaged. repair --drop-damaged drops them."
    if (kind == "repeat")
        return count(events[key], "repeat") at ": " pictures " sent again. repair mends this."
    if (kind == "misread")
        return "valid references that some decoders misread" at ": " pictures ". repair mends this."
    return "ambiguous references" at ": " pictures ". " \
           (kind == "ambiguous" ? "repair mends this." : "repair cannot mend this, as the picture meant is missing.")
}

function cannot_read(why) {
    if (!(why in told))
        problems[++nb_problems] = why
    told[why]
}

BEGIN {
    style = ENVIRON["STYLE"]
    file  = json_string(ENVIRON["NAME"])
    if (ENVIRON["TROUBLE"] != "")
        cannot_read(ENVIRON["TROUBLE"])
}

style == "json" {
    record = $0
    sub(/"track":[0-9]*}$/, "", record)
    print record "\"track\":" track ",\"file\":" file "}"
}

type == "join" || type == "start" || type == "damage" || type == "repeat" { note(type, field("pictures")) }
type == "misread" { note(type, 1) }

type == "entry" {
    note_entry(field("reason") == "not_seen" ? "unseen" : field("rule") ~ /^(shared|prev)_/ ? "ambiguous" : "misread")
}

# hevc_mend counts an unreadable slice as damage.
type == "unreadable" && field("reason") ~ /^(encrypted|no_units)$/ {
    cannot_read("track " track (field("reason") == "encrypted" ? " is encrypted" : " has packets that are not HEVC"))
}

type == "summary" && filter == "hevc_mend" {
    if (field("pictures") == 0)
        cannot_read("track " track " has no readable picture")
    unchecked += field("unchecked_layers")
    summaries++
}

END {
    if (summaries < nb_tracks && !nb_problems)
        cannot_read("the report is incomplete")

    name = ENVIRON["NAME"]
    gsub(/[\001-\037\177]/, "?", name)
    if (style == "text" && nb_lines + nb_problems + unchecked) {
        print name
        for (i = 1; i <= nb_lines; i++) {
            split(order[i], part, SUBSEP)
            print "  " (nb_tracks > 1 ? "track " part[1] ": " : "") describe(order[i], part[2])
        }
        if (unchecked)
            print "  " count(unchecked, "layer") " that this FFmpeg does not decode went unchecked."
    }
    for (i = 1; i <= nb_problems; i++)
        if (style == "text")
            print "  could not be read: " problems[i]
        else
            print "{\"type\":\"error\",\"reason\":" json_string(problems[i]) ",\"file\":" file "}"
    exit nb_problems ? 2 : nb_lines ? 1 : 0
}
