import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../system/package.js';
import { runAnsible } from './ansible-tool.js';
import type { Bundle } from './bundle.js';
import { type Host, inventoryArguments } from './inventory.js';
import type { Answers, Problem, Question } from './questions.js';

/** How the hosts are reached, and which of their runs is meant. */
export interface Connection {
  inventories: readonly string[];
  become: boolean;
  forks?: number;
  id: string;
  signal: AbortSignal;
}

export type Reply<T> = { answer: T; problem?: undefined } | { answer?: undefined; problem: Problem };

interface Asking<Q extends Question> {
  hosts: readonly Host[];
  question: (host: Host) => Q;
  /** Shipped to the hosts that lack them. */
  bundles?: readonly Bundle[];
}

/** A line of templates/fleet/callback_plugins/drivescore_lines.py. */
interface Line {
  host: string;
  kind: 'answer' | 'failed' | 'missing' | 'unreachable';
  text: string;
}

const LINE_MARK = 'drivescore-line ';
const literal = (text: string): object => ({ __ansible_unsafe: text });

/**
 * Ansible evaluates a template in a host's own name when it connects, and reads `[1:3]` and `:22` in one as a range and a
 * port. Such a host joins the play under a stand-in name, with its variables.
 */
const playName = ({ name }: Host, slot: number): string =>
  /[{[:]/.test(name) ? `drivescore-host-${slot}` : name;

/** A second inventory, which puts the hosts in the play's group. */
function chosenInventory(hosts: readonly Host[]): object {
  const entries = hosts.map((host, slot) => {
    const name = playName(host, slot);
    // Joining a group also takes a host out of `ungrouped`, and so away from that group's variables.
    const carried =
      name !== host.name || host.isUngrouped ? { ansible_host: literal(host.name), ...host.variables } : {};
    return [name, { ...carried, drivescore_slot: slot, drivescore_command: literal(host.node) }];
  });
  return { drivescore_chosen: { hosts: Object.fromEntries(entries) } };
}

function writeWork<Q extends Question>(work: string, id: string, asking: Asking<Q>): void {
  const { hosts, question, bundles = [] } = asking;
  const bootstrap = readFileSync(packagePath('templates/fleet/bootstrap.js'), 'utf8');
  mkdirSync(join(work, 'bundles'));
  for (const { name, bytes } of bundles) writeFileSync(join(work, 'bundles', name), bytes);
  for (const [slot, host] of hosts.entries()) {
    const { home, directoryName } = host;
    const request = {
      id,
      home,
      directoryName,
      bundles: bundles.map(({ name }) => name),
      question: question(host),
    };
    const encoded = Buffer.from(JSON.stringify(request)).toString('base64');
    writeFileSync(join(work, `${slot}.js`), `const REQUEST_BASE64 = '${encoded}';\n${bootstrap}`);
  }
  writeFileSync(join(work, 'chosen.json'), JSON.stringify(chosenInventory(hosts)));
}

function toReply<T>({ kind, text }: Line, host: Host): Reply<T> {
  if (kind === 'missing') {
    const message = `It has no "${host.node}". Install Node, or set drivescore_node to its path.`;
    return { problem: { kind: 'failed', message } };
  }
  if (kind !== 'answer')
    return { problem: { kind, message: text.replace(/@{3,}/g, '').replace(/\s+/g, ' ').slice(0, 1500) } };
  const reply = JSON.parse(text) as Reply<T | null>;
  return reply.answer === null
    ? {
        problem: {
          kind: 'not started',
          message: '"drivescore fleet resume" starts it, from where the run began.',
        },
      }
    : (reply as Reply<T>);
}

/** Puts a question to each host in one run of Ansible. Each gets exactly one reply, as soon as that is known. */
export async function askEach<Q extends Question>(
  { inventories, become, forks, id, signal }: Connection,
  asking: Asking<Q>,
  onReply: (host: Host, reply: Reply<Answers[Q['kind']]>) => void | Promise<void>,
): Promise<void> {
  if (asking.hosts.length === 0) return;
  const waiting = new Map(asking.hosts.map((host, slot) => [playName(host, slot), host]));
  const work = mkdtempSync(join(tmpdir(), 'drivescore-fleet-'));
  try {
    writeWork(work, id, asking);
    const failure = await runAnsible('ansible-playbook', {
      args: [
        ...inventoryArguments([...inventories, join(work, 'chosen.json')]),
        '--extra-vars={"ansible_host_key_checking": true, "ansible_ssh_host_key_checking": true}',
        ...(become ? ['--become'] : []),
        ...(forks === undefined ? [] : [`--forks=${forks}`]),
        ...(asking.bundles?.length ? [] : ['--skip-tags=ship']),
        packagePath('templates/fleet/ask.yml'),
      ],
      env: { DRIVESCORE_WORK: work, ANSIBLE_STDOUT_CALLBACK: 'drivescore_lines' },
      signal,
      async onLine(text) {
        if (!text.startsWith(LINE_MARK)) return;
        const line = JSON.parse(text.slice(LINE_MARK.length)) as Line;
        const host = waiting.get(line.host);
        if (host && waiting.delete(line.host)) await onReply(host, toReply(line, host));
      },
    });
    const problem: Problem = {
      kind: 'failed',
      message: `Ansible brought no answer. ${failure ?? ''}`.trim(),
    };
    for (const host of waiting.values()) await onReply(host, { problem });
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** The replies, in the order of the hosts. */
export async function askAll<Q extends Question>(
  connection: Connection,
  asking: Asking<Q>,
): Promise<Map<Host, Reply<Answers[Q['kind']]>>> {
  const replies = new Map<Host, Reply<Answers[Q['kind']]>>();
  await askEach(connection, asking, (host, reply) => void replies.set(host, reply));
  return new Map(asking.hosts.map((host) => [host, replies.get(host)!]));
}
