import { nextTurn } from '#host';
import type { Pool } from '../pool/pool.js';
import { toError } from '../protocol/failure.js';
import type { News } from '../protocol/jobs.js';
import type { Stream } from './stream.js';
import { Awaits, type Failed, type Waiter } from './waits.js';

interface Call extends Waiter {
  returned?: { value: unknown };
}

/** The two pieces of news about a failed call may come from two threads, in either order. */
interface Failing {
  failed?: Failed;
  isHeld?: boolean;
}

/** The tasks of a stream whose results are promised. */
export class Calls {
  private readonly open = new Map<number, Call>();
  private readonly failing = new Map<number, Failing>();
  private isSettling = false;

  /** `onFailed` gets calls that have failed, by node. None of their successors has started. */
  constructor(
    private readonly stream: Stream,
    private readonly pool: Pool,
    private readonly onFailed: (failures: Map<number, Failed>) => void,
  ) {}

  get isEmpty(): boolean {
    return this.open.size === 0;
  }

  /** Resolves when the node has returned, and its nested tasks have ended. `onEnd` is called at that moment. */
  promise(node: number, onEnd: () => void): Promise<unknown> {
    const { stream } = this;
    // The result may come after the burst has ended.
    const release = this.pool.hold();
    return new Promise((resolve, reject) => {
      const call: Call = {
        awaits: () => (call.returned ? stream.awaitNodes([node]) : Awaits.Check),
        // A thread that has died may have taken the result with it.
        isImmune: ({ reason }) =>
          stream.writer.hasFinished(node) && (reason as { code?: string } | undefined)?.code !== 'WORKER_DIED',
        end: (failure) => {
          this.open.delete(node);
          onEnd();
          if (failure) reject(failure.reason);
          else resolve(call.returned?.value);
          release();
          if (this.isEmpty) queueMicrotask(() => stream.waits.wake(Awaits.Event));
        },
      };
      this.open.set(node, call);
      stream.waits.add(call);
    });
  }

  /** False if the node is no call, or has been settled. */
  reject(node: number, failure: Failed): boolean {
    const call = this.open.get(node);
    if (call) this.stream.waits.end(call, failure);
    return call !== undefined;
  }

  receive(news: News): void {
    const { waits, writer } = this.stream;
    const node = writer.nodeOf(news.tag);
    const call = this.open.get(node);
    if (news.kind === 'finished') waits.wake(node);
    else if (news.kind === 'returned') {
      if (!call) return;
      call.returned = news;
      waits.check(call);
    } else {
      const known = news.kind === 'held' ? { isHeld: true } : { failed: { reason: toError(news.failure) } };
      this.failing.set(node, { ...this.failing.get(node), ...known });
      if (!this.isSettling) void nextTurn().then(() => this.settle());
      this.isSettling = true;
    }
  }

  /** Each time takes a pass over the window, so the failures of one turn share it. */
  private settle(): void {
    const { stream } = this;
    const failures = new Map<number, Failed>();
    for (const [node, { failed, isHeld }] of this.failing) {
      const wasDropped = stream.writer.hasFinished(node);
      if (wasDropped || (failed && isHeld)) this.failing.delete(node);
      if (!wasDropped && failed && isHeld) failures.set(node, failed);
    }
    this.isSettling = false;
    if (failures.size > 0) this.onFailed(failures);
    for (const node of failures.keys()) stream.release(node);
  }
}
