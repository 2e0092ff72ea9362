import type { FaultCause, FaultDetails } from '../../src/model/errors.js';
import { numberIn } from '../tool-result.js';
import type { FioJob } from './json-document.js';

export interface FioFailure extends FaultDetails {
  message: string;
}

const CAUSES: [RegExp, FaultCause][] = [
  [/bad header offset/, 'verify-misplaced'],
  [/bad header (rand_seed|numberio)/, 'verify-stale'],
  [/verify failed|verify: bad|Illegal byte sequence|multibyte/, 'verify-corrupt'],
  [/No space left|quota exceeded/, 'disk-full'],
  [/No such device/, 'device-vanished'],
  [/io_u error|io_u\.c|Input\/output error/, 'io-error'],
];

/** What went wrong, from the lines that fio printed around its report, or else from the job's error number. */
export function describeFioFailure(messages: string, job?: FioJob): FioFailure {
  const lines = messages.split('\n').map((line) => line.trim().slice(0, 300));
  const line =
    lines.find((candidate) => CAUSES.some(([pattern]) => pattern.test(candidate))) ??
    lines.find((candidate) => /\berr(or)?\b|fail|bad |unknown|cannot/i.test(candidate));
  const jobError = job?.error ? `ended with error ${job.error}` : `met ${job?.total_err} I/O errors`;
  return {
    cause:
      CAUSES.find(([pattern]) => pattern.test(line ?? ''))?.[1] ??
      (job?.total_err ? 'io-error' : 'generator-failed'),
    message:
      line?.replace(/^(fio: )?/, 'fio: ') ??
      (job ? `fio: job ${job.jobname} ${jobError}.` : 'fio gave no reason.'),
    offsetBytes: numberIn(line ?? '', /(?:offset=|at file .* offset )(\d+)/),
  };
}

/** `short_ios` tells nothing: fio issues the rest of such an I/O again, and 3.33 counts each fdatasync there. */
export function hasFailed(job: FioJob): boolean {
  return job.error !== 0 || Boolean(job.total_err);
}
