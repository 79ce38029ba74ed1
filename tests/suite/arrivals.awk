# Reads pictures_in of a source, then of a damaged copy. Prints three counts of the copy's pictures:
# those that must come out right, as all since their key picture arrived in order; copies within
# a short overlap; and copies that go further back.

NR == FNR { number[$2] = FNR; next }

{
    is_key  = $1 >= 16
    is_rasl = $1 == 8 || $1 == 9
    if (number[$2] != last + 1)
        in_order = 0
    if (is_key) {
        opening  = !in_order
        in_order = 1
    }
    if (in_order && !(is_rasl && opening))
        intact[$2]
    last = number[$2]

    # Decoders skip the RASL pictures that open a part, so those do not make it longer.
    if (!(is_rasl && opening) || $2 in shown) {
        position++
        shown[$2]
    }
    # A run of copies is short if it has few pictures, and none goes back far.
    if (!($2 in seen))
        copies = 0
    else if (position - seen[$2] <= 8 && (copies += $2 in shown) <= 8)
        overlap++
    else
        replayed++
    seen[$2] = position
}

END {
    for (picture in intact)
        count++
    print count + 0, overlap + 0, replayed + 0
}
