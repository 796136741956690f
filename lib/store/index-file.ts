/**
 * The cache's index on disk: a header in JSON, and then its lists of numbers and its texts, just as they
 * are in memory. The graph's words come last, so that more can be added where they were read to.
 */
import * as fs from 'node:fs';
import { endianness } from 'node:os';
import { hashPieces } from '../util/hash';
import { Graph } from './graph';
import { StringInterner, StringList, type Joined } from './strings';
import { RecordTable, type Index } from './tables';

type Encoding = 'latin1' | 'utf16le';

interface Header {
  stamp: string;
  compactSize: number | undefined;
  kinds: string[];
  encodings: [names: Encoding, values: Encoding];
  /** In bytes, of each part that follows. */
  lengths: number[];
}

/** The file starts with a digest of the rest. */
const DIGEST = 28;
/** Room for the words that a build adds. Memory that is not written to costs nothing. */
const SPARE = 1024 * 1024;

/** Each part starts at a multiple of four bytes, as a list of numbers must. */
const padded = (length: number): number => Math.ceil(length / 4) * 4;

export function writeIndex(path: string, stamp: string, index: Index): void {
  const { graph, tables, compactSize } = index;
  const [names, values] = [graph.names.join(), graph.values.join()];
  const encodingOf = ({ isWide }: Joined): Encoding => (isWide ? 'utf16le' : 'latin1');
  const encodings: Header['encodings'] = [encodingOf(names), encodingOf(values)];
  const offsets = [...tables.values()].map((one) => one.offsets.subarray(0, graph.names.count));
  const parts = [
    Buffer.from(values.text, encodings[1]),
    values.starts,
    Buffer.from(names.text, encodings[0]),
    names.starts,
    names.slots,
    ...offsets,
    graph.used,
  ].map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
  const header: Header = {
    stamp: stamp + endianness(),
    compactSize,
    kinds: [...tables.keys()],
    encodings,
    lengths: parts.map(({ length }) => length),
  };
  const pieces = [Buffer.from(`${JSON.stringify(header)}\n`), ...parts].flatMap((part) => [
    part,
    new Uint8Array(padded(part.length) - part.length),
  ]);
  const file = fs.openSync(path, 'w');
  try {
    for (const piece of [hashPieces(pieces).padEnd(DIGEST), ...pieces])
      fs.writeFileSync(file, piece);
  } finally {
    fs.closeSync(file);
  }
}

/** `undefined` if the file is missing, damaged or has another stamp. */
export function readIndex(path: string, stamp: string): Index | undefined {
  try {
    const bytes = readWithRoom(path);
    if (bytes.toString('latin1', 0, DIGEST).trim() !== hashPieces([bytes.subarray(DIGEST)]))
      return undefined;
    const start = bytes.indexOf('\n') + 1;
    const header = JSON.parse(bytes.toString('utf8', DIGEST, start)) as Header;
    return header.stamp === stamp + endianness() ? parse(header, bytes, start) : undefined;
  } catch {
    return undefined;
  }
}

function readWithRoom(path: string): Buffer {
  const file = fs.openSync(path, 'r');
  try {
    const { size } = fs.fstatSync(file);
    const bytes = Buffer.allocUnsafeSlow(padded(size) + SPARE);
    return bytes.subarray(0, fs.readSync(file, bytes, 0, size, 0));
  } finally {
    fs.closeSync(file);
  }
}

function parse(
  { compactSize, kinds, encodings, lengths }: Header,
  bytes: Buffer,
  at: number,
): Index {
  const next = (): Buffer => {
    const start = padded(at);
    at = start + (lengths.shift() as number);
    return bytes.subarray(start, at);
  };
  const numbers = (): Int32Array => {
    const { byteOffset, length } = next();
    return new Int32Array(bytes.buffer, byteOffset, length / 4);
  };
  const joined = (encoding: Encoding): Joined => ({
    text: next().toString(encoding),
    starts: numbers(),
    isWide: encoding !== 'latin1',
  });
  const values = new StringList(joined(encodings[1]));
  const names = new StringInterner(joined(encodings[0]), numbers());
  const tables = new Map(kinds.map((kind) => [kind, new RecordTable(numbers())]));
  const { byteOffset, length } = numbers();
  const graph = new Graph(names, values, new Int32Array(bytes.buffer, byteOffset), length);
  return { graph, tables, compactSize };
}
