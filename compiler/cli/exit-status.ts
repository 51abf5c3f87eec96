export const ExitStatus = {
  done: 0,
  different: 1,
  badInput: 2,
  undecided: 3,
  toolFailed: 4,
  fault: 70,
} as const;

export type ExitStatus = (typeof ExitStatus)[keyof typeof ExitStatus];

/** On these the command tidies up, and then dies of the signal. */
export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
