import type { PagePlot } from '../data.js';
import { amplificationSection } from './amplification.js';
import { element } from './elements.js';
import { addPlot } from './plot.js';
import { data, driveLook, lookOf, ticked } from './state.js';
import { sweepSection } from './sweeps.js';
import { testSection } from './test-view.js';

function addSummaryPlot(holder: HTMLElement, plot: PagePlot): void {
  const labels = plot.xs.some((x) => typeof x === 'string') ? plot.xs : undefined;
  const xs = plot.xs.map((x, index) => (labels ? index : Number(x)));
  const evenly = labels && { ticks: xs, format: (index: number): string => String(labels[index] ?? '') };
  addPlot(holder, {
    title: plot.title,
    x: { label: plot.xTitle, ...(evenly ?? { log: plot.xLogarithmic }) },
    y: { label: plot.yTitle, log: plot.logarithmic },
    lines: plot.series.map(({ name, place, values }) => {
      const known = [...xs.keys()].filter((index) => typeof values[index] === 'number');
      return {
        label: name,
        ...lookOf(place),
        xs: known.map((index) => xs[index]!),
        ys: known.map((index) => values[index]!),
      };
    }),
  });
}

/** Ticking a drive puts it on the charts below. */
function addDriveList(redraw: () => void): void {
  const labels = data.drives.map((drive) => {
    const box = Object.assign(element('input'), { type: 'checkbox', checked: ticked.has(drive) });
    box.style.accentColor = driveLook(drive).color;
    box.addEventListener('change', () => {
      if (box.checked) ticked.add(drive);
      else ticked.delete(drive);
      redraw();
    });
    return element('label', {}, box, ` ${drive.name}`);
  });
  const some = `These are the ${labels.length} most telling of ${data.allDrives} runs. The workbook has them all.`;
  const hint = labels.length < data.allDrives && element('p', { className: 'hint' }, some);
  const list = element('div', { className: 'controls' }, ...labels);
  document
    .getElementById('charts')!
    .append(element('section', { id: 'drives' }, element('h2', {}, 'Drives to chart'), hint, list));
}

document
  .querySelectorAll<HTMLElement>('.plot')
  .forEach((holder, index) => addSummaryPlot(holder, data.plots[index]!));
const redrawAll = (): void => sections.forEach((redraw) => redraw?.());
if (data.drives.length > 1) addDriveList(redrawAll);
const sections = [sweepSection('depth'), sweepSection('size'), testSection(), amplificationSection()];
redrawAll();
