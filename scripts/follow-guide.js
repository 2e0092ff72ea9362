// Follows a page of the manual as a reader would, for the test of its output and for its picture.
// In a `console` block, "$ " starts a command and the rest is its output. A `yaml` block that starts with "# NAME" is a file.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

const BIN = fileURLToPath(new URL('../bin/drivescore.js', import.meta.url));
// A seed for each run makes the figures repeat.
const SEEDED = `drivescore() { [ "$1" = run ] && set -- "$@" --seed "$SEED"; "$NODE" "$BIN" "$@"; }`;

export const blocksOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, text]) => ({
    language,
    text,
  }));

function commandsOf(text) {
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((part) => {
      const [command] = part.match(/^(?:.*\\\n)*.*/);
      return { command, shown: part.slice(command.length) };
    });
}

/** Runs the page's commands in `directory`. Each comes back with the output that the page shows, and its real one. */
export async function followGuide(page, directory) {
  const followed = [];
  for (const { language, text } of blocksOf(page)) {
    const file = language === 'yaml' && text.match(/^# (\S+)\n/)?.[1];
    if (file) writeFileSync(join(directory, file), text);
    for (const { command, shown } of language === 'console' ? commandsOf(text) : []) {
      const script = `${SEEDED}\n(exit ${followed.at(-1)?.exitCode ?? 0})\n${command}`;
      const { all, exitCode } = await execa('bash', ['-c', script], {
        cwd: directory,
        env: { BIN, NODE: process.execPath, SEED: String(followed.length + 1) },
        stdin: 'ignore',
        all: true,
        reject: false,
      });
      followed.push({ command, shown, output: all, exitCode });
    }
  }
  return followed;
}
