// What one more host costs the controller. Each command runs for one host and for many, and the difference is divided
// by the difference in hosts. The hosts are one sshd on loopback, each with a connection and a home of its own; their
// work is under that sshd, and so is not counted. Linux only. Usage: node bench/fleet.js [MANY_HOSTS]
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../dist/src/system/package.js';
import { Lab } from '../test/rigs/fleet/lab.js';

const [FEW, MANY] = [1, Number(process.argv[2] ?? 6)];
const TICKS_PER_SECOND = 100;
const RECIPE = `export default async ({ test }) => {
  await test({ description: 'a', writePercentage: 0, accessPattern: 'random', blockSize: '4K', queueDepth: 4, runTime: 1 });
};`;

/** proc(5): fields 14 and 15 are a process's own time, 16 and 17 that of the children that it has waited for. */
function cpuSeconds(pid, field) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[field - 3]) + Number(fields[field - 2])) / TICKS_PER_SECOND;
}

async function measure(count) {
  const cwd = mkdtempSync(join(tmpdir(), 'drivescore-bench-'));
  const lab = new Lab(cwd);
  try {
    const server = await lab.addServer();
    const hosts = Array.from({ length: count }, (_, index) => [
      `h${index}`,
      { ...lab.variables(server, index), drivescore_home: join(server.home, `h${index}`) },
    ]);
    writeFileSync(join(cwd, 'hosts.json'), JSON.stringify({ lab: { hosts: Object.fromEntries(hosts) } }));
    writeFileSync(join(cwd, 'recipe.js'), RECIPE);

    /** Connections that ssh keeps open leave the controller's family, so they are counted and closed here. */
    async function cost(...args) {
      const before = cpuSeconds('self', 16);
      const command = [packagePath('bin/drivescore.js'), 'fleet', ...args, '-i', 'hosts.json'];
      await execa(process.execPath, command, { cwd, env: lab.env });
      const family = cpuSeconds('self', 16) - before;
      const masters = lab.control('check', server).map((said) => cpuSeconds(/pid=(\d+)/.exec(said)[1], 14));
      lab.control('exit', server);
      return masters.reduce((sum, seconds) => sum + seconds, family);
    }
    const run = [
      'run',
      'recipe.js',
      '--target',
      'sim:capacity=256M,op=0.28',
      '--no-precondition',
      '--test-id',
    ];
    const costs = { 'run, shipping the package': await cost(...run, 'first') };
    await cost('collect', '--wait');
    costs['run, package already there'] = await cost(...run, 'second');
    costs.status = await cost('status');
    costs['collect, with the report'] = await cost('collect');

    const bundles = join(cwd, 'results/first/.bundles');
    const shippedBytes = readdirSync(bundles).reduce(
      (sum, name) => sum + statSync(join(bundles, name)).size,
      0,
    );
    return { costs, shippedBytes };
  } finally {
    await lab.close();
    rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  }
}

const [few, many] = [await measure(FEW), await measure(MANY)];
console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}. Shipped once to each host: ${(many.shippedBytes / 1e6).toFixed(1)} MB.`,
);
console.log("The controller's CPU seconds:");
console.table(
  Object.fromEntries(
    Object.keys(few.costs).map((name) => {
      const perHost = (many.costs[name] - few.costs[name]) / (MANY - FEW);
      const figures = {
        ['1 host']: few.costs[name],
        [`${MANY} hosts`]: many.costs[name],
        'per host': perHost,
        '1,000 hosts, extrapolated': few.costs[name] + perHost * (1000 - FEW),
      };
      return [
        name,
        Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, Number(value.toFixed(2))])),
      ];
    }),
  ),
);
