// What a thread is doing with a user's codelets. These are globals, because a codelet module may bring its own copy of the runtime.
const LOADING = Symbol.for('taskfront.loadingCodelets');
const RUNNING = Symbol.for('taskfront.runningCodelets');

/** Whether this is a pool's thread in the middle of importing a codelet module. */
export const isLoadingCodelets = (): boolean => LOADING in globalThis;

export async function whileLoadingCodelets<T>(load: () => Promise<T>): Promise<T> {
  Reflect.set(globalThis, LOADING, true);
  return await load().finally(() => Reflect.deleteProperty(globalThis, LOADING));
}

export const isRunningCodelets = (): boolean => Reflect.get(globalThis, RUNNING) === true;

export function setRunningCodelets(isRunning: boolean): void {
  Reflect.set(globalThis, RUNNING, isRunning);
}
