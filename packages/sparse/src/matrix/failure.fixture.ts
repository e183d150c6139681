import { TaskfrontError } from '@taskfront/errors';

/** The TaskfrontError that `action` throws or rejects with. Anything else fails the test. */
export async function failureOf(action: () => unknown): Promise<TaskfrontError> {
  try {
    await action();
  } catch (error) {
    if (error instanceof TaskfrontError) return error;
    throw error;
  }
  throw new Error('Expected a TaskfrontError, but the call succeeded');
}
