// Installs and builds whatever is missing, so that `npm start` and `npm test` work in a fresh clone, and a git URL installs.
// It needs nothing but Node, and no Unix shell.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mendGlobalLink } from './global-git-install.js';

const root = resolve(fileURLToPath(import.meta.url), '../..');
const compiler = join(root, 'node_modules/typescript/bin/tsc');

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

mendGlobalLink(root);
if (!existsSync(compiler)) {
  console.error('Installing dependencies...');
  // The npm that called us passes its own flags on.
  const here = ['--global=false', '--location=project', '--prefix', root, '--dry-run=false'];
  node(
    process.env.npm_execpath,
    'ci',
    ...here,
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  );
}
if (!existsSync(join(root, 'dist'))) console.error('Building: the first time takes up to half a minute...');
// `npm run lint` checks the types.
node(compiler, '--noCheck');
// The report page's scripts run in a browser, so they have a configuration of their own.
node(compiler, '--noCheck', '--project', 'src/report/page/browser');
