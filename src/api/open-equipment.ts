import type { Device, DeviceOptions } from '../device/device.js';
import { findDeviceAgain, openDevice } from '../device/open.js';
import type { Engine } from '../engine/engine.js';
import { InputError } from '../model/errors.js';
import { linkBytesPerSecond } from '../model/results/drive-setup.js';
import type { DeviceIdentity } from '../model/results/results.js';
import type { Warning } from '../model/results/warnings.js';
import type { Equipment } from '../runner/equipment.js';
import type { RunSettings } from '../runner/options.js';
import { realClock } from '../system/clock.js';
import { findSensors } from './sensors.js';

export const isSimulator = (target: string): boolean => /^sim:/i.test(target);

function deviceOptions(settings: RunSettings): DeviceOptions {
  const { targetType, rawDisk, filesystem, purge, purgeMethod, deviceTable, experimental } = settings;
  if (!purge && purgeMethod)
    throw new InputError('--purge-method and --no-purge contradict each other. Remove one.');
  return {
    ...{ targetType, rawDisk, filesystem, purge, purgeMethod, deviceTable, experimental },
    sizeBytes: settings.size,
    partitionBytes: settings.partitionSize,
    activeRangePercent: settings.activeRange ?? 100,
  };
}

function generatorArguments({ ioGeneratorArgs = [] }: RunSettings): string[] {
  if (typeof ioGeneratorArgs !== 'string') return ioGeneratorArgs;
  return (ioGeneratorArgs.match(/(?:[^\s"]|"[^"]*")+/g) ?? []).map((word) => word.replaceAll('"', ''));
}

async function createEngines(
  device: Device,
  settings: RunSettings,
  directory: string,
): Promise<Pick<Equipment, 'engine' | 'conditioner'>> {
  const { ioGenerator, ioBackend: backend, cpus, ioTimeout: hangSeconds } = settings;
  const { createNativeEngine } = await import('../engine/native/engine.js');
  const { path, setup } = device.identity;
  const conditioner = createNativeEngine({
    ...{ backend, cpus, hangSeconds, poll: settings.poll, preferredCpus: device.preferredCpus },
    targetPath: path,
    linkBytesPerSecond: setup?.link && linkBytesPerSecond(setup.link),
  });
  if (ioGenerator === 'native') return { engine: conditioner, conditioner };
  const options = { directory, extraArguments: generatorArguments(settings), backend, cpus, hangSeconds };
  const engine: Engine =
    ioGenerator === 'fio'
      ? await (await import('../engine/fio/engine.js')).createFioEngine(options)
      : await (await import('../engine/diskspd/engine.js')).createDiskSpdEngine(options);
  return { engine, conditioner };
}

export interface EquipmentRequest {
  settings: RunSettings;
  seed: number;
  /** Names the results directory, which may depend on the drive's model. */
  directoryFor: (identity: DeviceIdentity) => string;
  /** On resume: the target to find again. */
  earlier?: DeviceIdentity;
}

/** Chooses the device, engines and clock. This is the only place that knows a simulated drive from a real one. */
export async function openEquipment(
  request: EquipmentRequest,
): Promise<{ equipment: Equipment; directory: string; warnings: Warning[] }> {
  const { settings, seed, directoryFor, earlier } = request;
  const options = deviceOptions(settings);
  if (settings.ioGenerator === 'native' && settings.ioGeneratorArgs !== undefined) {
    throw new InputError(
      '--io-generator-args is for another tool. Add --io-generator fio or diskspd, or remove it.',
    );
  }
  if (settings.ioGenerator !== 'native' && (settings.poll || settings.ioBackend === 'nvme'))
    throw new InputError('--poll and --io-backend nvme are for our own engine. Remove --io-generator.');
  if (isSimulator(settings.target)) {
    if (settings.ioGenerator !== 'native' || settings.ioBackend || settings.poll) {
      throw new InputError(
        'A simulated SSD has its own engine. Remove --io-generator, --io-backend and --poll, or test a directory.',
      );
    }
    const { device, engine, clock } = (await import('../sim/open.js')).openSimulator(
      settings.target,
      options,
      seed,
    );
    const equipment = { device, engine, conditioner: engine, clock, sensors: {}, settings };
    return { equipment, directory: directoryFor(device.identity), warnings: [] };
  }
  const device = earlier
    ? await findDeviceAgain(earlier, options)
    : await openDevice(settings.target, options);
  const directory = directoryFor(device.identity);
  const { sensors, warnings } = await findSensors(settings);
  const engines = await createEngines(device, settings, directory);
  return { equipment: { device, ...engines, clock: realClock, sensors, settings }, directory, warnings };
}
