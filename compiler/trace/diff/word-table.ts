/** A map from the index of a word. Words lie close together, so pages of them are smaller and faster than a `Map`. */

const PAGE_SIZE = 256;

export class WordTable<T> {
  private readonly pages = new Map<number, (T | undefined)[]>();

  get(word: number): T | undefined {
    return this.pages.get(Math.floor(word / PAGE_SIZE))?.[word % PAGE_SIZE];
  }

  set(word: number, item: T): void {
    const number = Math.floor(word / PAGE_SIZE);
    let page = this.pages.get(number);
    if (!page) this.pages.set(number, (page = new Array<T | undefined>(PAGE_SIZE)));
    page[word % PAGE_SIZE] = item;
  }

  keys(): number[] {
    return [...this.pages].flatMap(([number, page]) => page.flatMap((_, at) => number * PAGE_SIZE + at));
  }

  clear(): void {
    this.pages.clear();
  }
}
