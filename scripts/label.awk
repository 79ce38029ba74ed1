# Prints the variable text as 100x7 raw gray pixels, since the build has no drawtext.
# A letter is five rows of three bits, an octal digit each.
BEGIN {
    split("A25755 B65656 C34443 D65556 E74647 F74644 G34553 H55755 I72227 J11152 L44447 M57755 N65555 " \
          "O25552 P65644 R65655 S34216 T72222 U55557 :02020", letters, " ")
    for (i in letters)
        rows[substr(letters[i], 1, 1)] = substr(letters[i], 2)

    for (y = -1; y < 6; y++)
        for (x = -2; x < 98; x++) {
            bits = x < 0 || y < 0 ? 0 : substr(rows[toupper(substr(text, int(x / 4) + 1, 1))], y + 1, 1)
            printf "%c", (x % 4 < 3 && int(bits / 2 ^ (2 - x % 4)) % 2 ? 16 : 255)
        }
}
