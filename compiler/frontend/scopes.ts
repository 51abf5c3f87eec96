import { obtain } from '../support/collections.js';

/** Nested scopes of names. A look-up takes constant time however deep they are. */
export class Scopes<T> {
  private readonly meanings = new Map<string, T[]>();
  private readonly open = [new Map<string, T>()];

  get atFileScope(): boolean {
    return this.open.length === 1;
  }

  find(name: string): T | undefined {
    return this.meanings.get(name)?.at(-1);
  }

  findInnermost(name: string): T | undefined {
    return this.open[this.open.length - 1].get(name);
  }

  declare(name: string, meaning: T): void {
    const innermost = this.open[this.open.length - 1];
    const stack = obtain(this.meanings, name, () => []);
    if (innermost.has(name)) stack.pop();
    stack.push(meaning);
    innermost.set(name, meaning);
  }

  visibleNames(): string[] {
    return this.open.flatMap((scope) => [...scope.keys()]);
  }

  within<R>(action: () => R): R {
    this.open.push(new Map());
    const result = action();
    for (const name of this.open.pop()?.keys() ?? []) this.meanings.get(name)?.pop();
    return result;
  }
}
