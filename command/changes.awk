# Says what a repair has changed, from its report and that of a check of the result.
# Exits 1 if the result lacks pictures that were not dropped. Follows records.awk.

type != "summary" { next }

# The copy may number its streams in another way, but has the HEVC tracks in the same order.
FILENAME == ARGV[2] {
    if (filter == "hevc_mend")
        written[track] = field("pictures")
    next
}

function add(text) {
    changes[track] = changes[track] (changes[track] != "" ? ", " : "") text
}

filter == "hevc_mend" {
    least[track] = field("pictures") - field("dropped")
    if (field("joins") + 0)
        add("mended " count(field("joins"), "join"))
    if (field("misread") + 0)
        add("renumbered " count(field("misread"), "key picture"))
    if (field("dropped") + 0)
        add("dropped " count(field("dropped"), "picture"))
    if (field("pictures") + 0 && least[track] <= 0)
        emptied[track]
}

filter == "hevc_poc_msb" {
    if (field("pictures_widened") + 0)
        add("widened the POC LSB to 16 bits")
    if (field("repaired") + 0)
        add("made " count(field("repaired"), "reference") " unambiguous")
}

END {
    for (i = 1; i <= nb_tracks; i++) {
        track = stream[i]
        if (track in emptied || written[track] + 0 < least[track]) {
            print "track " track ((track in emptied) ? " has no intact picture" : " would lose pictures in this container")
            exit 1
        }
    }
    for (i = 1; i <= nb_tracks; i++)
        if (changes[stream[i]] != "")
            print "Track " stream[i] ": " changes[stream[i]] "."
}
