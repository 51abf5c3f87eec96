import type { Directives } from './directives.js';

export const OPTIMIZATION_LEVELS = ['0', '1', '2', '3', 's'] as const;
export type OptimizationLevel = (typeof OPTIMIZATION_LEVELS)[number];

export const TARGETS = ['xc7', 'ice40'] as const;
export type Target = (typeof TARGETS)[number];

export const INTERFACE_KINDS = ['minimal', 'wishbone'] as const;
export type InterfaceKind = (typeof INTERFACE_KINDS)[number];

/** What the user wants of the hardware. */
export interface Goals {
  readonly optimization: OptimizationLevel;
  /** In nanoseconds. */
  readonly clockPeriod: number;
  readonly target: Target;
  /** Set for the core of an accelerator, whose outside memory lies beyond a cluster's buses. */
  readonly isBehindBus?: boolean;
  /** Absent until the C has been read. */
  readonly directives?: Directives;
}

export const DEFAULT_GOALS: Goals = { optimization: '2', clockPeriod: 10, target: 'xc7' };
