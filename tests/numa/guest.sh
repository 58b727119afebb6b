#!/bin/bash
# usage: tests/numa/guest.sh DRAPE KERNEL
# Checks page placement, the dealing of blocks and control groups on a real kernel, in a QEMU guest
# with three NUMA nodes of two CPUs. The nodes are emulated, so this says nothing of speed.
# KERNEL is an x86-64 vmlinuz, such as that of Debian's linux-image-cloud-amd64. It needs Debian's
# qemu-system-x86, busybox-static and cpio, and takes a few minutes.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
drape=$(realpath "${1:?usage: $0 DRAPE KERNEL}")
kernel=${2:?usage: $0 DRAPE KERNEL}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

root=$work/root
mkdir -p "$root"/{bin,dev,proc,sys,tmp}
cp "$(command -v busybox)" "$drape" "$root/bin"
ldd "$drape" | grep -o '/[^ ]*' | xargs cp -L --parents -t "$root"
cp "$here/../../scenes/box.yaml" "$root"
install "$here/init" "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc) >"$work/initramfs"

nodes=()
for node in 0 1 2; do
  nodes+=(-object "memory-backend-ram,id=m$node,size=512M"
    -numa "node,nodeid=$node,memdev=m$node,cpus=$((2 * node))-$((2 * node + 1))")
done
timeout 900 qemu-system-x86_64 -accel tcg -nic none -display none -no-reboot -m 1536M \
  -smp 6,sockets=3,cores=2 "${nodes[@]}" -kernel "$kernel" -initrd "$work/initramfs" \
  -append 'console=ttyS0 quiet panic=-1 numa_balancing=disable transparent_hugepage=never' \
  -serial "file:$work/console" -serial "file:$work/reports"
python3 "$here/check.py" "$work/reports" || {
  cat "$work/console" >&2
  exit 1
}
