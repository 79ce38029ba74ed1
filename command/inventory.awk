# Reads ffprobe's flat listing of a file. With want=streams, prints the streams to copy.
# With want=losses and the listing of a copy as well, prints what the copy lacks.

function unquote(text) {
    gsub(/^"|"$/, "", text)
    return text
}

# What muxers write afresh, or what says nothing.
function is_trivial(item) {
    return item ~ /^tag (major_brand|minor_version|compatible_brands|duration|vendor_id)=/ ||
           item ~ /^tag (encoder=Lav[fc]|language=und|handler_name=(Video|Sound|Subtitle|Data)Handler)/
}

function add(owner, item) {
    if (item ~ /^tag creation_time=/)
        sub(/;.*/, "", item)
    if (is_trivial(item))
        return
    items[side, owner, ++nb_items[side, owner]] = item
    has[side, owner, item]
}

# A stream is known by its kind and its rank among those, as muxers may reorder streams.
function name_streams(s,    i, kind, rank) {
    for (i = 0; i < nb_streams[s]; i++) {
        kind = value[s, i, "disposition.attached_pic"] == 1 ? "cover" : value[s, i, "codec_type"]
        if (!is_made_by_muxer(s, i) && (s == 2 || !is_unusable(i)))
            index_of[s, stream_name[s, i] = kind " stream " ++rank[kind]] = i
    }
}

# The MP4 muxer makes these tracks from the chapters and the timecode tag.
function is_made_by_muxer(s, i) {
    return value[s, i, "codec_type"] == "data" &&
           (value[s, i, "codec_tag_string"] == "tmcd" || (value[s, i, "codec_tag_string"] == "text" && chapters[s]))
}

# A program may announce a stream that never comes. No muxer takes one without parameters.
function is_unusable(i) {
    return !(value[1, i, "nb_read_packets"] + 0) &&
           (value[1, i, "sample_rate"] == "0" || value[1, i, "width"] == "0" || value[1, i, "codec_type"] == "data")
}

function compare(owner, new_owner, label,    i) {
    for (i = 1; i <= nb_items[1, owner]; i++)
        if (!((2, new_owner, items[1, owner, i]) in has))
            print label " " items[1, owner, i]
}

function compare_stream(i, name,    copy) {
    if (!((2, name) in index_of) || value[1, i, "codec_name"] != value[2, index_of[2, name], "codec_name"]) {
        print name " (" value[1, i, "codec_name"] ")"
        return
    }
    copy = index_of[2, name]
    compare(i, copy, name "'s")
    if (format[1] == format[2] && format[1] ~ /^mov/ && value[1, i, "codec_tag_string"] != value[2, copy, "codec_tag_string"])
        print name "'s codec tag " value[1, i, "codec_tag_string"]
    # HEVC is counted in pictures elsewhere, and other containers cut audio into other packets.
    if (format[1] == format[2] && value[1, i, "codec_name"] !~ /^(hevc|pcm_)/ &&
        value[2, copy, "nb_read_packets"] + 0 < value[1, i, "nb_read_packets"] + 0)
        print value[1, i, "nb_read_packets"] - value[2, copy, "nb_read_packets"] " packets of " name
}

FNR == 1 { side++ }

{
    key  = substr($0, 1, index($0, "=") - 1)
    text = unquote(substr($0, length(key) + 2))
    split(key, part, ".")
    rest = key
    sub(/^(format|[a-z]*\.[a-z]*\.[0-9]*)\./, "", rest)
    owner = part[1] == "streams" ? part[3] : part[1] == "format" ? "file" : part[2] " " part[3]
}

key == "format.format_name" { format[side] = text }
part[1] == "streams"        { value[side, owner, rest] = text; nb_streams[side] = owner + 1 }
part[1] == "chapters"       { chapters[side] = part[3] + 1 }
part[1] == "programs"       { programs[side] = part[3] + 1 }

rest ~ /^tags\./                                      { add(owner, "tag " tolower(substr(rest, 6)) "=" text) }
rest ~ /^disposition\./ && text == 1 && rest !~ /default/ { add(owner, "disposition " substr(rest, 13)) }
rest ~ /^side_data_list.*\.(side_data_type|rotation)$/ && text !~ /^CPB/ { add(owner, (rest ~ /rotation$/ ? "rotation " : "") text) }

END {
    name_streams(1)
    name_streams(2)
    for (i = 0; i < nb_streams[1]; i++)
        if (is_made_by_muxer(1, i))
            continue
        else if (is_unusable(i))
            printf "%s", want == "streams" ? "" : "stream " i " (" value[1, i, "codec_name"] "), which has no packets\n"
        else if (want == "streams")
            print i
        else
            compare_stream(i, stream_name[1, i])
    if (want == "streams")
        exit

    compare("file", "file", "the file's")
    for (i = 0; i < programs[1]; i++)
        compare("program " i, "program " i, "program " i + 1 "'s")
    if (chapters[2] < chapters[1])
        print chapters[1] - chapters[2] " chapters"
    for (i = 0; i < chapters[1] && i < chapters[2]; i++)
        compare("chapter " i, "chapter " i, "chapter " i + 1 "'s")
}
