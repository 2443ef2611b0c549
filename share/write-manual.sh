#!/bin/sh
# Writes the pages that come from the tables of the program METAPOP, by default build/metapop.
set -eu
root=$(dirname "$0")/..
program=${METAPOP:-$root/build/metapop}

# The user's own plugins do not belong in the manual.
commands=$("$program" manual)
models=$(METAPOP_PLUGIN_PATH='' XDG_DATA_HOME=/dev/null HOME=/dev/null "$program" manual models)
printf '%s\n' "$commands" >"$root/docs/commands.md"
printf '%s\n' "$models" >"$root/docs/models.md"
