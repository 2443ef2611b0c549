# shellcheck shell=bash
# What ./run needs, and how it gets it. Each step takes a moment if there is nothing to do.

: "${root:?must name the top of the source tree}"

# Who needs it, the Debian package, and how to recognise its like on another system.
# PACKAGE@13 is needed on that release of Debian only. PACKAGE@ is installed on any release, and
# another system may do without it.
system_packages="
build build-essential    program:c++
build cmake              program:cmake
build ninja-build        program:ninja
build pkg-config         program:pkg-config
build xeus-dev           header:xeus/xserver.hpp
build xeus-zmq-dev@13    header:xeus-zmq/xserver_zmq_split.hpp
build libcjson-dev       library:libcjson
build libopenblas-dev    library:openblas
build liblapacke-dev     library:lapacke
build libsundials-dev    header:cvode/cvode.h
build libopenmpi-dev@    program:mpicc
build openmpi-bin@       program:mpirun
build libcairo2-dev      library:cairo
build libpango1.0-dev    library:pangocairo
build libdeflate-dev     library:libdeflate
build libglib2.0-dev     library:glib-2.0
build fonts-dejavu-core  font:DejaVu
build python3-venv       module:ensurepip
unit  libcmocka-dev      library:cmocka
test  clang-format       program:clang-format
test  clang-tidy         program:clang-tidy
test  libomp-dev         header:omp.h
test  shellcheck         program:shellcheck
test  chromium           program:chromium
test  fuzzylite          program:fuzzylite
fuzz  clang              program:clang
fuzz  libomp-dev         header:omp.h
fuzz  libclang-rt-dev@   program:clang
full  auto-07p           program:auto-07p
full  gfortran           program:gfortran
full  xppaut             program:xppaut
full  r-cran-jsonlite    program:Rscript
unit  file               program:file
full  git                program:git
full  rsync              program:rsync
full  debootstrap        program:debootstrap
bench fuzzylite          program:fuzzylite
bench time               program:time
"

# The system's own Python outlives whichever one pyenv or conda has put first on the PATH.
system_python=/usr/bin/python3
[[ -x $system_python ]] || system_python=python3

say() {
    printf '==> %s\n' "$*" >&2
}

fail() {
    printf 'run: %s\n' "$*" >&2
    exit 1
}

# Prints the release, and fails unless it is Debian 12 or 13.
debian_release() {
    grep -qsx 'ID=debian' /etc/os-release && grep -oP '^VERSION_ID="\K1[23](?=")' /etc/os-release
}

# is_present PACKAGE KIND:NAME
is_present() {
    if debian_release; then
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1") == installed* ]]
        return
    fi
    local name=${2#*:}
    case $2 in
    program:*) command -v "$name" ;;
    library:*) pkg-config --exists "$name" ;;
    header:*) printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$name" | c++ -E -x c++ - ;;
    font:*) [[ $(fc-list) == *"$name"* ]] ;;
    module:*) "$system_python" -c "import $name" ;;
    esac
} >/dev/null 2>&1

install_debian_packages() {
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "as root, run: apt-get update && apt-get install $*"
        as_root=(sudo "${as_root[@]}")
    fi
    say "Installing Debian packages: $*"
    # One unreachable source fails the update, though the others may have all that is needed.
    "${as_root[@]}" apt-get -qq update || true
    "${as_root[@]}" apt-get -qq install --yes --no-install-recommends "$@" ||
        fail "could not install the packages. As root, run: apt-get install $*"
}

# need_system_packages GROUP...
need_system_packages() {
    local group package sign missing=() listing="" release
    release=$(debian_release) || true
    while read -r group package sign; do
        [[ $package != *@* || -n $release && $release == "${package#*@}"* ]] || continue
        package=${package%@*}
        if [[ -n $group && " $* " == *" $group "* ]] && ! is_present "$package" "$sign"; then
            missing+=("$package")
            listing+=$(printf '\n  %-20s for the %s' "$package" "${sign/:/ }")
        fi
    done <<<"$system_packages"
    ((${#missing[@]} > 0)) || return 0
    [[ -n $release ]] || fail "this is not Debian 12 or 13, so install the like of these Debian" \
        "packages yourself, and run this again:$listing"
    install_debian_packages "${missing[@]}"
}

# need_python_packages ENVIRONMENT REQUIREMENTS
need_python_packages() {
    local place=$1/.place installed=$1/.installed-${2##*/}
    # An environment holds absolute paths, so one that has moved or lost its Python starts afresh.
    if [[ -f $place ]] && ! [[ $(<"$place") == "$1" && -x $1/bin/python ]]; then
        rm -rf -- "$1"
    fi
    if [[ ! -f $place ]]; then
        say "Creating a Python environment in $1"
        "$system_python" -m venv "$1"
        printf '%s\n' "$1" >"$place"
    fi
    if ! cmp -s "$2" "$installed"; then
        say "Installing from PyPI: $(sed -E '/^#/d; s/[<>=~].*//' "$2" | xargs)"
        "$1/bin/python" -m pip install --quiet --disable-pip-version-check --requirement "$2"
        cp "$2" "$installed"
    fi
}

# compile FOLDER [CMAKE OPTIONS]: a folder keeps the options that it was last given.
# With only=TARGET before it, that alone is built.
compile() {
    local folder=$1 cache=$1/CMakeCache.txt
    shift
    if [[ -f $cache ]] && ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$cache"; then
        rm -f -- "$cache" "$folder/build.ninja" # the source tree has moved
    fi
    say "Building in $folder"
    if [[ ! -f $cache ]]; then
        set -- -G Ninja "$@"
    fi
    if (($# > 0)) || [[ ! -f $folder/build.ninja ]]; then
        cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >&2
    fi
    cmake --build "$folder" --target "${only-all}" >&2
}
