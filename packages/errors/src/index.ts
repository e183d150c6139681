export { type ErrorCode, type ErrorDetails, formatBytes, invalid, ioError, TaskfrontError } from './error';
export {
  ARRAY,
  BOOLEAN,
  CHECKED_LATER,
  checkFields,
  FUNCTION,
  NOT_NEGATIVE,
  numberRule,
  OBJECT,
  oneOf,
  type Rule,
  SIGNAL,
  STRING,
  warnOfExtraArguments,
  warnOfIgnored,
  warnOfUnknownFields,
} from './options';
export { sweepUp } from './sweep-up';
export { SLICE_MILLISECONDS, WORK_A_CHECK } from './time-slice';
export { warn } from './warning';
