/** A fixed-width text field of a drive's identify data. */
export function paddedText(bytes: Buffer | undefined): string | undefined {
  return bytes?.toString('latin1').replaceAll('\0', '').trim() || undefined;
}

/** From ATA IDENTIFY DEVICE, whose little-endian words each hold two characters, high byte first. */
export function ataLabel(identify: Buffer | undefined): {
  model?: string;
  serial?: string;
  firmware?: string;
} {
  const text = (firstWord: number, words: number): string | undefined => {
    const field = identify?.subarray(firstWord * 2, (firstWord + words) * 2);
    return field?.length === words * 2 ? paddedText(Buffer.from(field).swap16()) : undefined;
  };
  return { serial: text(10, 10), firmware: text(23, 4), model: text(27, 20) };
}
