// A user's project in a temporary folder, with Taskfront installed in one of the ways that users install it.
import { spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export interface RunOptions {
  cwd?: string;
  env?: Record<string, string>;
  input?: string | Uint8Array;
}

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Whether to run the slow tests of installs and pages too, as .ci/run does. */
export const IS_FULL = Boolean(process.env.TASKFRONT_FULL);
/** The folder that .ci/fetch-hosts has filled, if any. */
export const HOSTS = process.env.TASKFRONT_HOSTS ?? '';
export const tool = (path: string): string => join(HOSTS, 'tools/node_modules', path);
/** The flag that turns Node's permission model on. */
export const PERMISSION = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';

const TIMEOUT_MILLISECONDS = 280_000;
const INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

/** What `npm test`, vitest and git hooks leave in the environment, and a user's shell would not have. */
const NOT_INHERITED =
  /^(npm_(package|lifecycle)_|npm_config_local_prefix$|INIT_CWD$|NODE_(ENV|PATH)$|VITEST|GIT_(DIR|INDEX_FILE|WORK_TREE)$)/;

export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'taskfront-project-')));

  constructor() {
    this.write('package.json', JSON.stringify({ name: 'user-project', private: true, type: 'module' }));
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, contents: string | Uint8Array): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), contents);
  }

  /** Runs a command to its end, however that turns out. */
  attempt(command: string, args: string[], options: RunOptions = {}): Promise<Outcome> {
    const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
    const env = { ...Object.fromEntries(inherited), ...options.env };
    const child = spawn(command, args, { cwd: options.cwd ?? this.folder, env, timeout: TIMEOUT_MILLISECONDS });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    // A command need not read all of its input.
    child.stdin.on('error', () => {}).end(options.input);
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
    });
  }

  /** Runs a command that must succeed, and gives its standard output. */
  async run(command: string, args: string[], options?: RunOptions): Promise<string> {
    const { status, stdout, stderr } = await this.attempt(command, args, options);
    if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}\n${stderr}`);
    return stdout;
  }

  /** Saves a program under `name` and runs it. */
  node(name: string, source: string): Promise<string> {
    this.write(name, source);
    return this.run(process.execPath, [name]);
  }

  /** Builds for production, and takes a warning as a failure. */
  async webpack(config: object): Promise<void> {
    const whole = JSON.stringify({ mode: 'production', optimization: { minimize: false }, ...config });
    await this.node(
      'webpack.cjs',
      `require(${JSON.stringify(tool('webpack'))})(${whole}, (error, stats) => {
        if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? stats.toString('errors-warnings');
      });`,
    );
  }

  /** Links the built checkout. Instant, for tests that are not about installing. */
  link(): this {
    mkdirSync(this.path('node_modules'));
    symlinkSync(ROOT, this.path('node_modules/taskfront'), 'junction');
    return this;
  }

  /** Puts `npm pack`'s tarball here as taskfront.tgz, and gives the paths of the files in it. */
  async pack(): Promise<string[]> {
    // `npm test` has built all but the addons for other systems.
    const flags = IS_FULL || HOSTS ? [] : ['--ignore-scripts'];
    const report = await this.run('npm', ['pack', '--json', ...flags, '--pack-destination', this.folder], {
      cwd: ROOT,
    });
    const [{ filename, files }] = Object.values<{ filename: string; files: { path: string }[] }>(JSON.parse(report));
    renameSync(this.path(filename), this.path('taskfront.tgz'));
    return files.map(({ path }) => path);
  }

  async installTarball(options?: RunOptions): Promise<string[]> {
    const files = await this.pack();
    await this.run('npm', [...INSTALL, './taskfront.tgz'], options);
    return files;
  }

  /** Commits the working tree as it stands to a new repository, and installs from that by its URL. */
  async installFromGit(flags: string[] = [], options?: RunOptions): Promise<void> {
    const cwd = this.path('repository');
    const listing = await this.run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
      cwd: ROOT,
    });
    for (const name of listing.split('\0')) {
      if (name !== '' && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(cwd, name));
    }
    const settings = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '--all'], ['commit', '--message', 'Working tree']]) {
      await this.run('git', [...settings, ...args], { cwd });
    }
    await this.run('npm', [...INSTALL, ...flags, `git+${pathToFileURL(cwd)}`], options);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
