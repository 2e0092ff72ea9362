// The zip that holds a workbook's parts (ECMA-376 Part 2).
import { constants, crc32, deflateRawSync } from 'node:zlib';
import { Zip, type ZipInputFile } from 'fflate';
import { XML_DECLARATION } from '../writers/markup.js';

export const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
export const SPREADSHEET = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const TYPE_PREFIX = 'application/vnd.openxmlformats-';

const DEFLATE_METHOD = 8;
/** Unpacked, a large cohort's sheets are hundreds of megabytes, so text is compressed whenever this much is waiting. */
const PIECE_CHARACTERS = 1 << 19;

export function relationships(links: readonly (readonly [type: string, target: string])[]): string {
  const each = links.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${each.join('')}</Relationships>`;
}

export class Package {
  private readonly pieces: Uint8Array[] = [];
  private readonly types: string[] = [];
  private readonly zip = new Zip((error, piece) => {
    if (error) throw error;
    this.pieces.push(piece);
  });

  /** `type` is the middle of its content type. Relationships need none. */
  add(filename: string, texts: Iterable<string>, type?: string): void {
    if (type) this.types.push(`<Override PartName="/${filename}" ContentType="${TYPE_PREFIX}${type}+xml"/>`);
    const part: ZipInputFile = { filename, compression: DEFLATE_METHOD, crc: 0, size: 0 };
    this.zip.add(part);
    let waiting = XML_DECLARATION;
    // Pieces that end on a flush join into one deflate stream.
    function pack(last: boolean): void {
      const bytes = Buffer.from(waiting);
      waiting = '';
      part.crc = crc32(bytes, part.crc >>> 0);
      part.size += bytes.length;
      const finishFlush = last ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
      part.ondata!(null, deflateRawSync(bytes, { level: 2, finishFlush }), last);
    }
    for (const text of texts) if ((waiting += text).length > PIECE_CHARACTERS) pack(false);
    pack(true);
  }

  /** The whole file, whose main part is xl/workbook.xml. */
  finish(): Uint8Array {
    const author = '<dc:creator>drivescore</dc:creator><cp:lastModifiedBy>drivescore</cp:lastModifiedBy>';
    const namespaces = `xmlns:cp="${PACKAGE}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"`;
    this.add(
      'docProps/core.xml',
      [`<cp:coreProperties ${namespaces}>${author}</cp:coreProperties>`],
      'package.core-properties',
    );
    this.add('_rels/.rels', [
      relationships([
        [`${RELATIONS}/officeDocument`, 'xl/workbook.xml'],
        [`${PACKAGE}/relationships/metadata/core-properties`, 'docProps/core.xml'],
      ]),
    ]);
    this.add('[Content_Types].xml', [
      `<Types xmlns="${PACKAGE}/content-types">`,
      `<Default Extension="rels" ContentType="${TYPE_PREFIX}package.relationships+xml"/>`,
      '<Default Extension="xml" ContentType="application/xml"/>',
      ...this.types,
      '</Types>',
    ]);
    this.zip.end();
    return Buffer.concat(this.pieces);
  }
}
