# Reads the filters' JSON Lines, which have no nested objects and no escapes.

function field(name,    value) {
    if (!match($0, "\"" name "\":[^,}]*"))
        return ""
    value = substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 3)
    gsub(/"/, "", value)
    return value == "null" ? "" : value
}

function count(n, one, many) {
    return n " " (n == 1 ? one : many != "" ? many : one "s")
}

BEGIN { nb_tracks = split(ENVIRON["TRACKS"], stream, " ") }

# The filters number the HEVC tracks from 0; users know them by their stream index.
{ type = field("type"); filter = field("filter"); track = stream[field("track") + 1] }
