import { sweepUp, TaskfrontError } from '@taskfront/errors';
import type { Program } from '../graph/program.js';
import { ownOrTaskFailed, toFailure } from '../protocol/failure.js';
import type { Export, Job, News, Reply } from '../protocol/jobs.js';
import { decode, encode } from '../protocol/message.js';
import { Parking } from '../schedule/parking.js';
import { UserCodelets } from './codelets.js';
import { Drain } from './drain.js';
import { replayDrain } from './replay-drain.js';
import { streamDrain } from './stream-drain.js';
import { whileLoadingCodelets } from './thread-state.js';
import { type LoopHost, WorkLoop } from './work-loop.js';

export type Module = Record<string, unknown>;

/** The code that a thread is built with. Each part is loaded when it is first needed: most threads never get a call. */
export type Library = Record<'programs' | 'calls', () => Promise<Module>>;

export interface ServerHost extends LoopHost {
  load(url: string): Promise<Module>;
  library: Library;
  /** Sends it at once, or throws if it cannot be cloned. */
  tell(news: News): void;
}

/** The thread's side of a pool: it carries out jobs in the order in which they were posted. */
export class Server {
  private loop!: WorkLoop;
  private readonly modules = new Map<string, Module>();
  private readonly user = new UserCodelets();
  private previous: Promise<unknown> = Promise.resolve();

  constructor(private readonly host: ServerHost) {}

  /** Never rejects: a failure is part of the reply. */
  handle(job: Job): Promise<Reply> {
    return new Promise((reply) => {
      this.previous = this.previous.then(() => this.begin(job, (made) => reply(encode(made))));
    });
  }

  /** Stops this thread's runs, so that a submitter that is blocked learns of its end. */
  abandon(): void {
    this.loop?.abandon();
  }

  private async begin(job: Job, reply: (reply: Reply) => void): Promise<void> {
    let value: unknown;
    try {
      value = await this.carryOut(decode(job));
      if (!(value instanceof Drain)) reply({ value });
    } catch (error) {
      reply({ failure: toFailure(error) });
    }
    this.loop.countJob(!(value instanceof Drain));
    if (!(value instanceof Drain)) return;
    const drain = value;
    void this.loop.join(drain).then(() => reply(drain.failure ? { failure: toFailure(drain.failure) } : {}));
  }

  private async carryOut(job: Job): Promise<unknown> {
    switch (job.kind) {
      case 'start':
        this.loop = new WorkLoop(this.host, new Parking(job.parking), job.thread);
        return;
      case 'codelets':
        this.user.nursery = job.nursery;
        return this.user.adopt(await this.loadCodelets(job.url), job.names);
      case 'views':
        return this.user.views.update(job.views);
      case 'call': {
        const exported = await this.find<(argument: unknown) => unknown>(job, 'calls');
        try {
          return await exported(job.argument);
        } catch (thrown) {
          throw ownOrTaskFailed(job.name, thrown);
        }
      }
      case 'replay': {
        const { program, worker } = job;
        if (!program) return replayDrain(job, this.loop.parking, this.user);
        const exported = await this.find<Program<unknown>>(program, 'programs');
        return replayDrain(job, this.loop.parking, () => exported(program.context, worker));
      }
      case 'stream':
        return streamDrain(job, this.loop.parking, this.user, (news) => this.host.tell(encode(news)));
      case 'library':
        return void (await this.load('programs'));
      case 'collect':
        // The first may only finish a collection that began while the memory was still in use.
        sweepUp();
        return sweepUp();
      case 'nothing':
        return;
    }
  }

  private async find<Exported>({ module: url, name }: Export, part: keyof Library): Promise<Exported> {
    const module = url ?? part;
    const exported = (this.modules.get(module) ?? (await this.load(module)))[name];
    if (typeof exported === 'function') return exported as Exported;
    throw new TaskfrontError('INVALID_INPUT', `The module ${module} exports no function "${name}".`);
  }

  private loadCodelets(url: string): Promise<Module> {
    // On a page's own thread, the page may well create another runtime meanwhile.
    return this.host.mayBlock ? whileLoadingCodelets(() => this.load(url)) : this.load(url);
  }

  private async load(name: string): Promise<Module> {
    try {
      const module = await (name === 'programs' || name === 'calls' ? this.host.library[name]() : this.host.load(name));
      this.modules.set(name, module);
      return module;
    } catch (cause) {
      const message = `A worker could not import ${name.replace(/^(data:[^,]*,).*/s, '$1…')}: ${toFailure(cause).message}`;
      throw new TaskfrontError('INVALID_INPUT', message, { cause });
    }
  }
}
