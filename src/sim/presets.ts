/**
 * A cohort of invented drives, spelt as in a target. They run at about a hundredth of a real drive's speed, so that
 * hours of a recipe take a second.
 */
export const PRESETS: Readonly<Record<string, string>> = {
  'read-intensive': 'op=0.07,streams=0,read=12MB/s,write=5MB/s,iops=700,latency=6ms,cycles=3000',
  'mixed-use': 'op=0.28,streams=8,read=10MB/s,write=6MB/s,iops=600,latency=6ms,cycles=7000',
  'write-intensive': 'op=0.5,streams=16,read=9MB/s,write=8MB/s,iops=550,latency=4ms,cycles=10000',
  placement: 'op=0.07,streams=64,read=10MB/s,write=6MB/s,iops=600,latency=7ms,cycles=5000',
  qlc: 'op=0.1,streams=8,read=9MB/s,write=2MB/s,iops=400,latency=11ms,cycles=1500',
  client: 'op=0.07,streams=0,read=6MB/s,write=3MB/s,iops=300,latency=8ms,cycles=1000,counters=host-only',
};
