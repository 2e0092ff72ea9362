import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packagePath, packageVersion } from '../../system/package.js';
import type { Document } from '../document.js';
import { escapeMarkup } from '../writers/markup.js';
import { pageData } from './page-data.js';
import { summaryMarkup } from './page-summary.js';

const template = (name: string): string => readFileSync(packagePath('templates', 'report', name), 'utf8');
const library = (name: string): string =>
  readFileSync(createRequire(import.meta.url).resolve(`uplot/${name}`), 'utf8');

/** A page opened from a file cannot import modules, so they are joined into one, each after those that it needs. */
function joinedScripts(name = 'main.js', joined = new Set<string>()): string {
  if (joined.has(name)) return '';
  joined.add(name);
  const script = readFileSync(packagePath('dist/src/report/page/browser', name), 'utf8');
  const needed = [...script.matchAll(/^import [^;]+'\.\/([^']+)';/gm)];
  const own = script.replace(/^import [^;]+;\r?\n|^export /gm, '');
  return [...needed.map(([, file]) => joinedScripts(file, joined)), own].join('');
}

/** One file that needs no network. Its summary reads without scripts too, as in a mail preview. */
export function htmlReport(document: Document): string {
  const fields: Record<string, string> = {
    title: escapeMarkup(`${document.headline}${document.notice ? ' (simulated)' : ''}`),
    version: packageVersion(),
    style: `<style>${library('dist/uPlot.min.css')}\n${template('page.css')}</style>`,
    summary: summaryMarkup(document),
    scripts: [
      `<script id="data" type="application/json">${pageData(document)}</script>`,
      `<script>/*\n${library('LICENSE')}*/\n${library('dist/uPlot.iife.min.js')}</script>`,
      `<script type="module">\n${joinedScripts()}</script>`,
    ].join('\n'),
  };
  // One pass, so that users' text is never taken for a field.
  return template('page.html').replace(/<!-- (\w+) -->/g, (_, field: string) => fields[field]!);
}
