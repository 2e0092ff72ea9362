import { InputError } from '../../model/errors.js';
import { didYouMean } from '../../model/text/suggest.js';

/**
 * Options that change how I/O is issued, and never where or how much. It is a list of what is allowed because fio
 * has many ways to name a file or run a command, accepts abbreviations, and gains options with each release.
 */
const ALLOWED =
  `fixedbufs registerfiles hipri sqthread_poll sqthread_poll_cpu nonvectored force_async nowait uncached
  userspace_reap iodepth_batch iodepth_batch_submit iodepth_batch_complete iodepth_batch_complete_min
  iodepth_batch_complete_max iodepth_low nice prio prioclass cmdprio cmdprio_class cmdprio_percentage clocksource
  numa_cpu_nodes numa_mem_policy mem_align invalidate fadvise_hint refill_buffers scramble_buffers thinktime_spin
  max_latency`.split(/\s+/);

/** `--name=value` or `--name`, as lines of a job file. */
export function extraOptionLines(extraArguments: readonly string[]): string[] {
  return extraArguments.map((argument) => {
    const [, name = '', value] = /^(?:--)?(\w+)(?:=([\w.,:-]+))?$/.exec(argument) ?? [];
    if (ALLOWED.includes(name)) return `${name}=${value ?? 1}`;
    throw new InputError(
      `"${argument}" is not passed on to fio: the recipe and --target alone decide what I/O goes where. ` +
        `Give --name=value, with one of: ${ALLOWED.join(', ')}.${name && didYouMean(name, ALLOWED)}`,
    );
  });
}
