// A global, because a codelet module may bring its own copy of the runtime.
const LOADING = Symbol.for('taskfront.loadingCodelets');

/** Whether this is a pool's thread in the middle of importing a codelet module. */
export const isLoadingCodelets = (): boolean => LOADING in globalThis;

export async function whileLoadingCodelets<T>(load: () => Promise<T>): Promise<T> {
  Reflect.set(globalThis, LOADING, true);
  return await load().finally(() => Reflect.deleteProperty(globalThis, LOADING));
}
