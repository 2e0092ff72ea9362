import type { Equipment } from '../equipment.js';

/** No drive has less flash than this for each byte of its capacity, so a smaller figure is not its flash. */
const LEAST_FLASH_PER_CAPACITY = 1.005;
const LEAST_GUESS = 1.05;
/** That of a mixed-use drive. Too much is a cheaper mistake than too little. */
const USUAL_FLASH_PER_CAPACITY = 1.28;

/** The flash of a drive that the run has whole, if the drive or the device table states it. */
export function statedFlashBytes({ device, health }: Equipment): number | undefined {
  const { capacityBytes = Infinity } = device.identity;
  const rawBytes = health?.rawCapacityBytes ?? 0;
  return device.wholeDrive && rawBytes >= LEAST_FLASH_PER_CAPACITY * capacityBytes ? rawBytes : undefined;
}

/** Flash comes in powers of two, of which a drive offers a little less. */
export function likelyFlashBytes(equipment: Equipment): number {
  const { device } = equipment;
  const capacityBytes = device.identity.capacityBytes ?? device.shareBytes({ streams: 1, percentUsed: 100 });
  const nextPower = 2 ** Math.ceil(Math.log2(capacityBytes));
  const guess =
    nextPower >= LEAST_GUESS * capacityBytes ? nextPower : USUAL_FLASH_PER_CAPACITY * capacityBytes;
  return statedFlashBytes(equipment) ?? guess;
}
