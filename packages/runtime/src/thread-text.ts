// The build puts the whole of entries/worker.ts here, as one script. Every bundler carries a string along.
export const text: string = "throw new Error('This copy of Taskfront was not built by scripts/build.js.')";
