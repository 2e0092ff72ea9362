import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { runTool, type ToolRunner } from '../../system/tool.js';

export interface PowerMeter {
  /** Of the whole system. It never rejects. */
  readWatts(): Promise<number | undefined>;
}

const HWMON = '/sys/class/hwmon';
/** ACPI's meter is the whole system's. Other hwmon power sensors belong to a GPU, a CPU or one supply. */
const SYSTEM_METER = 'power_meter';

function meterOf(read: () => Promise<number>): PowerMeter {
  return {
    readWatts: () =>
      read().then(
        (watts) => (watts > 0 && watts < 1e6 ? watts : undefined),
        () => undefined,
      ),
  };
}

async function hwmonMeters(root: string): Promise<PowerMeter[]> {
  const meters: PowerMeter[] = [];
  for (const sensor of await readdir(root).catch(() => [])) {
    // Older kernels keep the files with the parent device.
    for (const directory of [join(root, sensor), join(root, sensor, 'device')]) {
      const read = (file: string): Promise<string> => readFile(join(directory, file), 'utf8');
      if ((await read('name').catch(() => '')).trim() !== SYSTEM_METER) continue;
      meters.push(meterOf(async () => Number(await read('power1_average')) / 1e6));
    }
  }
  return meters;
}

function ipmiMeter(run: ToolRunner): PowerMeter {
  return meterOf(async () => {
    // `open` is this host's own controller, through the kernel's driver.
    const { stdout } = await run('ipmitool', ['-I', 'open', 'dcmi', 'power', 'reading'], {
      timeoutSeconds: 5,
    });
    return /deactivated/.test(stdout)
      ? NaN
      : Number(/Instantaneous power reading:\s*(\d+)/.exec(stdout)?.[1]);
  });
}

export async function findPowerMeter(
  run: ToolRunner = runTool,
  hwmonRoot = HWMON,
): Promise<PowerMeter | { unavailable: string }> {
  for (const meter of [...(await hwmonMeters(hwmonRoot)), ipmiMeter(run)]) {
    if ((await meter.readWatts()) !== undefined) return meter;
  }
  return { unavailable: "neither hwmon's ACPI power meter nor ipmitool gives this system's power" };
}
