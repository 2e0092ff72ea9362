// fio's default output, as it is saved, logged, mailed and pasted. Lines may have anything before them.
import { InputError } from '../../src/model/errors.js';
import { sumOf } from '../../src/model/sum.js';
import { DIRECTIONS } from '../../src/model/workload/workload.js';
import type { FioOptions } from './json-workload.js';
import { ALL_CLIENTS, type FioEntry, type FioReport, withoutClientSum } from './report.js';
import { damagedText, loosely, quantityOf, readSections, roughlyEqual } from './text-entry.js';

const DECLARATION = loosely(
  ': \\(g=(\\d{1,9})\\): rw=(\\w+), bs=([^=]{0,160})ioengine=([^\\s,]+), iodepth=(\\d{1,9})',
);
const ENTRY = loosely(
  ': \\(groupid=(\\d{1,9}), jobs=(\\d{1,9})\\): err= (-?\\d{1,9})(?:.{0,300}?pid=(\\d{1,12}))?',
);
const MARK = loosely(
  ': \\(g=\\d+\\): rw=|: \\(groupid=\\d+, jobs=\\d+\\): err=|Run status group \\d+|Starting \\d+ (?:process|thread)|hostname=\\S+, be=',
  'g',
);
/** Where a job is not declared, its block size is most likely one of these. */
const USUAL_SIZES = Array.from({ length: 19 }, (_, power) => 512 * 2 ** power);
const MOST_PRINTING_MS = 3000;

interface Declaration {
  name: string;
  groupid: number;
  options: FioOptions;
}

/** What fio prints as it starts. */
interface Opening {
  declarations: Declaration[];
  jobCount: number;
  client: boolean;
}

interface Draft {
  opening: Opening;
  beginsRun: boolean;
  start: number;
  /** The date on its last entry's first line. */
  printedMs?: number;
  entries: (FioEntry & { members: number; whole: boolean })[];
  /** The text of each `Run status group`, by its number. */
  summaries: [groupid: number, text: string][];
}

export function isFioText(text: string): boolean {
  return ENTRY.test(text);
}

/** The start of a run that never reported, or a few lines picked from a report. */
export function isFioTextRemnant(text: string): boolean {
  return (
    DECLARATION.test(text) || /Run status group \d|\b(read|write) ?: +(IOPS=\d|io=\d\S+ ?, bw=)/.test(text)
  );
}

function declarationOf(name: string, block: string): Declaration[] {
  const [, groupid, rw = '', sizes = '', ioengine, iodepth] = DECLARATION.exec(block) ?? [];
  // The least and greatest size of reads, then of writes, then of trims. Old versions print `4K` for 4096.
  const ends = (sizes.match(/\d+(?:[.,]\d+)?\w*/g) ?? []).map((size) =>
    quantityOf(size.replace(/(?<=[KMG])$/, 'iB')),
  );
  const used = /rw$/.test(rw)
    ? ends.slice(0, 4)
    : rw.endsWith('read')
      ? ends.slice(0, 2)
      : ends.slice(rw.endsWith('trim') ? 4 : 2).slice(0, 2);
  const bs = new Set(used).size === 1 ? String(used[0]) : 'varied';
  return groupid ? [{ name, groupid: Number(groupid), options: { rw, bs, ioengine, iodepth } }] : [];
}

function entryOf(
  before: string,
  block: string,
  { declarations }: Opening,
  place: string,
): Draft['entries'][number] {
  const [, groupid, members, error, processId] = ENTRY.exec(block)?.map(Number) ?? [];
  // A log's time stamps or a mail's quote marks stand before the job's name, as before every other line.
  const margin =
    /^(.{0,200}?)\b(?:read|write|trim|mixed) ?: +(?:IOPS|io)=/m.exec(block)?.[1]?.trimEnd() ?? '';
  const jobname = before.slice(margin.length < before.length ? margin.length : 0).trim();
  const where = `${place}, job ${jobname}`;
  if (members === undefined) throw damagedText(where, 'its first line cannot be read');
  const inGroup = declarations.filter((declared) => declared.groupid === groupid);
  const own =
    members > 1
      ? inGroup
      : (inGroup.length > 0 ? inGroup : declarations).filter(
          ({ name }) => name === jobname || name.endsWith(` ${jobname}`),
        );
  const alike = new Set(own.map(({ options }) => JSON.stringify(options))).size === 1;
  const options: FioOptions | undefined = alike
    ? { ...own[0]!.options, numjobs: String(members) }
    : undefined;
  return {
    ...{ jobname, groupid: groupid!, error: error!, processId: processId || undefined, options, members },
    ...readSections(block, options ? [Number(options.bs)] : USUAL_SIZES, where),
    whole: /issued.*short=/s.test(block),
  };
}

/** The bytes of `Run status group` show whether a job was left out. */
function checkSums({ entries, summaries }: Draft, fileName: string): void {
  for (const [groupid, text] of summaries) {
    const own = withoutClientSum(entries).filter((entry) => entry.groupid === groupid);
    if (own.length === 0 || own.some(({ error, jobname }) => error || jobname === ALL_CLIENTS)) continue;
    for (const direction of DIRECTIONS) {
      const stated = loosely(`\\b${direction.toUpperCase()}: (bw=[^=]{0,200})?io= # ,?`).exec(text);
      const bytes = sumOf(own.map((entry) => entry[direction]?.io_bytes ?? 0));
      const isWhole = stated && /msec/.test(text.slice(stated.index));
      if (isWhole && !roughlyEqual(bytes, quantityOf(stated[2], !stated[1]), 1024 * own.length))
        throw damagedText(fileName, `the jobs of group ${groupid} do not add up to its ${direction} bytes`);
    }
  }
}

