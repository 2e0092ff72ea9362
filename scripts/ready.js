// Installs and builds whatever is missing, so that `npm start` and `npm test` work in a fresh clone.
// It needs nothing but Node, and no Unix shell.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const compiler = fileURLToPath(new URL('../node_modules/typescript/bin/tsc', import.meta.url));

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(compiler)) {
  console.error('Installing dependencies...');
  node(process.env.npm_execpath, 'ci', '--include=dev', '--ignore-scripts');
}
node(compiler);
// The report page's scripts run in a browser, so they have a configuration of their own.
node(compiler, '--project', 'src/report/page/browser');
