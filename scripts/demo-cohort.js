// Rebuilds the simulated cohort in results/simulated-cohort, its reports, and the README's picture of them.
// Usage: node scripts/demo-cohort.js. The picture needs Chromium or Chrome; $CHROMIUM names one that is not on the PATH.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import './ready.js';

const { createReport, run } = await import('../dist/src/index.js');
const { PRESETS } = await import('../dist/src/sim/presets.js');
const { findTool } = await import('../dist/src/system/tool.js');
const { chromium } = await import('playwright-core');

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const results = inProject('results/simulated-cohort');
const picture = inProject('docs/images/report.png');

async function photograph(pagePath) {
  const names = [process.env.CHROMIUM ?? 'chromium', 'chromium-browser', 'google-chrome'];
  const executablePath = names.map(findTool).find(Boolean);
  if (!executablePath) {
    console.error(
      `No Chromium was found, so ${picture} stays as it is. Install it, or set CHROMIUM to its path.`,
    );
    process.exitCode = 1;
    return;
  }
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    await page.goto(pathToFileURL(pagePath).href);
    const { y, height } = await page.locator('#depth').boundingBox();
    await page.screenshot({
      path: picture,
      fullPage: true,
      clip: { x: 0, y: 0, width: 1400, height: y + height + 12 },
    });
    console.log(`Wrote ${picture}`);
  } finally {
    await browser.close();
  }
}

rmSync(results, { recursive: true, force: true });
const inputs = [];
for (const preset of Object.keys(PRESETS)) {
  console.error(`Simulating ${preset}`);
  const target = `sim:${preset},capacity=256M`;
  const { directory } = await run({
    target,
    recipe: inProject('scripts/demo-recipe.js'),
    results,
    testId: preset,
    seed: 1,
  });
  inputs.push(directory);
}
const outputs = ['report.html', 'report.xlsx'].map((name) => join(results, name));
const { summary } = await createReport({ inputs, outputs });
console.log([summary, ...outputs.map((path) => `Wrote ${path}`)].join('\n'));
await photograph(outputs[0]);
