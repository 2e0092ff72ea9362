import type { Argv, CommandModule, Options } from 'yargs';
import { withRunFlags } from '../run/flags.js';

const text = (describe: string): Options => ({ type: 'string', requiresArg: true, describe });

const HOST_FLAGS = {
  inventory: { ...text("Ansible's inventory: a file or a directory"), alias: 'i', demandOption: true },
  limit: text('Only the hosts that match this Ansible pattern'),
  become: { type: 'boolean', describe: 'Use sudo on the hosts, which whole disks need' },
  forks: text("How many hosts to talk to at once (default: Ansible's)"),
} satisfies Record<string, Options>;

const EARLIER_RUN_FLAGS = {
  results: text('Where the run is kept on this machine (default ./results)'),
  'test-id': text('Which run (default: the latest on these hosts)'),
};

const SHIP = text("Another file or directory to ship, such as a script of the recipe's (may repeat)");
const WAIT: Options = {
  type: 'boolean',
  describe: 'Keep collecting until every host has ended, then report',
};
const YES: Options = {
  type: 'boolean',
  alias: 'y',
  describe: 'Destroy data without asking; the guards still hold',
};

const withHosts = (parser: Argv): Argv => parser.options(HOST_FLAGS).group(Object.keys(HOST_FLAGS), 'Hosts:');
const withEarlierRun = (parser: Argv): Argv => withHosts(parser).options(EARLIER_RUN_FLAGS);
const withNewRun = (parser: Argv): Argv =>
  withRunFlags(withHosts(parser)).hide('verbose').option('ship', SHIP);

export const command: CommandModule = {
  command: 'fleet',
  describe: 'Run a recipe on many hosts, through Ansible',
  builder: (parser) =>
    parser
      .command(
        'plan [recipe]',
        'Say what each host would do; touch no drive',
        (plan) =>
          withNewRun(plan).example(
            '$0 fleet plan -i hosts.ini --disks OSDisk:false',
            'See what a filter matches',
          ),
        async (argv) => (await import('./handler.js')).fleetPlan(argv),
      )
      .command(
        'run [recipe]',
        'Ship the recipe, confirm once, and start a detached run on each host',
        (run) =>
          withNewRun(run)
            .option('wait', WAIT)
            .example('$0 fleet run -i hosts.ini --target sim: --wait', 'Rehearse on simulated SSDs')
            .example(
              '$0 fleet run four-corners -i hosts.ini --become',
              'Qualify the drives that the inventory names',
            ),
        async (argv) => (await import('./handler.js')).fleetRun(argv),
      )
      .command(
        'status',
        'Show where each drive is',
        (status) =>
          withEarlierRun(status)
            .option('json', { type: 'boolean', describe: 'Print JSON' })
            .example('$0 fleet status -i hosts.ini', 'The latest run'),
        async (argv) => (await import('./handler.js')).fleetStatus(argv),
      )
      .command(
        'collect',
        'Fetch the results that are new, and report the cohort',
        (collect) =>
          withEarlierRun(collect)
            .option('wait', WAIT)
            .example('$0 fleet collect -i hosts.ini', 'As often as you like'),
        async (argv) => (await import('./handler.js')).fleetCollect(argv),
      )
      .command(
        'stop',
        'Stop the runs; finished tests are kept',
        (stop) => withEarlierRun(stop).example('$0 fleet stop -i hosts.ini --limit lab2', 'One host only'),
        async (argv) => (await import('./handler.js')).fleetStop(argv),
      )
      .command(
        'resume',
        'Start the hosts that were missed, and continue those that stopped',
        (resume) =>
          withEarlierRun(resume)
            .options({ yes: YES, wait: WAIT })
            .example('$0 fleet resume -i hosts.ini', 'After a reboot'),
        async (argv) => (await import('./handler.js')).fleetResume(argv),
      )
      .demandCommand(1, 'Say what to do: fleet plan, run, status, collect, stop or resume')
      .example('$0 fleet run -i hosts.ini --target sim: --wait', 'Rehearse on simulated SSDs'),
  handler: () => undefined,
};
