import { parse } from 'node:path';
import type { CohortTest } from '../../analysis/cohort/cohort.js';
import { matchesDescription } from '../../analysis/cohort/test-pattern.js';
import { senseOf } from '../../analysis/figures/metrics.js';
import { type Policy, RELATIVE_POLICY, STORSCORE_POLICIES } from '../../analysis/scores/policy.js';
import { InputError } from '../../model/errors.js';
import { parseFigureName } from '../../model/results/limits.js';
import { didYouMean } from '../../model/text/suggest.js';
import { KIB, parseSize } from '../../model/units.js';
import {
  entriesOf,
  parseNumber,
  parseSettings,
  readSettingsText,
  refuse,
  type Setting,
} from './settings-file.js';

const POLICY_KEYS = ['name', 'method', 'metrics', 'tests', 'otherTests'] as const;
const RULE_KEYS = [
  'weight',
  'Test Description',
  'R Mix',
  'W Mix',
  'Access Size',
  'Access Type',
  'QD',
] as const;
const MOST_WEIGHT = 1e6;

type Matcher = (test: CohortTest) => boolean;

/** One of `words`, in any letter case and spacing. */
function oneOf<Word extends string>(
  setting: Setting,
  text: string | undefined,
  words: readonly Word[],
): Word {
  const bare = (word = ''): string => word.toLowerCase().replace(/[\s_-]/g, '');
  const hint = didYouMean(text ?? '', words) || ` Use one of: ${words.join(', ')}.`;
  return (
    words.find((word) => bare(word) === bare(text)) ??
    refuse(setting, `"${text ?? ''}" is unknown here.${hint}`)
  );
}

function byKey<Key extends string>(
  setting: Setting,
  keys: readonly Key[],
  example: string,
): Map<Key, Setting> {
  return new Map(entriesOf(setting, example).map((entry) => [oneOf(entry, entry.key, keys), entry]));
}

function weightOf(setting: Setting): number {
  const weight = setting.at(() => parseNumber(setting.text ?? ''));
  if (weight !== undefined && weight >= 0 && weight <= MOST_WEIGHT) return weight;
  return refuse(setting, `"${setting.text ?? ''}" is not a weight. Give a number from 0 to ${MOST_WEIGHT}.`);
}

function matcherOf(column: Exclude<(typeof RULE_KEYS)[number], 'weight'>, value: Setting): Matcher {
  const text = value.text || refuse(value, `"${column}" needs a value, or a list of them.`);
  if (column === 'Test Description') return ({ key }) => matchesDescription(text, key);
  const wanted =
    column === 'Access Type'
      ? oneOf(value, text, ['random', 'sequential', 'mixed'])
      : value.at(
          () =>
            parseNumber(text.replace(/\s*%$/, '')) ??
            (column === 'Access Size' ? parseSize(text) / KIB : undefined),
        );
  if (wanted === undefined) refuse(value, `"${text}" is not a number, which "${column}" needs.`);
  return ({ shape }) => shape[column] === wanted;
}

function ruleOf(setting: Setting): { matches: Matcher; weight: number; place: string } {
  const entries = byKey(setting, RULE_KEYS, '"- { W Mix: 30, weight: 5 }"');
  const conditions = [...entries].flatMap(([column, value]) =>
    column === 'weight' ? [] : [(value.items ?? [value]).map((each) => matcherOf(column, each))],
  );
  return {
    weight: weightOf(
      entries.get('weight') ?? refuse(setting, 'this rule has no weight. Add one, like "weight: 5".'),
    ),
    place: setting.place,
    matches: (test) => conditions.every((choices) => choices.some((matches) => matches(test))),
  };
}

function metricsOf(setting: Setting): Policy['metrics'] {
  const weights = entriesOf(setting, '"metrics: { IOPS Total: 2 }"').map((entry) => {
    const metric = entry.at(() => parseFigureName(entry.key));
    if (!senseOf(metric))
      refuse(
        entry,
        `"${metric}" is neither good nor bad. Score a rate, a latency, an amplification or DWPD.`,
      );
    return [metric, weightOf(entry)] as const;
  });
  if (weights.every(([, weight]) => weight === 0)) refuse(setting, 'every weight is 0. Give one above 0.');
  return Object.fromEntries(weights);
}

export function parsePolicyFile(text: string, path: string): Policy {
  const root = parseSettings(text, path);
  const entries = byKey(root, POLICY_KEYS, '"name: Database" and "metrics: { IOPS Total: 2 }"');
  const [method, tests, otherTests] = [
    entries.get('method'),
    entries.get('tests'),
    entries.get('otherTests'),
  ];
  const name = (entries.get('name')?.text || parse(path).name).replace(/\s+score$/i, '');
  const ranks = name.toLowerCase() === RELATIVE_POLICY.name.toLowerCase();
  const rules = tests ? (tests.items ?? [tests]).map(ruleOf) : [];
  const otherWeight = otherTests ? weightOf(otherTests) : 1;
  const methods = ranks ? (['relative'] as const) : (['scaled', 'relative'] as const);
  return {
    name: ranks ? RELATIVE_POLICY.name : name,
    method: method ? oneOf<Policy['method']>(method, method.text, methods) : methods[0],
    metrics: metricsOf(
      entries.get('metrics') ?? refuse(root, 'a policy needs metrics, like "metrics: { IOPS Total: 2 }".'),
    ),
    testWeight(test) {
      const matching = rules.filter(({ matches }) => matches(test));
      return matching.length > 0
        ? matching.reduce((product, { weight }) => product * weight, 1)
        : otherWeight;
    },
    slips: ({ terms, policy }, all) => [
      ...rules
        .filter(({ matches }) => !all.some(matches))
        .map(({ place }) => `${place}: this rule matches no test.`),
      ...Object.entries(policy.metrics)
        .filter(([name, weight]) => weight > 0 && !terms.some(({ metric }) => metric === name))
        .map(
          ([name]) =>
            `${path}: "${name}" is not scored, since too few drives have it in a test with a weight.`,
        ),
    ],
  };
}

/** A policy named Relative takes the place of the one that ranks the drives; the others add a score each. */
export function readPolicies(paths: readonly string[]): { relativePolicy: Policy; ownPolicies: Policy[] } {
  const taken = new Set([...STORSCORE_POLICIES.map(({ name }) => name.toLowerCase()), 'endurance']);
  const policies = paths.map((path) => {
    const policy = parsePolicyFile(readSettingsText(path), path);
    if (taken.has(policy.name.toLowerCase()))
      throw new InputError(
        `${path}: there is already a score named "${policy.name}". Give this policy another name.`,
      );
    taken.add(policy.name.toLowerCase());
    return policy;
  });
  return {
    relativePolicy: policies.find(({ name }) => name === RELATIVE_POLICY.name) ?? RELATIVE_POLICY,
    ownPolicies: policies.filter(({ name }) => name !== RELATIVE_POLICY.name),
  };
}
