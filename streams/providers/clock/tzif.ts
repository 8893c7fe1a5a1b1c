import { parseRule, type Zone } from './posix-rule';

const HEADER_BYTES = 44;
const TYPE_BYTES = 6;

/** Where each table of one data block begins. */
function blockAt(file: Buffer, start: number, timeBytes: number) {
  const count = (index: number) => file.readUInt32BE(start + 20 + 4 * index);
  const times = start + HEADER_BYTES;
  const indexes = times + count(3) * timeBytes;
  const types = indexes + count(3);
  const names = types + count(4) * TYPE_BYTES;
  const end = names + count(5) + count(2) * (timeBytes + 4) + count(1) + count(0);
  return { changes: count(3), times, indexes, types, names, end };
}

/** A file of the tz database, in version 2 or later of the TZif format. Throws if it is anything else. */
export function parseZoneFile(file: Buffer): (at: number) => Zone {
  if (!/^TZif[2-9]/.test(file.toString('latin1', 0, 5))) throw new Error('not a TZif file');
  // The first block has 32-bit times, for old readers.
  const { changes, times, indexes, types, names, end } = blockAt(file, blockAt(file, 0, 4).end, 8);
  const zoneOf = (type: number): Zone => {
    const name = names + file.readUInt8(types + type * TYPE_BYTES + 5);
    return {
      offset: Math.round(file.readInt32BE(types + type * TYPE_BYTES) / 60),
      name: file.toString('latin1', name, file.indexOf(0, name)),
    };
  };
  const first = zoneOf(0);
  const table = Array.from({ length: changes }, (_, i) => ({
    from: 1000 * Number(file.readBigInt64BE(times + 8 * i)),
    zone: zoneOf(file.readUInt8(indexes + i)),
  }));
  const rule = parseRule(file.toString('latin1', end).trim());
  return (at) => {
    const last = table.findLastIndex(({ from }) => from <= at);
    return rule && last === changes - 1 ? rule(at) : (table[last]?.zone ?? first);
  };
}
