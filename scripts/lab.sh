#!/usr/bin/env bash
# Opens JupyterLab on the notebooks, or runs them headless. See docs/guides/notebooks.md.
set -euo pipefail
# shellcheck source=tools/build.bash
source "$(dirname "${BASH_SOURCE[0]}")/../tools/build.bash"

usage() {
	cat <<'END'
usage: scripts/lab.sh [--no-completion] [FOLDER] [-- JUPYTERLAB-OPTION...]
       scripts/lab.sh --run [--isolated | --update] [--jobs N] [NOTEBOOK...]
       scripts/lab.sh --install
       scripts/lab.sh --exec -- COMMAND...

Installs what is missing into .lab/ (or $LSALAB_LAB), then opens JupyterLab on
FOLDER, by default notebooks/. Every notebook can import this checkout.

  --run       run the notebooks headless (by default all in notebooks/), and
              leave the executed copies in .lab/runs/
  --isolated  run in a scratch copy of the checkout, so that no saved result is
              read and no file is left behind
  --update    run isolated, on synthetic data, and store the outputs in the
              notebooks themselves, without local paths
  --jobs N    run N notebooks at a time
  --install   only install
  --exec      run a command that starts the kernel itself, such as papermill
  --no-completion
              do without gopls, which takes minutes to build

JupyterLab and HiGHS come from PATH, or else from conda-forge; JupyterLab also
from pip. The server listens on 127.0.0.1 and asks for the token that it prints.
A headless run exits 1 if a cell fails or a figure cannot be shown. Data files
are read from $LSALAB_DATA. To uninstall, delete .lab/.
END
}

bad_usage() { say "$@"; usage >&2; exit 2; }

find_conda() {
	local program
	for program in micromamba mamba conda; do
		if have "$program"; then echo "$program"; return; fi
	done
	return 1
}

# conda_install NAME PACKAGE... makes the environment $lab/NAME, once.
conda_install() {
	local prefix=$lab/$1 conda
	shift
	[[ -f $prefix/.complete ]] && return
	conda=$(find_conda) || return
	say "installing $* with $conda (once)"
	rm -rf "$prefix"
	MAMBA_ROOT_PREFIX=${MAMBA_ROOT_PREFIX:-$lab/mamba} \
		"$conda" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "$@" >&2 &&
		touch "$prefix/.complete"
}

venv_install() {
	local prefix=$lab/jupyter
	have python3 || return
	say "installing JupyterLab into a Python venv (once)"
	rm -rf "$prefix"
	python3 -m venv "$prefix" && "$prefix/bin/python" -m pip install --quiet jupyterlab nbconvert >&2 &&
		touch "$prefix/.complete"
}

# find_jupyter PROGRAM sets $jupyter to jupyter-lab or jupyter-nbconvert.
find_jupyter() {
	# Being on PATH is not enough: version managers leave shims that do not run.
	if have "$1" && "$1" --version >/dev/null 2>&1; then
		jupyter=$(command -v "$1")
	elif conda_install jupyter jupyterlab nbconvert || venv_install; then
		jupyter=$lab/jupyter/bin/$1
	else
		die "could not install Jupyter. Put JupyterLab, micromamba, mamba, conda or a python3 with venv on PATH"
	fi
}

find_highs() {
	have highs && return
	if conda_install highs highs; then
		ln -sf ../highs/bin/highs "$lab/bin/highs"
	else
		say "HiGHS is not on PATH and conda could not supply it, so the method ilp will not run"
	fi
}

