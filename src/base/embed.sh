#!/bin/sh
# Prints the C source of the `assets` table for the files named.
set -eu
echo '#include "fdj/base/file.h"'
number=0
for path in "$@"; do
    echo "static const unsigned char asset_${number}[] = {"
    od -An -v -tu1 "$path" | sed 's/  */,/g; s/^,//; s/,*$/,/; /^,$/d'
    echo '0};'
    number=$((number + 1))
done
echo 'const struct asset assets[] = {'
number=0
for path in "$@"; do
    echo "    {\"$path\", (const char *)asset_$number, sizeof asset_$number - 1},"
    number=$((number + 1))
done
echo '    {NULL, NULL, 0},'
echo '};'
