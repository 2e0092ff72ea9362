import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mendMissingCommas } from '../../../parsers/storscore/rcp-commas.js';
import { damaged } from '../../support/damaged-input.js';

const SOURCE = `test(\n  a => "x # y" # note\n  # comment\n  b => 2\n  c => 'last'\n);`;

test('a comma is added only where another key follows', () => {
  expect(mendMissingCommas(SOURCE)).toEqual({
    source: `test(\n  a => "x # y", # note\n  # comment\n  b => 2,\n  c => 'last'\n);`,
    lines: [2, 4],
  });
});

test('whatever the text, nothing changes but one comma a line', () => {
  fc.assert(
    fc.property(damaged(Buffer.from(SOURCE)), (bytes) => {
      const text = bytes.toString();
      const { source, lines } = mendMissingCommas(text);
      expect([source.replaceAll(',', ''), source.length]).toEqual([
        text.replaceAll(',', ''),
        text.length + lines.length,
      ]);
    }),
    { seed: 1 },
  );
});
