import { type FioJob, splitFioDocuments } from './json-document.js';
import { SECTIONS } from './json-job.js';
import { isOn, type FioOptions } from './json-workload.js';
import { type FioEntry, type FioReport, withoutClientSum } from './report.js';

function entryOf(job: FioJob, globalOptions: FioOptions | undefined): FioEntry {
  const entry = {
    ...job,
    options: (globalOptions ?? job['job options']) && { ...globalOptions, ...job['job options'] },
  };
  if (!isOn(entry.options?.lat_percentiles)) return entry;
  // The first versions with lat_percentiles list them under completion.
  for (const section of SECTIONS) {
    const { clat_ns, lat_ns } = entry[section] ?? {};
    if (lat_ns && !lat_ns.percentile)
      Object.assign(lat_ns, { percentile: clat_ns?.percentile, bins: lat_ns.bins ?? clat_ns?.bins });
  }
  return entry;
}

/** fio's JSON and JSON+, 2.x and 3.x. */
export function readFioJson(text: string, fileName: string): FioReport[] {
  return splitFioDocuments(text, fileName).map(({ document, messages }): FioReport => {
    if (!document) return { format: 'JSON', entries: [], messages, extent: 'cut' };
    const jobs = document.jobs ?? withoutClientSum(document.client_stats ?? []);
    return {
      format: 'JSON',
      version: document['fio version'],
      entries: jobs.map((job) => entryOf(job, document['global options'])),
      messages,
      timeMs: document.timestamp_ms ?? 1000 * (document.timestamp ?? 0),
      extent: 'whole',
    };
  });
}
