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
