import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A peer driven by a C program in apps/bench/peers. */
export interface NativePeer {
  name: string;
  source: string;
  /** Compiler and linker flags. */
  flags: string[];
  /** The Debian packages that it needs, or else the command that installs it. */
  packages: string | { command: string };
}

export type BuiltPeer = { path: string } | { skipped: string };

let scratch: string | undefined;
const built = new Map<string, BuiltPeer>();

/** A folder for drivers and their inputs, removed at exit. */
export function scratchFolder(): string {
  if (scratch === undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'taskfront-bench-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    scratch = folder;
  }
  return scratch;
}

export const peerFile = (name: string): string => fileURLToPath(new URL(`../apps/bench/peers/${name}`, DIST_URL));

/** Compiles the peer's driver once, or says how to install what is missing. */
export function buildPeer(peer: NativePeer): BuiltPeer {
  let result = built.get(peer.source);
  if (result === undefined) {
    const source = peerFile(peer.source);
    const path = join(scratchFolder(), peer.source.replace(/\.c$/, ''));
    const { status } = spawnSync(process.env.CC ?? 'cc', ['-O2', source, '-o', path, ...peer.flags]);
    const command = typeof peer.packages === 'string' ? `apt-get install gcc ${peer.packages}` : peer.packages.command;
    result = status === 0 ? { path } : { skipped: `${peer.name} skipped: ${command}` };
    built.set(peer.source, result);
  }
  return result;
}

export function peerEnvironment(added: Record<string, string>): NodeJS.ProcessEnv {
  // With these two set, OpenBLAS picks slower kernels.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
  return { ...inherited, ...added };
}

/** Runs a driver, which prints one JSON value. */
export function runPeer<Result>(path: string, args: (string | number)[], env: Record<string, string> = {}): Result {
  const run = spawnSync(path, args.map(String), { env: peerEnvironment(env), encoding: 'utf8' });
  if (run.status !== 0) throw new Error(`${path} failed (${run.signal ?? run.status}): ${run.stderr}`);
  return JSON.parse(run.stdout) as Result;
}