# register_kernel OPTION... describes the kernel to Jupyter. Its go.work names this
# checkout, so each checkout has its own description, even where they share the tools.
register_kernel() {
	[[ $root != *,* ]] || die "GoNB cannot import a checkout whose path has a comma: $root"
	JUPYTER_PATH=$lab/kernels/$(echo "$root $lab $*" | cksum | cut -d' ' -f1)
	export JUPYTER_PATH
	local log spec=$JUPYTER_PATH/kernels/gonb/kernel.json
	mkdir -p "$lab/logs"
	find "$lab/logs/" -name '*.log' -mtime +30 -delete
	[[ $spec -nt $lab/bin/gonb ]] && return
	# Started by its bare name, GoNB does not take itself for a temporary build and copy itself.
	log=$(JUPYTER_DATA_DIR=$JUPYTER_PATH gonb --install --force_deps --go_work="$root" "$@" 2>&1) || die "$log"
	# Each kernel logs the cells that it is given. Only so can a cell tell that
	# another has failed to compile.
	# shellcheck disable=SC2016 # The kernel's shell expands it.
	local start='export LSALAB_KERNEL_LOG=\\"${0%/bin/*}/logs/$$.log\\"; exec \\"$0\\" \\"$@\\" 2>\\"$LSALAB_KERNEL_LOG\\"'
	sed 's|"argv":\[|&"/bin/sh","-c","'"$start"'",|' "$spec" >"$spec.$$"
	mv "$spec.$$" "$spec"
}

# install PROGRAM [KERNEL-OPTION...] readies the kernel and that Jupyter program.
install() {
	export PATH=$lab/bin:$PATH
	# Jupyter neither reads nor writes the user's own settings and kernels.
	export JUPYTER_CONFIG_DIR=$lab/config JUPYTER_DATA_DIR=$lab/data JUPYTER_RUNTIME_DIR=$lab/runtime IPYTHONDIR=$lab/ipython
	export JUPYTER_CONFIG_PATH=$root/tools/lab LSALAB_LOGS=$lab/logs
	unset LSALAB_NOTEBOOK JUPYTERLAB_SETTINGS_DIR JUPYTERLAB_WORKSPACES_DIR GOWORK
	build_tool lab github.com/janpfeifer/gonb "$lab/bin"
	build_tool lab golang.org/x/tools/cmd/goimports "$lab/bin"
	find_jupyter "$1"
	find_highs
	register_kernel --vmodule=execcode=1,dispatcher=2 "${@:2}"
	# Each cell is linked afresh, so the linker is spared debugging information and the C in GoNB's imports.
	GOFLAGS="-ldflags=-s -gcflags=all=-dwarf=false -tags=netgo,osusergo $(go env GOFLAGS)"
	LSALAB_GO=${LSALAB_GO:-$(command -v go)}
	export GOFLAGS LSALAB_GO PATH=$root/tools/lab/bin:$PATH
	# Otherwise the first cell would sit silent through the downloads and the build.
	say "compiling the library"
	go build -C "$root" -buildvcs=false ./viz/... ./lsa/... || say "the library does not compile, so cells that import it will fail"
}

# Completion needs gopls. A headless run is spared its long build and its start.
install_for_editing() {
	if $completion; then
		build_tool lab golang.org/x/tools/gopls "$lab/editing"
		export PATH=$lab/editing:$PATH
	fi
	install jupyter-lab
}

open_lab() {
	local folder=$1
	shift
	[[ -d $folder ]] || die "$folder is not a folder; to run a notebook headless, use --run"
	install_for_editing
	[[ $(id -u) != 0 ]] || set -- --allow-root "$@"
	# The notebooks link to ../docs, and JupyterLab opens nothing above its root.
	if [[ $folder -ef $root/notebooks ]]; then
		set -- --FileContentsManager.preferred_dir=notebooks --LabApp.default_url=/lab/tree/notebooks "$@"
		folder=$root
	fi
	exec "$jupyter" --ip=127.0.0.1 --ServerApp.root_dir="$folder" \
		--MappingKernelManager.default_kernel_name=gonb "$@"
}

# without_local_paths copies a notebook with the folders of this machine cut out.
without_local_paths() {
	local folder edits=()
	for folder in "$scratch/checkout/notebooks" "$scratch/checkout" "$scratch" "$root"; do
		edits+=(-e "s|$(printf %s "$folder" | sed 's/[][|.*^$\\]/\\&/g')|.|g")
	done
	sed "${edits[@]}" "$1"
}

