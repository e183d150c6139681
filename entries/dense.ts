export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