function extentOf({ entries, summaries, opening }: Draft, isLast: boolean): FioReport['extent'] {
  const reported = sumOf(withoutClientSum(entries).map(({ members }) => members));
  if (summaries.length > 0 && !opening.client) return 'whole';
  // Where more text follows, someone has shortened this report, and nothing has cut it.
  if (
    opening.jobCount === 0 ||
    (!isLast && !opening.client && summaries.length === 0 && !entries.at(-1)?.whole)
  )
    return entries.length === 0 ? 'cut' : summaries.length > 0 ? 'whole' : 'excerpt';
  return reported >= opening.jobCount && (summaries.length > 0 || entries.at(-1)!.whole) ? 'whole' : 'cut';
}

function readDrafts(text: string, fileName: string): Draft[] {
  const drafts: Draft[] = [];
  const marks = [...text.matchAll(MARK)];
  let line = 1;
  for (const [index, { 0: mark, index: at }] of marks.entries()) {
    line += text.slice(marks[index - 1]?.index ?? 0, at).split('\n').length - 1;
    const lineStart = text.lastIndexOf('\n', at) + 1;
    const [before, block] = [
      text.slice(Math.max(lineStart, at - 500), at),
      text.slice(at, marks[index + 1]?.index),
    ];
    const last = drafts.at(-1);
    const begin = (opening: Opening | undefined): Draft => {
      const fresh = { declarations: [], jobCount: 0, client: false };
      drafts.push({
        opening: opening ?? fresh,
        beginsRun: !opening,
        start: last ? lineStart : 0,
        entries: [],
        summaries: [],
      });
      return drafts.at(-1)!;
    };
    if (mark.startsWith('Run')) last?.summaries.push([Number(/\d+/.exec(mark)![0]), block]);
    else if (mark.includes('groupid')) {
      // Each server of a client's run has its own summary.
      const summed = before.endsWith(ALL_CLIENTS);
      const over =
        last?.opening.client || summed
          ? last?.entries.at(-1)?.jobname === ALL_CLIENTS
          : last?.summaries.length;
      // Pasted jobs of several runs have nothing between them, but a report is printed at once.
      const printedMs = Date.parse(
        /pid=\d+: (\w{3} \w{3} +\d+ [\d:]{8} \d{4})/.exec(block.slice(0, 400))?.[1] ?? '',
      );
      const later =
        !summed && !last?.opening.client && Math.abs(printedMs - (last?.printedMs ?? NaN)) > MOST_PRINTING_MS;
      const draft = !last || (later && !over) ? begin(undefined) : over ? begin(last.opening) : last;
      draft.printedMs = printedMs;
      draft.opening.client ||= summed;
      // The last line of a run that was killed may be half written.
      const isCut =
        index === marks.length - 1 &&
        draft.opening.jobCount > 0 &&
        !/issued.*short=|err=\s*[1-9]/s.test(block);
      if (isCut) draft.entries.push({ jobname: '', groupid: 0, error: 0, members: 0, whole: false });
      else draft.entries.push(entryOf(before, block, draft.opening, `${fileName}:${line}`));
    } else {
      const started =
        last &&
        (last.entries.length > 0 ||
          last.summaries.length > 0 ||
          (last.opening.jobCount > 0 && !last.opening.client));
      const { opening } = !last || started ? begin(undefined) : last;
      opening.client ||= mark.startsWith('hostname');
      const counts = mark.startsWith('Starting') ? /^\D+(\d+) (?:threads? and (\d+))?/.exec(block) : null;
      opening.jobCount += Number(counts?.[1] ?? 0) + Number(counts?.[2] ?? 0);
      if (mark.startsWith(':')) opening.declarations.push(...declarationOf(before.trim(), block));
    }
  }
  return drafts;
}

export function readFioText(text: string, fileName: string): FioReport[] {
  const drafts = readDrafts(text, fileName);
  if (!drafts.some(({ entries, opening }) => entries.length > 0 || opening.declarations.length > 0))
    throw new InputError(
      `${fileName} holds only a few lines of fio's report. Give all of it, from the line with "(groupid=" on.`,
    );
  const version = /\bfio[- ](\d+\.\d[\w.-]*)/.exec(text)?.[1];
  return drafts.map((draft, index) => {
    if (!draft.opening.client) checkSums(draft, fileName);
    const { entries, beginsRun, start } = draft;
    const own = text.slice(start, drafts[index + 1]?.start);
    // A job's first line holds `err= 0`, which is no error.
    const messages = own.replace(/^.*\berr= ?0\b.*$/gm, '');
    // A job that failed before any I/O has no entry.
    const lost =
      sumOf(entries.map(({ members }) => members)) < draft.opening.jobCount &&
      /\bpid=\d+, err=/.test(messages);
    return {
      format: 'text',
      version,
      entries: lost ? [] : withoutClientSum(entries),
      messages,
      beginsRun,
      extent: extentOf(draft, index === drafts.length - 1),
    };
  });
}
