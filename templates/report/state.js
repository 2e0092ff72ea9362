export const data = JSON.parse(document.getElementById('data').textContent);

/** The drives on the charts. At first they are the best, as many as there are colours. */
export const ticked = new Set(data.drives.slice(0, data.colors.length));

export const shownDrives = () => data.drives.filter((drive) => ticked.has(drive));

/** When the colours run out, they come round again with dashes. */
export function lookOf(index) {
  const round = Math.floor(index / data.colors.length) % 3;
  return { color: data.colors[index % data.colors.length], dash: [[], [8, 4], [2, 4]][round] };
}

export const driveLook = (drive) => ({ label: drive.name, ...lookOf(data.drives.indexOf(drive)) });

/** Null where it was not measured. */
export function figure(result, metric) {
  return result?.figures[data.metrics.indexOf(metric)] ?? null;
}

export function toneOf(result, metric) {
  return { g: 'good', b: 'bad', u: 'unsure' }[result?.tones[data.metrics.indexOf(metric)]] ?? '';
}
