// Disturbs the timing of the built package from outside, so that the product needs no hook for it.
import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const threads = createRequire(import.meta.url)('node:worker_threads');
const cell = () => new Float64Array(new SharedArrayBuffer(8));
/** Shared, since the default pool's threads outlast a sequence. The first two are milliseconds; `steal` is a chance. */
const delays = { message: cell(), wakeUp: cell(), steal: cell() };
/** A long task waits for the first thread, so that one cannot be held back for good. */
const LONGEST_HOLD = 400;

let random;
let settings;
let arrivals = [];

threads.setEnvironmentData('delays', delays);

threads.Worker = class extends threads.Worker {
  constructor(script, options) {
    // A Piscina names its script by a path.
    const argv = [
      script instanceof URL ? fileURLToPath(script) : script,
      random.between(0, 2 ** 30),
      settings.start * random.next(),
    ];
    super(new URL('./delayed-thread.cjs', import.meta.url), { ...options, argv });
  }
};

const { MessageChannel } = threads;
threads.MessageChannel = function delayedChannel() {
  const channel = new MessageChannel();
  delayReplies(channel.port1, random.fork());
  return channel;
};

/** A thread's reply that it is ready, held back until `admit` is called or a while has passed. */
class Arrival {
  constructor(mayBeAdmitted, hold) {
    this.mayBeAdmitted = mayBeAdmitted;
    this.isThere = new Promise((resolve) => {
      this.onThere = resolve;
    });
    this.isAdmitted = new Promise((resolve) => {
      this.admit = resolve;
    });
    void this.isThere.then(() => pause(hold)).then(this.admit);
  }
}

/** Replies keep their order, but for an Arrival. A Piscina's own messages, which are no arrays, pass untouched. */
function delayReplies(port, random) {
  const [post, on] = [port.postMessage.bind(port), port.on.bind(port)];
  const held = new Map();
  let thread;
  let last = Promise.resolve();
  port.postMessage = (message, transferList) => {
    if (!Array.isArray(message)) return post(message, transferList);
    const [number, job] = message;
    if (job.kind === 'start') thread = job.thread;
    if (job.kind === 'library') {
      const isKeptOut = thread === 0 && settings.standIn === 'always';
      const hold = isKeptOut || random.chance(0.6) ? LONGEST_HOLD : settings.start * random.next();
      held.set(number, new Arrival(!isKeptOut, hold));
      arrivals.push(held.get(number));
    }
    post([number, job]);
  };
  async function deliver(listener, reply) {
    if (!Array.isArray(reply)) return listener(reply);
    const longest = delays.message[0];
    last = last.then(() => longest > 0 && random.chance(0.3) && pause(longest * random.next()));
    await last;
    const arrival = held.get(reply[0]);
    arrival?.onThere();
    await arrival?.isAdmitted;
    listener(reply);
  }
  port.on = (event, listener) => on(event, event === 'message' ? (reply) => deliver(listener, reply) : listener);
}

// A fast clock ends the calling thread's slices early, so that it hands over in the middle of a small graph too.
const trueNow = performance.now.bind(performance);
let clock = { since: 0, at: 0, rate: 1 };
performance.now = () => clock.at + (trueNow() - clock.since) * clock.rate;

/** Chooses the delays from here on, and whether the calling thread stands in for the first worker. */
export function chooseDelays(stream) {
  random = stream;
  arrivals = [];
  settings = {
    start: random.pick(0, 0, 20, 80),
    standIn: random.pick('always', 'never', 'until ready', 'until ready'),
  };
  delays.message[0] = random.pick(0, 2, 10);
  delays.wakeUp[0] = random.pick(0, 0.3, 2);
  delays.steal[0] = random.pick(0, 0.002, 0.02);
  clock = { at: performance.now(), since: trueNow(), rate: random.pick(1, 1, 10, 200) };
  return settings;
}

/** Waits for the next thread that is starting, if there is one, and lets the pool see it after so many milliseconds. */
export async function admitThread(after) {
  const arrival = arrivals.find(({ mayBeAdmitted }) => mayBeAdmitted);
  if (!arrival) return false;
  arrival.mayBeAdmitted = false;
  // It may have been ended meanwhile.
  await Promise.race([arrival.isThere, pause(LONGEST_HOLD)]);
  if (after > 0) setTimeout(arrival.admit, after);
  else arrival.admit();
  return true;
}
