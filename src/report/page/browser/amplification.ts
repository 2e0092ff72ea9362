import type { PageDrive } from '../data.js';
import { addGrid, choice, element, figureWithTitle, section } from './elements.js';
import { data, driveLook, figure, shownDrives } from './state.js';

interface View {
  label: string;
  figures: [title: string, test: number][];
}

const amplificationOf = (drive: PageDrive, test: number): number | null =>
  figure(drive.results[test], 'Drive Write Amplification');

const titleOf = (word: string, test: number): string =>
  /placement/i.test(data.tests[test]!) ? data.tests[test]! : `${word} placement: ${data.tests[test]}`;

function bars(title: string, test: number, longest: number): HTMLElement {
  const cells = shownDrives().flatMap((drive) => {
    const value = amplificationOf(drive, test);
    const bar = element('span', { className: 'bar' });
    Object.assign(bar.style, {
      width: `${(100 * (value ?? 0)) / longest}%`,
      background: driveLook(drive).color,
    });
    const ignored = drive.results[test]?.unplaced && element('small', {}, ' (not placed)');
    return [
      element('span', {}, drive.name, ignored),
      element('span', { className: 'track' }, bar),
      element('span', {}, value?.toFixed(2) ?? 'unavailable'),
    ];
  });
  return figureWithTitle(title, element('div', { className: 'bars' }, ...cells));
}

/** Each load with and without placement, side by side on one scale, and then every other test that wrote. */
export function amplificationSection(): (() => void) | undefined {
  const measured = (test: number): boolean =>
    data.drives.some((drive) => amplificationOf(drive, test) !== null);
  const pairs = data.placements.filter((pair) => pair.some(measured));
  const others = [...data.tests.keys()].filter((test) => measured(test) && !pairs.flat().includes(test));
  const views: View[] = [
    ...pairs.map(([unplaced, placed]): View => ({
      label: `${data.tests[unplaced]} | ${data.tests[placed]}`,
      figures: [
        [titleOf('Without', unplaced), unplaced],
        [titleOf('With', placed), placed],
      ],
    })),
    ...others.map((test): View => ({ label: data.tests[test]!, figures: [[data.tests[test]!, test]] })),
  ];
  if (views.length === 0) return undefined;
  const view = choice(
    'Test',
    views.map(({ label }) => label),
  );
  return section('amplification', 'Write amplification', [view], (body) => {
    const { figures } = views[view.index]!;
    const longest = Math.max(
      1,
      ...figures.flatMap(([, test]) => shownDrives().map((drive) => amplificationOf(drive, test) ?? 0)),
    );
    body.append(
      element(
        'p',
        { className: 'hint' },
        'Bytes written to flash for each byte that the host wrote. Lower is better, and 1 is ideal.',
      ),
    );
    addGrid(body).append(...figures.map(([title, test]) => bars(title, test, longest)));
  });
}