run_notebook() {
	local notebook=$1 name=${1##*/} source=$1 started=$SECONDS
	local executed=$runs/$name log=$runs/${name%.ipynb}.log
	if [[ $mode != plain ]]; then
		source=$scratch/checkout/${notebook#"$root/"}
		mkdir -p "${source%/*}"
		cp "$notebook" "$source"
	fi
	rm -f "$executed"
	if ! LSALAB_NOTEBOOK=$source "$jupyter" --to notebook --execute "$source" --output-dir "$runs" --output "$name" \
		--ExecutePreprocessor.kernel_name=gonb --ExecutePreprocessor.startup_timeout=300 \
		--ExecutePreprocessor.record_timing=False --CoalesceStreamsPreprocessor.enabled=True >"$log" 2>&1; then
		# Python's own traceback says nothing about the cell.
		if grep -q CellExecutionError "$log"; then sed -n '/CellExecutionError: /,$p' "$log"; else cat "$log"; fi >&2
		say "FAIL $name (the whole log is $log)"
		return 1
	fi
	# viz.Show reports a failure without ending its cell.
	if grep '^ *"Cannot show: ' "$executed" >&2; then
		say "FAIL $name could not show all that it was asked to"
		return 1
	fi
	if [[ $mode == update ]]; then
		without_local_paths "$executed" >"$notebook.$$" && mv "$notebook.$$" "$notebook" || return
		executed=$notebook
	fi
	say "ok   $name in $((SECONDS - started)) s: $executed"
}

copy_checkout() {
	scratch=$(cd "$(mktemp -d)" && pwd -P)
	trap 'rm -rf "$scratch"' EXIT
	mkdir "$scratch/checkout" "$scratch/data"
	local file
	git -C "$root" ls-files -z --cached --others --exclude-standard |
		while IFS= read -r -d '' file; do
			if [[ -e $root/$file ]]; then printf '%s\0' "$file"; fi
		done | tar -C "$root" --null -T - -cf - | tar -C "$scratch/checkout" -xf -
}

run_notebooks() {
	local notebook notebooks=() names=/
	(($#)) || set -- "$root"/notebooks/*.ipynb
	for notebook; do
		[[ -f $notebook && $notebook == *.ipynb ]] || die "$notebook is not a notebook"
		[[ $names != */"${notebook##*/}"/* ]] || die "two of the notebooks are named ${notebook##*/}; run them one at a time"
		names+=${notebook##*/}/
		notebooks+=("$(cd "$(dirname "$notebook")" && pwd -P)/${notebook##*/}")
	done
	install jupyter-nbconvert --raw_error
	runs=$lab/runs scratch=
	mkdir -p "$runs"
	[[ $mode == plain ]] || copy_checkout
	[[ $mode != update ]] || export LSALAB_DATA=$scratch/data
	export root runs scratch mode jupyter
	export -f say run_notebook without_local_paths
	# shellcheck disable=SC2016 # The inner shell expands it.
	printf '%s\0' "${notebooks[@]}" | xargs -0 -n 1 -P "$jobs" bash -c 'run_notebook "$1"' "$0" ||
		die "not every notebook ran"
}

action=open mode=plain jobs=1 completion=true paths=()
while (($#)); do
	case $1 in
	--run) action=run ;;
	--isolated | --update) action=run mode=${1#--} ;;
	--install | --exec) action=${1#--} ;;
	--no-completion) completion=false ;;
	--jobs)
		[[ ${2-} =~ ^[1-9][0-9]*$ ]] || bad_usage "--jobs needs a positive number"
		jobs=$2
		shift
		;;
	-h | --help) usage; exit ;;
	--) shift; break ;;
	-*) bad_usage "unknown option $1" ;;
	*) paths+=("$1") ;;
	esac
	shift
done

case $action in
install) install_for_editing ;;
exec)
	(($#)) || bad_usage "--exec needs a command after --"
	install jupyter-nbconvert --raw_error
	exec "$@"
	;;
run) run_notebooks ${paths[@]+"${paths[@]}"} "$@" ;;
open)
	((${#paths[@]} <= 1)) || bad_usage "JupyterLab opens one folder"
	open_lab "${paths[0]:-$root/notebooks}" "$@"
	;;
esac
