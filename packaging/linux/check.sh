#!/usr/bin/env bash
# Try the files in dist/ on a minimal Debian without Python, as an ordinary user with no network.
#
#   sudo packaging/linux/check.sh FOLDER
#
# It needs debootstrap and Xvfb. FOLDER keeps the bare system for the next time, and gets the
# screenshots. Xvfb runs outside that system, so that it lends it no libraries.
set -euo pipefail
[[ $# -ge 1 && $EUID -eq 0 ]] || { echo "Usage, as root: $0 FOLDER" >&2; exit 2; }

dist=$(realpath "$(dirname "$0")/../../dist")
folder=$(realpath -m "$1")
root=$folder/root
home="/home/Zoë Müller"

fail() { echo "FAILED: $*" >&2; exit 1; }
step() { echo "== $*"; }
as_root() { chroot "$root" env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"; }
apt_get() { as_root apt-get -y --no-install-recommends "$@" >>"$folder/apt.log" 2>&1 || fail "apt-get $*"; }

# as_user FOLDER [NAME=VALUE]... COMMAND: with no locale, no network and no other variables
as_user() {
    unshare --net chroot --userspec=student:student "$root" \
        env -i --chdir="$1" PATH=/usr/bin HOME="$home" DISPLAY="$display" "${@:2}"
}

# screenshot NAME FOLDER [NAME=VALUE]... PROGRAM
screenshot() {
    as_user "${@:2}" gui --function cec2017:5 --dim 10 --screenshot "/tmp/$1.png"
    mv "$root/tmp/$1.png" "$folder"
}

if [[ ${2-} != --inside ]]; then
    mkdir -p "$folder"
    if [[ ! -d $folder/bare ]]; then
        debootstrap --variant=minbase bookworm "$folder/partial" >"$folder/debootstrap.log"
        mv "$folder/partial" "$folder/bare"
    fi
    rm -rf --one-file-system "$root" "$folder/apt.log"
    cp -a "$folder/bare" "$root"
    # In namespaces of its own, so that no mount and no process outlives the check.
    exec unshare --mount --pid --fork --kill-child --mount-proc "$0" "$folder" --inside
fi

mkdir -p /tmp/.X11-unix "$root/tmp/.X11-unix"
mount -t tmpfs tmpfs /tmp/.X11-unix
mount --bind /tmp/.X11-unix "$root/tmp/.X11-unix"
mount -t proc proc "$root/proc"
mount -t tmpfs tmpfs "$root/dev/shm"
read -r number < <(unshare --net Xvfb -displayfd 1 -screen 0 1600x1000x24 -nolisten tcp -noreset)
display=:$number

step "Install the package"
cp "$dist"/deviz_*.deb "$root/tmp/deviz.deb"
apt_get update
apt_get install /tmp/deviz.deb
rm "$root/tmp/deviz.deb"
[[ -z $(as_root dpkg --verify deviz) ]] || fail "the files differ from their checksums"
[[ -z $(find "$root/usr/bin" -name 'python*') ]] || fail "Python is installed"
as_root useradd --create-home --home-dir "$home" student

step "The self-test"
as_user "$home" deviz selftest | tee "$folder/selftest.log"
grep -q "platform xcb" "$folder/selftest.log" || fail "the window was not on the X server"

step "A first launch compiles nothing; without the shipped kernels, a second does not"
rm -rf "$root$home/.cache"
as_user "$home" mkdir shipped first second
screenshot shipped "$home/shipped" NUMBA_CHROME_TRACE=compiled.json deviz
[[ $(<"$root$home/shipped/compiled.json") == "[]" ]] || fail "the first launch compiled"
for launch in first second; do
    screenshot "$launch" "$home/$launch" NUMBA_CHROME_TRACE=compiled.json NUMBA_CPU_NAME=generic deviz
done
grep -q numba:run_pass "$root$home/first/compiled.json" || fail "another processor left no trace"
[[ $(<"$root$home/second/compiled.json") == "[]" ]] || fail "the second launch compiled"

step "A read-only home"
screenshot read-only / HOME=/usr/share deviz

step "The menu entry and the file type"
apt_get install desktop-file-utils shared-mime-info
as_root desktop-file-validate /usr/share/applications/deviz.desktop
grep -q 'application/x-deviz:\*\.deviz' "$root/usr/share/mime/globs2" || fail "no file type"
grep -q 'x-deviz=deviz.desktop' "$root/usr/share/applications/mimeinfo.cache" || fail "no handler"

step "Removal leaves nothing"
apt_get remove deviz
left=$(find "$root"/{usr,etc,opt,var/lib} -iname '*deviz*')
[[ -z $left ]] || fail "left behind: $left"

step "The portable archive"
tar --extract --file "$dist"/deviz-*.tar.xz --directory "$root$home"
screenshot portable /tmp "$home/deviz/deviz"
as_user /tmp "$home/deviz/deviz" selftest cache experiments

echo "All passed. Look at the screenshots in $folder."
