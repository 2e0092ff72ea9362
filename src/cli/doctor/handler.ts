import { printable } from '../../model/text/printable.js';
import { type Check, diagnose } from './diagnose.js';

const TITLES: Record<Check['group'], string> = {
  backend: 'I/O backends',
  privileges: 'Privileges',
  tool: 'Optional tools',
};

export async function doctorCommand(json: boolean): Promise<void> {
  const diagnosis = await diagnose();
  const { system, checks } = diagnosis;
  const width = Math.max(...checks.map(({ name }) => name.length));
  const sections = Object.entries(TITLES).flatMap(([group, title]) => [
    '',
    title,
    ...checks
      .filter((check) => check.group === group)
      .map(({ name, ok, detail }) => `  ${ok ? 'ok     ' : 'MISSING'}  ${name.padEnd(width)}  ${detail}`),
  ]);
  const text = json
    ? JSON.stringify(diagnosis, undefined, 2)
    : [system, ...sections].map(printable).join('\n');
  process.stdout.write(`${text}\n`);
  if (!checks.some(({ group, ok }) => group === 'backend' && ok)) process.exitCode = 1;
}
