#!/usr/bin/env bash
# Gets the photographs, the angiogram, the labelled sets and the Chinese characters into the data folder. See docs/guides/datasets.md.
set -euo pipefail
# shellcheck source=tools/build.bash
source "$(dirname "${BASH_SOURCE[0]}")/../tools/build.bash"

have go || die "Go is not on PATH; get it from https://go.dev/dl"
go build -C "$root" -buildvcs=false -o "$lab/bin/" ./tools/fetchdata
exec "$lab/bin/fetchdata" "$@"
