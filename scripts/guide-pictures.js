// Follows each guide on the simulator, and photographs the last page that it writes into docs/images.
// Usage: node scripts/guide-pictures.js [GUIDE...]. It needs Chromium or Chrome; $CHROMIUM names one that is not on the PATH.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import './ready.js';

const { findTool } = await import('../dist/src/system/tool.js');
const { followGuide } = await import('./follow-guide.js');
const { chromium } = await import('playwright-core');

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const asked = process.argv.slice(2);
const guides = (asked.length > 0 ? asked : readdirSync(inProject('docs/guides'))).map((name) =>
  basename(name, '.md'),
);

const names = [process.env.CHROMIUM ?? 'chromium', 'chromium-browser', 'google-chrome'];
const executablePath = names.map(findTool).find(Boolean);
if (!executablePath) {
  console.error('No Chromium was found. Install it, or set CHROMIUM to its path.');
  process.exit(1);
}

const browser = await chromium.launch({ executablePath });
try {
  for (const guide of guides) {
    const directory = inProject(`results/guides/${guide}`);
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    const followed = await followGuide(inProject(`docs/guides/${guide}.md`), directory);
    const transcript = followed.map(({ command, output }) => `$ ${command}\n${output}`).join('\n');
    console.log(transcript);
    const [, written] = [...transcript.matchAll(/^(?:Page:|Wrote) +(.*\.html)$/gm)].at(-1);
    const page = await browser.newPage({ viewport: { width: 1300, height: 900 } });
    await page.goto(new URL(written, pathToFileURL(join(directory, '/'))).href);
    await page.screenshot({ path: inProject(`docs/images/${guide}.png`) });
  }
} finally {
  await browser.close();
}
