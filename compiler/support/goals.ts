export type OptimizationLevel = '0' | '1' | '2' | '3' | 's';
export type Target = 'xc7' | 'ice40';

/** What the user wants of the hardware. */
export interface Goals {
  readonly optimization: OptimizationLevel;
  /** In nanoseconds. */
  readonly clockPeriod: number;
  readonly target: Target;
}

export const DEFAULT_GOALS: Goals = { optimization: '2', clockPeriod: 10, target: 'xc7' };
