import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { InputError, messageOf } from '../../src/model/errors.js';

export interface XmlElement {
  name: string;
  /** By lower-case name. */
  attributes: Map<string, string>;
  children: XmlElement[];
  text: string;
}

const MAX_DEPTH = 32;
const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  ignoreDeclaration: true,
  ignorePiTags: true,
  parseTagValue: false,
  // The library caps even `&amp;` by count. With declarations refused, the predefined ones can only shrink.
  processEntities: false,
  maxNestedTags: MAX_DEPTH,
});

type ParsedNode = Record<string, unknown> & { '#text'?: string; ':@'?: Record<string, string> };

function unescaped(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,5}|x[\da-fA-F]{1,4}));/g,
    (_, name?: string, code?: string) =>
      name ? PREDEFINED[name]! : String.fromCodePoint(Number(`0${code}`)),
  );
}

function elementsOf(nodes: readonly ParsedNode[]): XmlElement[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => Array.isArray(node[key]));
    if (name === undefined) return [];
    const content = node[name] as ParsedNode[];
    return {
      name,
      attributes: new Map(Object.entries(node[':@'] ?? {}).map(([key, value]) => [key.toLowerCase(), value])),
      children: elementsOf(content),
      text: unescaped(content.map((part) => part['#text'] ?? '').join('')).trim(),
    };
  });
}

/** The root element. A document type is refused, so no entity can expand or fetch anything. */
export function parseXml(text: string, fileName: string): XmlElement {
  if (/<!(DOCTYPE|ENTITY)/i.test(text)) {
    throw new InputError(
      `${fileName} declares a DOCTYPE or entities, which DiskSpd's files never need. Remove them.`,
    );
  }
  // Editors leave blank lines before the declaration; blanking it keeps the line numbers.
  const body = text.replace(/^(\s*)<\?xml[^>\n]*>/, '$1');
  let problem: string;
  try {
    const verdict = XMLValidator.validate(body);
    const [root, second] = verdict === true ? elementsOf(parser.parse(body) as ParsedNode[]) : [];
    if (root && !second) return root;
    problem =
      verdict === true ? 'it needs exactly one root element' : `line ${verdict.err.line}: ${verdict.err.msg}`;
  } catch (error) {
    problem = messageOf(error);
  }
  throw new InputError(
    `${fileName} is not well-formed XML (${problem.replace(/\s+/g, ' ').slice(0, 200)}). Mend it there.`,
  );
}

/** The elements at this path below `parent`. Letter case does not matter. */
export function elementsAt(parent: XmlElement | undefined, path: string): XmlElement[] {
  let found = parent ? [parent] : [];
  for (const name of path.toLowerCase().split('/')) {
    found = found.flatMap(({ children }) => children.filter((child) => child.name.toLowerCase() === name));
  }
  return found;
}

export function textAt(parent: XmlElement | undefined, path: string): string | undefined {
  return elementsAt(parent, path)[0]?.text;
}
