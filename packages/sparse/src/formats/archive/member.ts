import { ByteStream } from '../input/byte-stream';
import { decompressed } from '../input/decompress';
import { quote } from '../input/text-scanner';

/** A file in an archive. It can be opened only until the next is asked for. */
export interface Member {
  path: string;
  open(): ByteStream;
}

const DATA_FILE = /\.(mtx|mm|rb|hb|[rpic][suhzr][ae])(\.gz)?$/i;

/** How many names a message lists. */
const NAMES_SHOWN = 5;

/**
 * Parses the member that the SuiteSparse collection would name NAME/NAME`suffix`.mtx, or else the only data file.
 * An archive is read once, front to back, so the first data file is held until it proves to be the only one.
 */
export async function parseMember<T>(
  archive: ByteStream,
  members: AsyncIterable<Member> | Iterable<Member>,
  suffix: string,
  parse: (bytes: ByteStream) => Promise<T>,
): Promise<T> {
  const { origin } = archive;
  const archiveName = origin.name;
  async function parseNamed(path: string, bytes: ByteStream): Promise<T> {
    origin.name = `${archiveName} (${quote(path)})`;
    const result = await decompressed(bytes, parse);
    origin.name = archiveName;
    return result;
  }

  const others: string[] = [];
  let first: Uint8Array | undefined;
  let found: { path: string; result: T } | undefined;
  for await (const { path, open } of members) {
    const [file, folder] = path.split('/').reverse();
    // macOS adds a "._" twin of each file.
    if (!DATA_FILE.test(file) || file.startsWith('._')) continue;
    const stem = file.replace(DATA_FILE, '');
    if (stem === folder + suffix) {
      if (found !== undefined) throw archive.error(several([found.path, path]));
      found = { path, result: await parseNamed(path, open()) };
    } else if (found === undefined && stem !== folder && others.length <= NAMES_SHOWN) {
      first = others.push(path) === 1 ? await open().collect() : undefined;
    }
  }
  if (found !== undefined) return found.result;
  if (others.length > 1) throw archive.error(several(others));
  // Beside NAME.mtx, a file of another name than NAME_b.mtx is no right-hand side.
  if (first === undefined || (suffix !== '' && !others[0].replace(DATA_FILE, '').endsWith(suffix))) {
    throw archive.error(
      `the archive holds no file named *${suffix}.mtx or *${suffix}.rb. Unpack it, and read the file itself.`,
    );
  }
  return parseNamed(others[0], ByteStream.of(first, origin));
}

function several(paths: string[]): string {
  const names = paths.slice(0, NAMES_SHOWN).map(quote).join(', ') + (paths.length > NAMES_SHOWN ? ', …' : '');
  return `the archive holds several matrices (${names}). Unpack it, and read one of them.`;
}
