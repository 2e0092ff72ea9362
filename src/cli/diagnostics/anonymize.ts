import { PATH, secretsPattern } from '../../model/text/hide.js';
import type { Documents } from './gather.js';

const HIDDEN = '[hidden]';

/** Ours, and those of lsblk, smartctl and nvme-cli, that tell one unit from another. */
const IDENTIFYING_KEY = /serial|^sn$|wwn|nqn$|guid|eui|uuid|uniqueId|expectId|^logical_unit_id|^vs$/i;
/** What users wrote freely, and may have put any name in. */
const FREE_TEXT_KEY = /^(text|background|command|testId|testIdPrefix|ioGeneratorArgs|copyTo)$/;
const SYSTEM_PATH = /^\/(dev\/(?!disk\/)|sys\/|proc\/|s?bin\/|usr\/s?bin\/)/;

function leaves(value: unknown): unknown[] {
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(leaves) : [value];
}

function secretsIn(value: unknown, key = '', parentKey = ''): string[] {
  if (IDENTIFYING_KEY.test(key) || (key === 'name' && parentKey === 'host'))
    return leaves(value).filter((leaf) => typeof leaf === 'string');
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => secretsIn(inner, name, key));
}

/** Keeps the shape of everything, so that `report` still opens the runs. Models and firmware stay: they are the point. */
export function anonymize(documents: Documents, hostName: string): Documents {
  const found = [hostName, ...secretsIn(documents)];
  const secrets = secretsPattern(found.flatMap((secret) => [secret, /^[\w-]+(?=\.)/.exec(secret)?.[0]]));
  const scrub = (value: unknown, isHidden: boolean): unknown => {
    if (typeof value === 'number') return isHidden ? 0 : value;
    if (typeof value === 'string') {
      if (isHidden) return HIDDEN;
      return value
        .replace(PATH, (path) => (SYSTEM_PATH.test(path) ? path : '[path]'))
        .replace(secrets, HIDDEN);
    }
    if (Array.isArray(value)) return value.map((item) => scrub(item, isHidden));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [
        key,
        scrub(inner, isHidden || IDENTIFYING_KEY.test(key) || FREE_TEXT_KEY.test(key)),
      ]),
    );
  };
  return Object.fromEntries(Object.entries(documents).map(([name, value]) => [name, scrub(value, false)]));
}
