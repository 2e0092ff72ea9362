// The syntax of fio's job files. What the options mean is in src/recipe/fio-job/.

export type JobFileLine = { line: number } & (
  | { kind: 'section'; name: string }
  | { kind: 'mistake'; message: string }
  | { kind: 'include'; path: string }
  | { kind: 'option'; name: string; value: string | undefined }
);

function parseLine(text: string, line: number): JobFileLine {
  const section = /^\[(.+)\]$/.exec(text)?.[1]?.trim();
  if (section) return { kind: 'section', name: section, line };
  const path = /^include\s+(\S.*)$/i.exec(text)?.[1];
  if (path !== undefined) return { kind: 'include', path: path.replace(/^"(.*)"$/, '$1'), line };
  const [, name, value] = /^([a-z][\w-]*)\s*(?:=(.*))?$/is.exec(text) ?? [];
  if (name !== undefined) return { kind: 'option', name: name.toLowerCase(), value: value?.trim(), line };
  const advice = text.startsWith('--')
    ? 'Leave out the dashes.'
    : 'Write [section], name=value or include FILE.';
  return {
    kind: 'mistake',
    message: `"${text.slice(0, 60)}" is not a line of a fio job file. ${advice}`,
    line,
  };
}

/** As in fio, `;` and `#` begin a comment anywhere on a line. */
export function parseFioJob(text: string): JobFileLine[] {
  return text.split('\n').flatMap((whole, index) => {
    const content = whole.split(/[;#]/, 1)[0]!.trim();
    return content === '' ? [] : [parseLine(content, index + 1)];
  });
}
