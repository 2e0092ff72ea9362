import type { RecipeHost } from '../program.js';

type Facts = Record<string, unknown>;

function targetFacts({ target, options }: RecipeHost): Facts {
  const isDrive = target.kind === 'disk' || target.kind === 'simulated';
  return {
    is_ssd: target.isSsd,
    is_hdd: target.isHdd,
    type: target.isHdd ? 'hdd' : 'ssd',
    supports_smart: target.supportsSmart,
    model: target.model,
    volume: target.path,
    file_name: target.path,
    physical_drive: /PhysicalDrive(\d+)$/i.exec(target.path)?.[1] ?? target.path,
    is_existing_file_or_volume: !isDrive,
    do_purge: target.canPurge && options.purge !== false,
    do_initialize: options.initialize !== false,
    do_precondition: target.isSsd && options.precondition !== false,
  };
}

function commandLineFacts({ options, target, pass }: RecipeHost, recipePath: string): Facts {
  return {
    target: target.path,
    recipe: recipePath,
    pretend: pass === 'plan',
    prompt: !options.yes,
    verbose: options.verbose ?? false,
    raw_disk: options.rawDisk ?? false,
    demo_mode: options.demoMode ?? false,
    purge: options.purge,
    initialize: options.initialize,
    precondition: options.precondition,
    test_id: options.testId,
    test_id_prefix: options.testIdPrefix,
    test_time_override: options.testTimeOverride,
    warmup_time_override: options.warmupTimeOverride,
    io_generator: options.ioGenerator ?? 'native',
    io_generator_args: options.ioGeneratorArgs,
    active_range: options.activeRange ?? 100,
    partition_bytes_override: options.partitionSize,
    compressibility: options.compressibility ?? 0,
    target_type: options.targetType ?? 'auto',
    start_on_step: options.startOnStep ?? 1,
    stop_on_step: options.stopOnStep ?? Number.MAX_SAFE_INTEGER,
    collect_smart: options.collectHealth ?? true,
    collect_power: options.collectPower ?? true,
    collect_logman: false,
    keep_logman_raw: false,
    auto_upload: options.copyTo !== undefined,
    results_share: options.copyTo,
    results_share_user: undefined,
    results_share_pass: undefined,
  };
}

/** A Perl hash as a flat list. A boolean is 1 or 0, and an empty value is `undef`. */
export function toPerlList(facts: Facts): string[] {
  return Object.entries(facts).flatMap(([name, value]) => [
    name,
    String(typeof value === 'boolean' ? Number(value) : (value ?? '')),
  ]);
}

/** The methods of `$target`, `$cmd_line` or `$self`, and what each returns. */
export function factsOf(variable: string, host: RecipeHost, recipePath: string): Facts {
  if (variable === 'target') return targetFacts(host);
  if (variable === 'cmd_line') return commandLineFacts(host, recipePath);
  return { output_dir: host.outputDirectory, file_name: recipePath };
}
