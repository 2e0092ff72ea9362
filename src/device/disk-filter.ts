import { InputError } from '../model/errors.js';
import { didYouMean } from '../model/text/suggest.js';
import { parseSize } from '../model/units.js';
import { eventualPath } from './paths.js';
import type { DiskSummary } from './platform.js';

type DiskFilter = (disks: DiskSummary[]) => DiskSummary[];
type Build = (value: string | undefined, name: string) => DiskFilter;

const EQUAL_WITHIN = 0.01;

const plain =
  (filter: DiskFilter): Build =>
  (value, name) => {
    if (value !== undefined)
      throw new InputError(`The disk filter ${name} takes no value. Leave out ":${value}".`);
    return filter;
  };

const extreme = (pick: (...sizes: number[]) => number): Build =>
  plain((disks) => {
    const sizeBytes = pick(...disks.map((disk) => disk.sizeBytes));
    return disks.filter((disk) => disk.sizeBytes === sizeBytes);
  });

const bySize =
  (matches: (diskBytes: number, givenBytes: number) => boolean): Build =>
  (value, name) => {
    if (!value) throw new InputError(`The disk filter ${name} needs a size. Write it like ${name}:4TB.`);
    const givenBytes = parseSize(value);
    return (disks) => disks.filter((disk) => matches(disk.sizeBytes, givenBytes));
  };

const bySystem: Build = (value = 'true') => {
  if (!/^(true|false)$/i.test(value)) throw new InputError(`OSDisk takes true or false, not "${value}".`);
  return (disks) => disks.filter((disk) => disk.system === (value.toLowerCase() === 'true'));
};

const spelling = (path: string): string => path.replaceAll('\\', '/').replace(/(?<=.)\/$/, '');

const byPath: Build = (value = '') => {
  const paths = value.split(',').map((path) => path.trim());
  if (paths.includes(''))
    throw new InputError('DiskPath needs paths. Write it like DiskPath:/dev/sdb,/dev/sdc.');
  return (disks) => {
    const named = (path: string, fold: (text: string) => string): DiskSummary[] => {
      const wanted = [path, eventualPath(path)].map((one) => fold(spelling(one)));
      return disks.filter((disk) =>
        [disk.path, ...disk.volumes, ...disk.mounts].some((own) => wanted.includes(fold(spelling(own)))),
      );
    };
    // /mnt/A and /mnt/a can be on two disks, so letter case is let go only when nothing matches as typed.
    const chosen = paths.flatMap((path) => {
      const exact = named(path, (text) => text);
      return exact.length > 0 ? exact : named(path, (text) => text.toLowerCase());
    });
    return disks.filter((disk) => chosen.includes(disk));
  };
};

const FILTERS: Record<string, Build> = {
  None: plain((disks) => disks),
  BiggestSize: extreme(Math.max),
  SmallestSize: extreme(Math.min),
  SizeGreaterThan: bySize((disk, given) => disk >= given),
  SizeLessThan: bySize((disk, given) => disk <= given),
  SizeEqualTo: bySize((disk, given) => Math.abs(disk - given) <= given * EQUAL_WITHIN),
  OSDisk: bySystem,
  DiskPath: byPath,
};

/** Virtual Client's filter language: `Name` or `Name:value`, joined by `&` and applied left to right. */
export function parseDiskFilter(text: string): DiskFilter {
  const names = Object.keys(FILTERS);
  const filters = text.split('&').map((term) => {
    const [head = '', ...rest] = term.split(':');
    const typed = head.trim();
    const [name, build] =
      Object.entries(FILTERS).find(([known]) => known.toLowerCase() === typed.toLowerCase()) ?? [];
    if (name === undefined || build === undefined) {
      throw new InputError(
        `"${typed}" is not a disk filter.${didYouMean(typed, names)} The filters are ${names.join(', ')}, joined by "&".`,
      );
    }
    return build(rest.length > 0 ? rest.join(':').trim() : undefined, name);
  });
  return (disks) => filters.reduce((remaining, filter) => filter(remaining), disks);
}
