#!/busybox sh
# The guest's first process. Its root is the host's, read-only; /share names the one writable directory.
/busybox mkdir -p /bin /host /dev /proc
/busybox mount -t proc proc /proc
/busybox --install -s /bin
mount -t devtmpfs dev /dev
for module in $(cat /modules); do
  insmod "/$module.ko" $(tr ' ' '\n' </proc/cmdline | sed -n "s/^$module\.//p")
done

share=$(cat /share)
mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000,cache=loose,ro host /host
mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000 scratch "/host$share"
mount -t proc proc /host/proc
mount -t sysfs sys /host/sys
mount -t devtmpfs dev /host/dev
mount -t tmpfs run /host/run
mkdir -p /host/dev/pts /host/dev/shm /host/run/tmp /host/run/lock /host/run/modules
mount -t devpts pts /host/dev/pts
ln -s /proc/self/fd /host/dev/fd
cp /busybox /host/run/busybox
cp /*.ko /host/run/modules

# Drives are probed in the background.
for _ in $(seq 300); do
  [ "$(ls /host/sys/block | grep -cE '^(sd[a-z]+|nvme[0-9]+n[0-9]+)$')" -ge "$(cat /drives)" ] && break
  sleep 0.1
done

chroot /host /bin/bash "$share/.guest/main.sh" >"/host$share/.guest/output" 2>&1
echo $? >"/host$share/.guest/status"
sync
poweroff -f
