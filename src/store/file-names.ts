export const RUN_FILE = 'run.json';
export const TEST_FILE_PATTERN = /^test-(\d+)-.*\.json$/;
/** What resume sets aside: the result of an attempt that failed, or one that could not be read. */
export const EARLIER_FILE_PATTERN = /^test-\d+-.*\.json(?:\.\d+)?\.(failed|damaged)$/;

/** Users' text as part of a file name that every filesystem accepts. It is not unique: put a number beside it. */
export function fileNamePart(text: string): string {
  const plain = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9]+/g, '-');
  return plain.slice(0, 60).replace(/^-|-$/g, '') || 'unnamed';
}

/** The ordinal keeps descriptions apart that differ only in case, punctuation or script. */
export function testLabel(ordinal: number, description: string): string {
  return `${String(ordinal).padStart(4, '0')}-${fileNamePart(description)}`;
}

export function testFileName(ordinal: number, description: string): string {
  return `test-${testLabel(ordinal, description)}.json`;
}
