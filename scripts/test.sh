#!/usr/bin/env bash
# Runs the project's checks. See CONTRIBUTING.md.
set -euo pipefail
# shellcheck source=tools/build.bash
source "$(dirname "${BASH_SOURCE[0]}")/../tools/build.bash"

usage() {
	cat <<'END'
usage: scripts/test.sh [STAGE...]
       scripts/test.sh --record-api

Runs the stages named, or all of these:
  build       go build and go vet
  lint        golangci-lint, shellcheck and, for the browser's scripts, Biome
  unit        go test, and the solvers again without their assembly
  api         fail if the exported API breaks with tools/api.txt
  notebooks   run every notebook on the real kernel
  kernel      on that kernel: the README, the tutorial, stale saves, and an
              interrupt in every notebook
  browser     drive the explorer and the live controls in JupyterLab, in Chromium
  install     install from an archive and a git URL, and use it from outside
  race        go test -race, on the packages that start goroutines
  cross       build for macOS, Windows and arm64 without cgo

--record-api makes today's exported API the baseline.
END
}

stage_build() {
	go build ./...
	go vet -tags lab ./...
}

stage_lint() {
	build_tool check github.com/golangci/golangci-lint/v2/cmd/golangci-lint "$lab/bin"
	"$lab/bin/golangci-lint" run ./...
	(cd tools/browser && "$lab/bin/golangci-lint" run ./...)
	if available shellcheck; then shellcheck --external-sources scripts/*.sh tools/*.bash tools/lab/bin/go .ci/run; fi
	if available biome; then (cd viz/internal/web && biome lint --error-on-warnings assets); fi
}

# available PROGRAM lets a check go without that program, except in CI.
available() {
	have "$1" && return
	[[ -z ${CI-} ]] || die "CI needs $1"
	say "$1 is not on PATH, so its check is left out"
	return 1
}

# The build stage has run vet, and the subset that go test runs would start afresh.
run_tests() { go test -count=1 -vet=off "$@"; }

stage_unit() {
	run_tests ./...
	# The same results must come from the assembly kernels' plain Go twins.
	GODEBUG=cpu.avx2=off run_tests ./lsa/internal/simd ./lsa/internal/lines
	GODEBUG=cpu.avx2=off run_tests -run 'Lines|Multiscale|PicturesKeep' ./lsa
}

stage_race() {
	local folder packages=()
	while IFS= read -r folder; do
		if grep -Eq '^[[:space:]]*go [[:alpha:]]|\.Go\(|AfterFunc\(' "$folder"/*.go; then packages+=("$folder"); fi
	done < <(go list -f '{{.Dir}}' ./...)
	# The unit stage has run these long checks of energies, which would take minutes more here.
	run_tests -race -skip 'HanziRecords|HanziRanks|ClosesMostOfTheGap|TangsEnergies' "${packages[@]}"
}

stage_cross() {
	local target
	for target in darwin/arm64 windows/amd64 linux/arm64; do
		# Nothing runs this code, so it is spared the optimiser's time.
		CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} go build -gcflags='all=-N -l -dwarf=false' ./...
		say "built for $target"
	done
}

# api_changes BASELINE OPTION... prints apidiff's report on the module of the current folder.
api_changes() (
	old=$(mktemp -d) module=$(go list -m)
	trap 'rm -rf "$old"' EXIT
	cp go.* "$old"
	awk -v old="$old" '
		/^-- .* --$/ { system("mkdir -p \"" old "/" $2 "\""); file = old "/" $2 "/api.go"; next }
		file { print $0 (/^func / ? " { panic(0) }" : "") >file }' "$1"
	(cd "$old" && apidiff -m -w api.zip "$module") &&
		apidiff -m "${@:2}" "$old/api.zip" "$module" 2> >(grep -v '^Ignoring internal' >&2)
)

# keeps_api BASELINE goes by the report, since apidiff exits 0 whatever it finds.
keeps_api() {
	local breaks
	breaks=$(api_changes "$1" -incompatible) || return
	[[ -z $breaks ]] || { echo "$breaks"; return 1; }
}

# A check that cannot fail is no check, so it first has to judge a toy module.
try_api_check() (
	toy=$(mktemp -d)
	trap 'rm -rf "$toy"' EXIT
	cd "$toy"
	printf 'module example.com/toy\ngo 1.26\n' >go.mod
	echo 'package toy; func F(int) {}' >toy.go
	echo 'package toy; func First(seq func(func(int) bool)) int { for i := range seq { return i }; return 0 }' >first.go
	apistub >api.txt
	echo 'package toy; func F(int) {}; func G() {}' >toy.go
	keeps_api api.txt || die "the API check refused an addition"
	echo 'package toy; func F(string) {}' >toy.go
	if report=$(keeps_api api.txt) || [[ $report != *"F: changed"* ]]; then die "the API check missed a break"; fi
)

build_api_tools() {
	build_tool check golang.org/x/exp/cmd/apidiff "$lab/bin"
	go build -o "$lab/bin/apistub" ./tools/apistub
	PATH=$lab/bin:$PATH
}

stage_api() {
	build_api_tools
	try_api_check
	keeps_api tools/api.txt || die "these changes break the exported API"
	apistub | cmp -s - tools/api.txt || say "the API has grown; scripts/test.sh --record-api would guard the new names too"
}

record_api() {
	local lost
	build_api_tools
	apistub >"$lab/api.txt"
	# Our tools and benchmarks export nothing, and the baseline leaves them out.
	lost=$(api_changes "$lab/api.txt" | sed -E '/^Compatible changes:$/d; /^- package .*\/(tools\/[a-z]+|benchmarks): added$/d')
	[[ -z $lost ]] || die "tools/apistub does not describe the API in full: $lost"
	mv "$lab/api.txt" tools/api.txt
}

stage_notebooks() {
	scripts/lab.sh --run --isolated --jobs 2 notebooks/[0-9][0-9]-*.ipynb
	run_tests -tags lab -run 'Quickstart|Paper|Executed' ./internal/guard
}

stage_kernel() {
	# If lab.sh installs Jupyter, that one's python3 can start a kernel.
	PATH=$lab/jupyter/bin:$PATH run_tests -tags lab -run Kernel -parallel 2 -timeout 20m ./internal/guard
}

stage_browser() {
	if available chromium; then (cd tools/browser && run_tests -timeout 20m .); fi
}

stage_install() {
	build_tool lab github.com/janpfeifer/gonb "$lab/bin"
	build_tool lab golang.org/x/tools/cmd/goimports "$lab/bin"
	# The first test has lab.sh install Jupyter, if it is missing.
	PATH=$lab/bin:$PATH:$lab/jupyter/bin run_tests -tags lab -run Install ./internal/guard
}

export GOWORK=off LSALAB_LAB=$lab PATH=$PATH:$lab/bin
cd "$root"

if [[ $* == --record-api ]]; then
	record_api
	exit
fi

(($#)) || set -- build lint unit api notebooks kernel browser install race cross
for stage; do
	case $stage in -h | --help) usage; exit ;; esac
	declare -F "stage_$stage" >/dev/null || { say "there is no stage $stage"; usage >&2; exit 2; }
done

# A failed stage does not stop the later ones, so that one run shows every fault.
failed=()
for stage; do
	say "== $stage"
	started=$SECONDS
	set +e
	(set -e; "stage_$stage")
	status=$?
	set -e
	((status == 0)) || failed+=("$stage")
	say "== $stage took $((SECONDS - started)) s"
done
((${#failed[@]} == 0)) || die "FAILED: ${failed[*]}"
say "passed: $*"
