// The page in a real browser.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findTool } from '../../../src/system/tool.js';
import { chartedCohort, drive, measured, report } from '../../support/cohorts.js';
import { hasTools } from '../../support/needs.js';
import { scratchDirectory } from '../../support/scratch.js';

describe.skipIf(!hasTools('chromium'))('the page', () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findTool('chromium') });
  });
  afterAll(() => browser?.close());

  /** `troubles` collects every console message, error, dialog and request beyond the file itself. */
  async function open(inputs, options = {}) {
    const url = pathToFileURL((await report(inputs, { formats: ['html'] })).paths.html).href;
    const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 900 }, ...options });
    const troubles = [];
    for (const event of ['console', 'pageerror', 'dialog'])
      page.on(event, (what) => troubles.push(`${event}: ${what.text?.() ?? what}`));
    page.on('request', (request) => request.url() === url || troubles.push(request.url()));
    await page.goto(url);
    return { page, troubles };
  }

  async function chooseEverything(page, most = Infinity) {
    for (const select of await page.locator('select').all()) {
      const count = Math.min(most, await select.locator('option').count());
      for (let index = count - 1; index >= 0; index--) await select.selectOption({ index });
    }
  }

  /** How many pixels of the first drive's colour each chart has. */
  const bluePixels = (page) =>
    page.$$eval('canvas', (canvases) =>
      canvases.map((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return new Uint32Array(data.buffer).filter((pixel) => pixel === 0xffb27200).length;
      }),
    );

  test('draws every kind of chart offline, and follows its controls', async () => {
    const { page, troubles } = await open(chartedCohort());
    expect(await page.locator('h1').textContent()).toBe('Fast is the best of 3 drives');
    expect(await page.locator('h3').allTextContents()).toEqual([
      'Relative Score: higher is better',
      'Score by workload Relative Score',
      'IOPS: 4K random reads',
      '99% latency: 4K random reads',
      'IOPS: random reads, depth 1',
      '99% latency: random reads, depth 1',
      'Latency exceedance',
      'Throughput during the measurement',
      'Approach to steady state: Fast',
      'Streams: Fast',
      'Without placement: logs',
      'With placement: tagged logs',
    ]);
    // Where the drives are equal, the last one's line covers the first's.
    const drawn = await bluePixels(page);
    expect([0, 1, 2, 3, 6, 7].filter((chart) => drawn[chart] < 100)).toEqual([]);
    expect(await page.locator('.bars').allInnerTexts()).toEqual([
      'Fast\n2.00\nMiddling\n3.00\nSlow\n4.00',
      'Fast\n1.00\nMiddling\n1.00\nSlow\n1.00',
    ]);

    await page.locator('#test select').first().selectOption('depth 16');
    expect(await page.locator('#test tr').nth(1).innerText()).toMatch(/^Fast\s+40,000\s+164\s+0\.4\s/);
    await page.getByRole('checkbox', { name: 'Fast' }).uncheck();
    expect(await page.locator('#depth .u-legend').first().innerText()).not.toContain('Fast');
    await chooseEverything(page);
    for (const box of await page.getByRole('checkbox').all()) await box.uncheck();
    expect(troubles).toEqual([]);
  });

  test("shows users' text as text, and a failed test without figures", async () => {
    const name = '<script>alert(1)</script><img src=x onerror=alert(2)>';
    const failed = measured('broken', {}, { status: 'failed' });
    const { page, troubles } = await open([
      drive(name, [measured(name, [{ name }, { name: '=1+1' }]), failed]),
    ]);
    expect(await page.locator('h1').textContent()).toBe(`${name}: 1 test completed, 1 failed. Outcome: fail`);
    expect(await page.locator('.u-legend').last().textContent()).toContain(name);
    await page.locator('#test select').selectOption('broken');
    expect(await page.locator('#test tr').last().innerText()).toBe(`${name}\tThe test failed.`);
    expect([await page.locator('img, canvas').count(), troubles]).toEqual([0, []]);
  });

  test('gives its ranking without scripts', async () => {
    const { page } = await open(chartedCohort(), { javaScriptEnabled: false });
    expect(await page.locator('table').first().locator('tbody tr > :first-child').allInnerTexts()).toEqual([
      'Fast',
      'Middling',
      'Slow',
    ]);
  });

  test('fits the window and draws a handful of charts for 24 drives x 218 tests', async () => {
    const root = scratchDirectory();
    for (let number = 1; number <= 24; number++) {
      const tests = Array.from({ length: 218 }, (_, index) =>
        measured(`test ${index}`, {
          iops: 1000 * number,
          seconds: 5,
          queueDepth: 2 ** (index % 8),
          blockSizeBytes: 4096 * (1 + (index >> 3)),
        }),
      );
      drive(`Drive ${number}`, tests, { directory: join(root, String(number)) });
    }
    const { page, troubles } = await open([root]);
    expect(await page.getByRole('checkbox', { checked: true }).count()).toBe(8);
    await chooseEverything(page, 3);
    expect(await page.locator('canvas').count()).toBe(6);
    expect(await page.locator('html').evaluate((root) => root.scrollWidth)).toBe(1400);
    expect(troubles).toEqual([]);
  });
});
