// What the checked form alone does.

/** Says that nothing may count on what these doubles hold. */
export function markUnset(_doubles: Float64Array, _start: number, _size: number): void {}

export const trapsOf = (_module: WebAssembly.Module): WebAssembly.ModuleImports => ({});
