// What was tested, when, and how the drives were attached.
import type { Analysis } from '../../analysis/analysis.js';
import { type Drive, groupBy } from '../../analysis/cohort/cohort.js';
import { counted, listOf } from '../../analysis/names.js';
import { describeSetup } from '../../model/results/drive-setup.js';
import { describeWarning } from '../../model/results/warnings.js';
import type { Section } from '../document.js';
import { type Column, filled, formatNumber } from '../tables/table.js';

export function simulatedNotice({ drives }: Analysis): string | undefined {
  const simulated = drives.filter((drive) => drive.simulated).map(({ name }) => name);
  if (simulated.length === 0) return undefined;
  const which = simulated.length === drives.length ? undefined : `this concerns ${listOf(simulated, 5)}`;
  return describeWarning({ kind: 'simulated', detail: which });
}

function daysOf({ run, tests }: Drive): string[] {
  const times = [run.startedAt, run.finishedAt, ...[...tests.values()].map(({ facts }) => facts.Timestamp)];
  return [...new Set(times.flatMap((time) => /^\d{4}-\d\d-\d\d/.exec(String(time)) ?? []))];
}

/** `Recipe corners, 36 tests, 9 runs, 2025-01-06 to 2025-01-09, host lab1.` A recipe's name can be a drive's, so it is private too. */
export function contextLine({ drives, tests, hidden }: Analysis): string {
  const known = (valueOf: (drive: Drive) => string | undefined): string[] =>
    hidden.size > 0 ? [] : [...new Set(drives.flatMap((drive) => valueOf(drive) || []))];
  const labelled = (noun: string, values: string[]): string | false =>
    values.length > 0 && (values.length > 3 ? counted(values.length, noun) : `${noun} ${listOf(values)}`);
  const days = drives.flatMap(daysOf).sort();
  const device = drives.length === 1 ? drives[0]!.run.device : undefined;
  const text = [
    device?.capacityBytes && `capacity ${formatNumber(device.capacityBytes / 1e9)} GB`,
    device &&
      labelled(
        'firmware',
        known(() => device.firmware),
      ),
    device &&
      labelled(
        'serial',
        known(() => device.serial),
      ),
    labelled(
      'recipe',
      known(({ run }) => run.recipe?.name),
    ),
    counted(tests.length, 'test'),
    !device && counted(drives.length, 'run'),
    [...new Set([days[0], days.at(-1)])].join(' to '),
    labelled(
      'host',
      known(({ run }) => run.host.name),
    ),
  ]
    .filter(Boolean)
    .join(', ');
  return `${text[0]!.toUpperCase()}${text.slice(1)}.`;
}

/** A row for each way that a group's runs were attached and set. */
export function setupSection(groups: readonly { name: string; runs: readonly Drive[] }[]): Section {
  const known = groups.some(({ runs }) => runs.some(({ run }) => run.device.setup));
  const rows = (known ? groups : []).flatMap(({ name, runs }) =>
    [...groupBy(runs, ({ run }) => JSON.stringify(describeSetup(run.device))).values()].map((own) => ({
      cells: {
        'Display Name':
          own.length === runs.length
            ? name
            : listOf(
                own.map((run) => run.name),
                2,
              ),
        ...describeSetup(own[0]!.run.device),
      },
    })),
  );
  const columns = ['Display Name', ...Object.keys(describeSetup({}))].map((name): Column => ({
    name,
    kind: 'text',
  }));
  return {
    title: 'Setup',
    hint: 'How each drive was attached and set. A difference here can change its figures.',
    table: filled({ name: 'Setup', columns, rows: () => rows }),
  };
}
