// `node scripts/guide-pictures.js` prints what the guides' commands give today, and renews their pictures.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { blocksOf, followGuide } from '../../scripts/follow-guide.js';
import { packagePath } from '../../src/system/package.js';
import { isLinux } from '../support/needs.js';
import { scratchDirectory } from '../support/scratch.js';

const PAGES = ['README.md', ...readdirSync(packagePath('docs/guides')).map((name) => `docs/guides/${name}`)];

const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

/** The pieces of `shown` that the output lacks, or has in another order. "…" stands for any text. */
function missingFrom(output, shown) {
  let rest = squeezed(output);
  return shown
    .split(/[\n…]/)
    .map(squeezed)
    .filter((piece) => {
      const at = rest.indexOf(piece);
      if (at >= 0) rest = rest.slice(at + piece.length);
      return at < 0;
    });
}

test.skipIf(!isLinux).each(PAGES)('%s shows what its simulator commands print', async (name) => {
  const page = packagePath(name);
  const notRun = blocksOf(page).filter(({ language, text }) => language !== 'console' && /sim:/.test(text));
  expect(notRun).toEqual([]);

  const followed = await followGuide(page, scratchDirectory());
  expect(followed.filter(({ shown }) => shown.trim() !== '')).not.toEqual([]);
  followed.forEach(({ command, shown, output, exitCode }, index) => {
    const told = `$ ${command}\n${output}`;
    expect(missingFrom(output, shown), told).toEqual([]);
    if (followed[index + 1]?.command !== 'echo $?') expect(exitCode, told).toBe(0);
    if (name === 'README.md') expect(output).not.toMatch(/^Warning:/m);
  });
});
