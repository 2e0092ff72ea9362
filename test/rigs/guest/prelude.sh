# Read before every guest script.
set -euo pipefail
export HOME=/run/tmp TMPDIR=/run/tmp LC_ALL=C

# nvme_disk SERIAL NAMESPACE_ID prints the namespace's path. Names are given in no fixed order.
nvme_disk() {
  local disk
  for disk in /sys/block/nvme*; do
    if [[ $(<"$disk/device/serial") =~ ^$1\ *$ && $(<"$disk/nsid") == "$2" && -e /dev/${disk##*/} ]]; then
      echo "/dev/${disk##*/}"
      return
    fi
  done
  return 1
}

# sata_disk SERIAL prints the disk's path.
sata_disk() {
  local disk
  for disk in /sys/block/sd*; do
    if grep -qa "$1" "$disk/device/vpd_pg80"; then
      echo "/dev/${disk##*/}"
      return
    fi
  done
  return 1
}

drivescore() { node "$REPOSITORY/bin/drivescore.js" "$@"; }

# Runs udev with Debian's rules for disks, and puts udevadm on the PATH.
start_udev() {
  mkdir -p /run/udev/rules.d /run/bin
  cp "$UDEV"/lib/udev/rules.d/60-{block,persistent-storage}.rules /run/udev/rules.d
  cp "$UDEV/bin/udevadm" /run/bin
  ln -s udevadm /run/bin/systemd-udevd
  # Its tools do nothing where they find themselves in a chroot.
  export PATH=/run/bin:$PATH SYSTEMD_IGNORE_CHROOT=1
  systemd-udevd --daemon
  udevadm trigger --subsystem-match=block --action=add
  udevadm settle
}
