#!/bin/sh
# Usage: embed.sh HEADER TYPE TABLE FILE...
# Prints YAML files as the C table of names and texts that HEADER declares, and any TABLE_COUNT.
set -eu
export LC_ALL=C
header=$1 type=$2 table=$3
shift 3

echo '/* Written by kes_data/embed.sh. */'
echo "#include \"$header\""
echo "const $type ${table}[] = {"
for file in "$@"; do
  printf '{"%s",\n' "$(basename "$file" .yaml)"
  # A question mark is escaped so that it cannot start a trigraph.
  tr -d '\r' <"$file" | sed -e 's/[\\"?]/\\&/g' -e 's/.*/ "&\\n"/'
  echo '},'
done
echo '};'
if grep -q "${table}_COUNT" "src/$header"; then echo "const size_t ${table}_COUNT = $#;"; fi
