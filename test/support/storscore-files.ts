import { toolFixture } from './tool-outputs.js';

const storageTool = (written, media) => `StorageTool.exe -HealthInfo Disk 2
	 Composite Temperature: 41
	 Data Written (MB): ${written}
	 Media Units Written (MB): ${media}
`;

const smartctl = (time, written, media) => `smartctl.exe -d ata -a /dev/pd2 -s on
smartctl 6.5 2016-05-07 r4318 [x86_64-w64-mingw32-2012r2]
Model Family:     Intel 730 and DC S35x0/3610/3700 Series SSDs
Device Model:     INTEL SSDSC2BB480G4
Serial Number:    FROM-SMART
Firmware Version: D2010370
User Capacity:    480,103,981,056 bytes [480 GB]
Local Time is:    Mon May  6 ${time} 2024 PDT

ID# ATTRIBUTE_NAME          FLAG     VALUE WORST THRESH TYPE      UPDATED  WHEN_FAILED RAW_VALUE
225 Host_Writes_32MiB       0x0032   100   100   000    Old_age   Always       -       ${written}
243 NAND_Writes_32MiB       0x0032   100   100   000    Old_age   Always       -       ${media}
`;

/** The two-target log with every count this many times larger, and so its time. */
const diskSpdLog = (zeros) =>
  `DiskSpd.exe -XC:\\results\\profile.xml\n${toolFixture('diskspd.txt')}`
    .replace(/(duration: |test time:\t)10/g, `$110${zeros}`)
    .replace(/^( +\d \||total:) +(\d+) \| +(\d+)/gm, `$1 $2${zeros} | $3${zeros}`);

/** A StorScore results directory with a DiskSpd test of two targets, which wrote 1,376 GB, and an SQLIO test. */
export const STORSCORE_FILES = {
  'wmic.txt':
    'Win32_DiskDrive\nFirmwareRevision=1.0\nModel=Größe SSD\nSerialNumber=0012E5\nSize=480103981056\nWin32_LogicalDisk\nSize=400000000000\n',
  'smart.txt': smartctl('01:00:00', 0, 0),
  'test-Log_and_index.txt': diskSpdLog('000'),
  'warmup-Log_and_index.txt': diskSpdLog(''),
  'precondition-Log_and_index.txt':
    'precondition.exe -ss E:\\a.dat\nachieved steady-state after 754 seconds\n',
  'smart-before-Log_and_index.txt': storageTool(1000, 5000),
  'smart-after-Log_and_index.txt': storageTool(2313, 8939),
  'background-Log_and_index.txt': 'SMART Loop\nsmart_loop.cmd 2\n4711\n\n',
  'logman-pruned-Log_and_index.csv':
    '"\\\\PC\\Processor(_Total)\\% Processor Time"," ","20.5","29.5"\n"\\\\PC\\PhysicalDisk(2)\\Avg. Disk Queue Length"," ","6","6"\n',
  'power-Log_and_index.csv': '210\n230\n',
  'wmic-Log_and_index.txt': 'Win32_DiskDrive\nSize=480103981056\nWin32_LogicalDisk\nSize=240000000000\n',
  'test-Mixed.txt': toolFixture('sqlio.txt').replace(/(-s|for |Total_IOs: )10/g, '$110000'),
  'precondition-Mixed.txt': 'precondition.exe -ss E:\\a.dat\nassumed steady-state after 234000000 IOs\n',
  // 30,000,000 writes of 8 KiB are 7,324 units of 32 MiB.
  'smart-before-Mixed.txt': smartctl('02:00:00', 1000, 2000),
  'smart-after-Mixed.txt': smartctl('05:00:00', 8324, 16_648),
};
