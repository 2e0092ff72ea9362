import { amplificationSection } from './amplification.js';
import { data, driveLook, ticked } from './state.js';
import { sweepSection } from './sweeps.js';
import { testSection } from './test-view.js';

const sections = [sweepSection('depth'), sweepSection('size'), testSection(), amplificationSection()];
const redrawAll = (): void => sections.forEach((redraw) => redraw?.());

for (const box of document.querySelectorAll<HTMLInputElement>('[data-drive]')) {
  const drive = data.drives[Number(box.dataset.drive)]!;
  box.checked = ticked.has(drive);
  box.style.accentColor = driveLook(drive).color;
  box
    .closest('tr')!
    .querySelector<HTMLElement>('.bar')
    ?.style.setProperty('background', driveLook(drive).color);
  box.addEventListener('change', () => {
    if (box.checked) ticked.add(drive);
    else ticked.delete(drive);
    redrawAll();
  });
}
redrawAll();
