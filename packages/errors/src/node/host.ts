export const showWarning = (message: string, detail?: string): void =>
  process.emitWarning(message, { type: 'TaskfrontWarning', detail });
