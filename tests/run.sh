#!/bin/sh
# Runs one test program in a scratch home, away from the user's models, keys and settings.
set -u
program=$1
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

if env -i PATH="$PATH" FDJ="$FDJ" HOME="$scratch" TMPDIR="$scratch" LC_ALL=C.UTF-8 TZ=UTC \
    "$program" >"$program.log" 2>&1 </dev/null; then
    echo "ok   $program"
else
    cat "$program.log"
    echo "FAIL $program"
    exit 1
fi
