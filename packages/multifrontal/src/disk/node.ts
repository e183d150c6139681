// The file of an out-of-core factor. It loses its name as soon as it is open, so it goes with the process however that ends.
//
// On Linux the addon moves its bytes on threads of their own, and past the page cache: that would count against a
// container's limit, and filling it takes longer than a fast disk does. Elsewhere the cache writes behind and reads ahead.
import { closeSync, constants, openSync, readSync, statfsSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import { loadedAddon } from '@taskfront/dense';
import { formatBytes, ioError, TaskfrontError, warn } from '@taskfront/errors';

export const HAS_DISK: boolean = true;

/** Any thread of the process can use it. */
export interface Disk {
  descriptor: number;
  /** For messages. */
  name: string;
}

/** What statfs calls a file system that lies in memory. */
const TMPFS = 0x01021994;

/** One call of Node's moves less than 2³¹ bytes. */
const MOST_BYTES_A_CALL = 2 ** 30;

function checkFolder(folder: string, bytes: number): void {
  const { type, bfree, bsize, blocks } = statfsSync(folder);
  if (type === TMPFS)
    warn(`outOfCore: ${folder} lies in memory, so the factor will too. Pass outOfCore: { directory } on a disk.`);
  // Some file systems tell no size.
  if (blocks === 0 || bfree * bsize >= bytes) return;
  const cause = `The factor's file needs ${formatBytes(bytes)}, and the disk of ${folder} has ${formatBytes(bfree * bsize)} free`;
  throw new TaskfrontError('IO_ERROR', `${cause}. Free some space, or pass outOfCore: { directory }.`, { bytes });
}

/** A file system may refuse that mode when the file is opened, or only when it is written. */
function openDirect(path: string, block: Float64Array): number | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, constants.O_RDWR | constants.O_DIRECT);
    writeSync(descriptor, block, 0, block.byteLength, 0);
    return descriptor;
  } catch {
    if (descriptor !== undefined) closeSync(descriptor);
    return undefined;
  }
}

/** For about so many bytes. `block` is 4 KiB on such a boundary, as all that is moved will be. */
export function openDisk(directory: string | URL | undefined, bytes: number, block: Float64Array): Disk {
  const name = `the factor's file in ${directory ?? tmpdir()}`;
  try {
    const folder = directory instanceof URL ? fileURLToPath(directory) : (directory ?? tmpdir());
    checkFolder(folder, bytes);
    const path = join(folder, `taskfront-${crypto.randomUUID()}`);
    const cached = openSync(path, 'wx+', 0o600);
    const direct = loadedAddon()?.beginTransfer && openDirect(path, block);
    if (direct !== undefined) closeSync(cached);
    unlinkSync(path);
    return { descriptor: direct ?? cached, name };
  } catch (cause) {
    throw ioError('create', name, cause);
  }
}

export const closeDisk = ({ descriptor }: Disk): void => closeSync(descriptor);

const CUT_SHORT = 'it was cut short. Factorize again';

function transferNow({ descriptor, name }: Disk, data: Float64Array, position: number, writes: boolean): void {
  const move: (descriptor: number, bytes: Uint8Array, ...numbers: [number, number, number]) => number = writes
    ? writeSync
    : readSync;
  try {
    for (let done = 0; done < data.byteLength; ) {
      const bytes = new Uint8Array(
        data.buffer,
        data.byteOffset + done,
        Math.min(MOST_BYTES_A_CALL, data.byteLength - done),
      );
      const moved = move(descriptor, bytes, 0, bytes.length, position + done);
      if (moved === 0) throw new Error(CUT_SHORT);
      done += moved;
    }
  } catch (cause) {
    throw ioError(writes ? 'write' : 'read', name, cause);
  }
}

/** `position` is in bytes. Returns a ticket for `endTransfer`, negative for a read; or 0 if it is done already. */
export function beginTransfer(disk: Disk, data: Float64Array, position: number, writes: boolean): number {
  const begin = loadedAddon()?.beginTransfer;
  const numbers = Float64Array.of(disk.descriptor, position, +writes);
  if (begin) begin(data, numbers);
  else transferNow(disk, data, position, writes);
  return begin ? (writes ? numbers[0] : -numbers[0]) : 0;
}

export function endTransfer({ name }: Disk, ticket: number): void {
  const errno = loadedAddon()?.endTransfer?.(Math.abs(ticket));
  if (!errno) return;
  const [code, message] = getSystemErrorMap().get(-errno) ?? ['', `the system's error ${errno}`];
  const cause = Object.assign(new Error(code === 'ENODATA' ? CUT_SHORT : message), { code });
  throw ioError(ticket > 0 ? 'write' : 'read', name, cause);
}
