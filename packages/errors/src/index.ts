export { type ErrorCode, type ErrorDetails, formatBytes, invalid, TaskfrontError } from './error';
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
export { warn } from './warning';
