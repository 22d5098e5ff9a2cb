#!/bin/sh
# Exits with 0 if the first [EPOCH:]VERSION[-RELEASE] is older than the second in rpm's order, and with 1 if it is not.
# An epoch or a release counts only if both have one.
LC_ALL=C exec awk '
  # Takes the next segment off text[side], and gives it behind its rank: "~" < the end < "^" < letters < a number.
  function next_segment(text, side,  segment) {
    if (!match(text[side], /[0-9]+|[A-Za-z]+|[~^]/)) return "b"
    segment = substr(text[side], RSTART, RLENGTH)
    text[side] = substr(text[side], RSTART + RLENGTH)
    if (segment == "~") return "a"
    if (segment == "^") return "c"
    if (segment !~ /^[0-9]/) return "d" segment
    sub(/^0+/, "", segment)
    return sprintf("e%05d%s", length(segment), segment)
  }

  function exit_if_different(first, second,  text, a, b) {
    if (first == "" || second == "") return
    text[1] = first; text[2] = second
    do {
      a = next_segment(text, 1); b = next_segment(text, 2)
      if (a != b) exit (a > b)
    } while (a != "b")
  }

  BEGIN {
    for (side = 1; side <= 2; side++) {
      rest = ARGV[side]
      if (match(rest, /^[0-9]+:/)) { epoch[side] = substr(rest, 1, RLENGTH); rest = substr(rest, RLENGTH + 1) }
      if (match(rest, /-[^-]*$/)) { release[side] = substr(rest, RSTART); rest = substr(rest, 1, RSTART - 1) }
      version[side] = rest
    }
    exit_if_different(epoch[1], epoch[2])
    exit_if_different(version[1], version[2])
    exit_if_different(release[1], release[2])
    exit 1
  }' "$1" "$2"
