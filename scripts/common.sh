# shellcheck shell=bash
# What the scripts share: the project's root, installing packages, and building. Messages go to standard error.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

say() {
  echo "$(basename "$0"): $*" >&2
}

# has_library NAME [PREFIX...]: whether one of these prefixes has it, or one that the user has named for CMake or by
# sourcing ROS 2.
has_library() {
  local prefix named
  IFS=: read -ra named <<<"${CycloneDDS_ROOT-}:${CMAKE_PREFIX_PATH-}:${AMENT_PREFIX_PATH-}"
  for prefix in "${named[@]}" "${@:2}"; do
    [ -n "$prefix" ] || continue
    if [[ -e $prefix/lib/$1 || -e $prefix/lib64/$1 || -e $prefix/lib/$(uname -m)-linux-gnu/$1 ]]; then return 0; fi
  done
  return 1
}

required_packages=(gcc libc6-dev make cmake libxml2-dev libjansson-dev zlib1g-dev libssl-dev)
optional_packages=(libwebsockets-dev liblz4-dev liblmdb-dev)
has_library libddsc.so /usr/local || required_packages+=(cyclonedds-dev cyclonedds-tools)
has_library libiceoryx_binding_c.so /usr/local || optional_packages+=(iceoryx libiceoryx-binding-c-dev)
# shellcheck disable=SC2034  # used by the scripts that source this file
build_packages=("${required_packages[@]}" "${optional_packages[@]}")
# shellcheck disable=SC2034  # likewise
fastdds_packages=(g++ fastddsgen libfastdds-dev libfastcdr-dev libfoonathan-memory-dev libtinyxml2-dev)
zenoh_prefix=$root/build-deps/zenoh # where cmake/parts.cmake looks

has_apt() {
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

is_installed() {
  dpkg-query -W -f '${Status}\n' "$1" 2>/dev/null | grep -q 'ok installed'
}

# Prints those that are not installed. Fast DDS 2 has another name than 3.
missing_among() {
  local package
  for package in "$@"; do
    if [ "$package" = libfastdds-dev ] && is_installed libfastrtps-dev; then continue; fi
    is_installed "$package" || echo "$package"
  done
}

apt_offers() {
  [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]
}

# Prints the packages under the names that they have on this system.
local_names() {
  if ! [[ " $* " == *" libfastdds-dev "* ]] || apt_offers libfastdds-dev || ! apt_offers libfastrtps-dev; then
    printf '%s\n' "$@"
  else
    printf '%s\n' "${@/#libfastdds-dev/libfastrtps-dev}"
  fi
}

can_be_root() {
  [ "$(id -u)" -eq 0 ] || command -v sudo >/dev/null
}

apt_get() {
  local as_root=()
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 "$@"
}

update_lists() {
  [ -n "${lists_are_new-}" ] || apt_get update || say "going on with the package lists that are here"
  lists_are_new=1
}

# The first of apt's sources that is Debian's main archive; nothing on another system.
debian_mirror() {
  # shellcheck disable=SC2016  # apt's own variable
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Component: main' | sed -n 1p
}

# Installs them, or fails and says what to install. Without apt it cannot tell what is missing, so it lists all and lets
# the build be the judge.
need_packages() {
  if ! has_apt; then
    [ -f "$root/build/ddsweep" ] || say "no apt here; this needs your system's equivalents of: $*"
    return 0
  fi
  local missing
  mapfile -t missing < <(missing_among "$@")
  [ ${#missing[@]} -gt 0 ] || return 0
  ! can_be_root || update_lists
  mapfile -t missing < <(local_names "${missing[@]}")
  can_be_root || { say "there is no sudo; as root, run: apt-get install ${missing[*]}"; return 1; }
  say "installing ${missing[*]}"
  apt_get install -y --no-install-recommends "${missing[@]}"
}

# Installs those that apt can supply, and goes on without the others.
want_packages() {
  has_apt || return 0
  local package missing offered=() asked=$root/build/.asked-apt
  mapfile -t missing < <(missing_among "$@")
  [ ${#missing[@]} -gt 0 ] || return 0
  # New lists are fetched once, and not for every run on a system that simply lacks a package.
  if can_be_root && [ ! -e "$asked" ]; then
    update_lists
    mkdir -p "$root/build" && touch "$asked"
  fi
  for package in "${missing[@]}"; do
    if apt_offers "$package"; then offered+=("$package"); fi
  done
  if ! need_packages "${offered[@]}" && can_be_root; then
    for package in "${offered[@]}"; do need_packages "$package" 2>/dev/null || true; done
  fi
  mapfile -t missing < <(missing_among "$@")
  [ ${#missing[@]} -eq 0 ] || say "going on without ${missing[*]}; --version lists the parts that were built"
}

# No distribution that we know has Zenoh's C library, so it comes from conda-forge, into the checkout.
need_zenoh() {
  ! has_library libzenohc.so "$zenoh_prefix" /usr/local /usr || return 0
  local create=(micromamba create --yes --prefix "$zenoh_prefix" --override-channels --channel conda-forge
    'libzenohc>=1.7,<2')
  if ! command -v micromamba >/dev/null; then
    say "Zenoh needs its C library, which apt does not have. Install micromamba, and this script runs:
  $(printf '%q ' "${create[@]}")
  Or install zenoh-c in any other way, and set CMAKE_PREFIX_PATH to its prefix."
    return 1
  fi
  mkdir -p "${zenoh_prefix%/*}"
  (
    flock 9
    ! has_library libzenohc.so "$zenoh_prefix" || exit 0
    say "installing libzenohc from conda-forge into ${zenoh_prefix#"$PWD"/}"
    rm -rf "$zenoh_prefix" # what an interrupted installation left
    quietly "${create[@]}"
  ) 9>"$zenoh_prefix.lock"
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2; say "failed: $*"; return 1; }
}

# What decides which libraries CMake finds.
describe_libraries() {
  echo "${CycloneDDS_ROOT-}:${CMAKE_PREFIX_PATH-}:${AMENT_PREFIX_PATH-}"
  stat --format '%n %y' /var/lib/dpkg/status "$zenoh_prefix/lib/libzenohc.so" 2>/dev/null || true
}

# configure FOLDER [CMAKE_OPTION...]: without options, only if the libraries may have changed.
configure() {
  local folder=$root/$1 libraries
  libraries=$(describe_libraries)
  mkdir -p "$folder"
  # Two ends started together must not build over each other.
  (
    flock 9
    [[ $# -gt 1 || ! -f $folder/Makefile || $libraries != "$(cat "$folder/.libraries" 2>/dev/null)" ]] || exit 0
    rm -f "$folder/.libraries"
    quietly cmake -S "$root" -B "$folder" -G "Unix Makefiles" -U CYCLONE_PREFIX "${@:2}"
    echo "$libraries" >"$folder/.libraries"
  ) 9>"$folder/.lock"
}

# build FOLDER [CMAKE_OPTION...]
build() {
  local folder=$root/$1
  [ -f "$folder/ddsweep" ] || say "building in ${folder#"$PWD"/}"
  configure "$@"
  (
    flock 9
    quietly cmake --build "$folder" --parallel "$(nproc)"
  ) 9>"$folder/.lock"
}
