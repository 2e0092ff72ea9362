import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseDiskSpdProfile } from '../../../parsers/diskspd/profile.js';
import { InputError } from '../../model/errors.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import type { Stream } from '../../model/workload/workload.js';
import { packagePath } from '../../system/package.js';
import { readText } from '../../system/read-text.js';
import { workloadOptions } from '../options/stream-options.js';
import type { StepOrigin } from '../program.js';
import { checkStreams } from './to-streams.js';
import type { CheckedWorkload } from './to-workload.js';

/** A template leaves these to the recipe; it states everything else itself. */
const DATA_OPTIONS = ['compressibility', 'dedupePercentage', 'verify'];

function findProfile(name: string, recipeFile: string): string {
  const folder = dirname(recipeFile);
  const places = [
    folder,
    resolve(folder, 'xmlProfiles'),
    resolve(folder, '..', 'xmlProfiles'),
    packagePath('templates'),
  ];
  const path = places
    .map((place) => resolve(place, name.replaceAll('\\', '/')))
    .find((candidate) => existsSync(candidate));
  if (path !== undefined) return path;
  throw new InputError(
    `the profile "${name}" is not beside the recipe, in xmlProfiles/ or a shipped template. Check its name.`,
  );
}

export function readProfile(
  options: CheckedWorkload & { xmlProfile: string; targetCount?: number; streams?: unknown },
  origin: StepOrigin,
): { streams: Stream[]; warmupSeconds?: number; runSeconds?: number } {
  const { xmlProfile, targetCount, compressibility, dedupePercentage, verify } = options;
  const clash = Object.keys(withoutUndefined(options)).find(
    (key) => key === 'streams' || (key in workloadOptions.shape && !DATA_OPTIONS.includes(key)),
  );
  if (clash)
    throw new InputError(`${clash} cannot stand beside xmlProfile, which gives the workload. Remove one.`);

  const path = findProfile(xmlProfile, origin.at.file);
  const { streams, notes, ...times } = parseDiskSpdProfile(readText(path).text, path);
  origin.usesFile(path);
  for (const note of notes) origin.warn(note);
  if (targetCount !== undefined && targetCount !== streams.length) {
    throw new InputError(
      `the target count is ${targetCount}, but ${path} has ${streams.length}. Correct the count, or leave it out.`,
    );
  }
  const data = withoutUndefined({ compressibility, dedupePercentage, verify });
  return {
    ...times,
    streams: checkStreams(
      streams.map(({ name, workload }) => ({ name, workload: { ...workload, ...data } })),
    ),
  };
}
