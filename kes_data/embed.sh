#!/bin/sh
# Prints the fabric files named as arguments as the C table that src/fabric/library.h declares.
set -eu
export LC_ALL=C

echo '/* Written by kes_data/embed.sh. */'
echo '#include "fabric/library.h"'
echo 'const LibraryFabric FABRIC_LIBRARY[] = {'
for file in "$@"; do
  printf '{"%s",\n' "$(basename "$file" .yaml)"
  # A question mark is escaped so that it cannot start a trigraph.
  tr -d '\r' <"$file" | sed -e 's/[\\"?]/\\&/g' -e 's/.*/ "&\\n"/'
  echo '},'
done
echo '};'
echo "const size_t FABRIC_LIBRARY_COUNT = $#;"
