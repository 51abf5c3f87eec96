/** A place in the user's files. Lines and columns count from 1; a column counts characters. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A message about the user's input. `advice` says what to write or do instead. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly location?: SourceLocation;
  readonly advice?: string;
}

export type Warn = (warning: Diagnostic) => void;

/** Bad input or usage: the user can mend it. */
export class InputError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(message: string, location?: SourceLocation, advice?: string) {
    super(location ? `${formatLocation(location)}: ${message}` : message);
    this.name = 'InputError';
    this.diagnostic = { severity: 'error', message, location, advice };
  }
}

/** An outside tool is missing or failed. */
export class ToolError extends Error {
  override readonly name = 'ToolError';
}

/** A run used up its steps or cycles before it finished. */
export class BudgetError extends Error {
  override readonly name = 'BudgetError';
}

export function formatLocation({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}
