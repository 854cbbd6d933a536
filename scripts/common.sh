# shellcheck shell=bash
# Sourced by the scripts of this checkout.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
build_dir=$(realpath --canonicalize-missing "${STAX_BUILD_DIR:-$checkout/build}")
test_tools=${XDG_CACHE_HOME:-$HOME/.cache}/stax-tests
# shellcheck disable=SC2034  # The scripts use it.
zig_version=0.15.2

# Leaves the checkout's path out of ccache's keys, so that every clone shares one cache.
export CCACHE_BASEDIR=$checkout CCACHE_NOHASHDIR=1

have() {
  command -v "$1" >/dev/null
}

fail() {
  echo "$0: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  else
    have sudo || fail "run this as root first: $*"
    sudo "$@"
  fi
}

# step COMMAND..., after a line that says how long the script has run
step() {
  echo "== after $((SECONDS / 60)) min $((SECONDS % 60)) s: $*"
  "$@"
}

# Prints a new temporary folder. It is in memory if there is room, since tests write many small files and stax syncs them.
make_folder_in_memory() {
  local options bytes
  if read -r options bytes < <(findmnt --noheadings --first-only --bytes --output OPTIONS,AVAIL /dev/shm) &&
    [[ $options != *noexec* ]] && ((bytes >= 16 << 30)); then
    mktemp --directory --tmpdir=/dev/shm
  else
    mktemp --directory
  fi
}

# install_from_conda_forge PACKAGE VERSION, into $test_tools/PACKAGE-VERSION
install_from_conda_forge() (
  conda_prefix=$test_tools/$1-$2
  mkdir -p "$test_tools"
  exec 9>"$conda_prefix.lock"
  flock 9
  [[ ! -e $conda_prefix/.ready ]] || exit 0
  have micromamba || fail "this installs $1 from conda-forge, so put micromamba on PATH"
  rm -rf "$conda_prefix"
  micromamba create --yes --quiet --prefix "$conda_prefix" --override-channels --channel conda-forge "$1=$2"
  touch "$conda_prefix/.ready"
)

# unpack_from_npm PACKAGE VERSION SHA256, into $test_tools/NAME-VERSION, where NAME lacks the scope. It runs none of it.
unpack_from_npm() (
  folder=$test_tools/${1##*/}-$2
  mkdir -p "$test_tools"
  exec 9>"$folder.lock"
  flock 9
  [[ ! -e $folder/.ready ]] || exit 0
  rm -rf "$folder"
  mkdir "$folder"
  cd "$folder" || exit
  archive=$(npm pack --loglevel=error --ignore-scripts "$1@$2")
  sha256sum --check --quiet <<<"$3  $archive" || fail "$1 $2 does not have the pinned checksum"
  tar --extract --file "$archive" --strip-components=1
  rm "$archive"
  touch .ready
)

# configure_stax CMAKE_OPTION...
configure_stax() {
  local options=("-DCMAKE_BUILD_TYPE=${STAX_BUILD_TYPE:-Release}" -DSTAX_WERROR=ON)
  if [[ ! -e $build_dir/CMakeCache.txt ]]; then
    have ninja && options+=(-G Ninja)
    have ccache && options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
    # A forked mold may still have the executable open when the next step runs it.
    have mold && options+=("-DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=mold -Wl,--no-fork")
  fi
  cmake -S "$checkout" -B "$build_dir" --log-level=WARNING "${options[@]}" "$@"
}

# A build folder that is not configured yet gets no unit tests, and so needs none of their libraries.
build_stax() {
  [[ -e $build_dir/cmake_install.cmake ]] || configure_stax -DBUILD_TESTING=OFF
  cmake --build "$build_dir" --parallel "$(nproc)"
}

# run_tests PYTEST_ARGUMENT...
run_tests() (
  cd "$checkout" || exit
  "$build_dir/tests/unit/stax_unit_tests" --gtest_brief=1 &
  status=0
  # Debian's pytest belongs to Debian's Python, which need not be the first on PATH. Tests often wait for a server or
  # for the disk, so one more runs than there are cores.
  STAX_UNDER_TEST=$build_dir/bin/stax /usr/bin/python3 -m pytest --quiet --numprocesses "$(($(nproc) + 1))" \
    --durations=30 "$@" || status=$?
  wait $! || fail "the unit tests failed"
  exit "$status"
)
