import fc from 'fast-check';

/** An arbitrary: `bytes` with a few spans overwritten, removed or inserted, and perhaps cut short. */
export function damaged(bytes) {
  const position = fc.noBias(fc.nat(bytes.length));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0199 \n.,:-/%=()')));
  const edit = fc.record({
    at: position,
    removed: fc.nat(4),
    inserted: fc.array(byte, { maxLength: 3 }),
    times: fc.constantFrom(1, 1, 20),
  });
  return fc
    .tuple(fc.array(edit, { maxLength: 3 }), fc.option(position, { freq: 2 }))
    .map(([edits, end]) =>
      edits
        .reduce(
          (text, { at, removed, inserted, times }) =>
            Buffer.concat([
              text.subarray(0, at),
              ...Array(times).fill(Buffer.from(inserted)),
              text.subarray(at + removed),
            ]),
          bytes,
        )
        .subarray(0, end ?? undefined),
    );
}
