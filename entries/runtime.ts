export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
export {
  type Access,
  type ChromeTrace,
  type CodeletContext,
  commute,
  createRuntime,
  type Graph,
  type Handle,
  parallelism,
  type Recorder,
  type RunStats,
  type Runtime,
  type RuntimeOptions,
  read,
  readWrite,
  type TiledMatrix,
  toChromeTrace,
} from '@taskfront/runtime';
