import { beforeAll, describe, expect, test } from 'vitest';
import { addressIn, call, compileCluster, HWCALL, type Placed, runSystem, start } from './support.js';

const CALLER = `
  int apply(int (*f)(int *, int), int n) {
    int local[3] = {n, 2 * n, 3 * n};
    int result = f(local, 3);
    return 1000 * result + local[2];
  }`;
const LIBRARY = `
  #include <stdlib.h>
  int calls = 0;
  ${HWCALL} int twice(int x) { return 2 * x; }
  int sum(int *words, int count) {
    if (count < 0) abort();
    int total = 0;
    for (int i = 0; i < count; i++) total += words[i], words[i] = twice(words[i]);
    calls++;
    return total;
  }`;
const RELAY = 'int relay(int (*f)(int *, int), int *p, int n) { return f(p, n) + 1; }';

let first: Placed, second: Placed, library: Placed, relay: Placed;
let sum: number;

beforeAll(async () => {
  first = { design: await compileCluster(CALLER, { top: 'apply' }), base: 0x1000_0000 };
  second = { ...first, base: 0x2000_0400 };
  library = { design: await compileCluster(LIBRARY, { top: 'sum', exports: ['calls'] }), base: 0x7000_0000 };
  relay = { design: await compileCluster(RELAY, { top: 'relay' }), base: 0x3000_0000 };
  sum = library.base;
}, 60_000);

describe.each([0, 20])('clusters that were compiled apart, with up to %i wait states', (waits) => {
  test('one calls the other through a pointer from the host, which reads and writes its local array', async () => {
    expect(await runSystem([first, library], call(first.base, sum, 5), waits)).toBe('done 30030');
  });

  test('calls back to back, with an exported global between them', async () => {
    const calls = addressIn(library, 'calls');
    const script = `${call(first.base, sum, 1)} show(${calls}); write(${calls}, 40); ${call(first.base, sum, 2)} show(${calls});`;
    expect(await runSystem([first, library], script, waits)).toBe('done 6006 1 done 12012 41');
  });

  test('two callers of one callee at once take turns', async () => {
    const script = `
      for (i = 1; i <= 3; i = i + 1) begin
        ${start(first.base, sum, 'i')} ${start(second.base, sum, '10 * i')}
        await(${first.base}); show(${first.base + 12}); await(${second.base}); show(${second.base + 12});
      end
      $display("%0s", retries > 0 ? "contended" : "never contended");`;
    expect(await runSystem([first, second, library], script, waits)).toBe(
      'done 6006 done 60060 done 12012 done 120120 done 18018 done 180180 contended',
    );
  });

  test('so do a caller in the cluster and one outside it', async () => {
    const script = `
      for (i = 0; i < 8; i = i + 1) write(RAM + 4 * i, i);
      ${start(sum, 'RAM', 8)}
      for (i = 0; i < 6; i = i + 1) begin ${call(relay.base, addressIn(library, 'twice'), 'i', 0)} end
      await(${sum}); show(${sum + 12}); show(RAM + 28);`;
    const design = await compileCluster('int relay(int (*f)(int), int x, int y) { return f(x) + y; }', {
      top: 'relay',
    });
    expect(await runSystem([{ ...relay, design }, library], script, waits)).toBe(
      'done 0 done 2 done 4 done 6 done 8 done 10 done 28 14',
    );
  });

  test('a reset at any time in a call is followed by a good call', async () => {
    const script = `
      for (i = 0; i < 30; i = i + 1) begin
        ${start(first.base, sum, 7)} rest(i * ${waits > 0 ? 9 : 4}); pulse_reset;
        show(${first.base}); show(${sum}); ${call(first.base, sum, 5)}
      end`;
    expect(await runSystem([first, library], script, waits)).toBe(Array(30).fill('0 0 done 30030').join(' '));
  });
});

describe('a call that fails', () => {
  const good = (): string => call(relay.base, sum, 'RAM', 0);

  test.each([
    ['the first write, which is then tried again', '000001', 'done 1 0'],
    ['the first write and the read after it', '000011', 'trap 0'],
    ['a later parameter', '000010', 'trap 0'],
    ['the write to control', '000100', 'trap 0'],
    ['the read of the result', '001000', 'trap 0'],
    ['the read of control, which leaves the callee done', '010000', 'trap 2'],
  ])('ERR on %s', async (_, errors, expected) => {
    const script = `obstacle1.errors = 'b${errors}; ${good()} transfer(0, ${sum}, 0); $display("%0d", data[1:0]); ${good()}`;
    expect(await runSystem([relay, library], script)).toBe(`${expected} done 1`);
  });

  test.each([
    ['read', '01'],
    ['write', '10'],
  ])("ERR on the callee's %s traps the caller too", async (_, errors) => {
    const once = call(relay.base, sum, 'RAM', 1);
    const script = `write(RAM, 4); obstacle2.errors = 'b${errors}; ${once} ${once} show(RAM);`;
    expect(await runSystem([relay, library], script)).toBe('trap done 5 8');
  });

  test('ERR on the notice leaves the result with the callee', async () => {
    const script = `write(${sum + 8}, 0); write(${sum}, 'h9000); await(${sum}); show(${sum + 12}); ${call(sum, 'RAM', 0)}`;
    expect(await runSystem([library], script)).toBe('done 0 done 0');
  });

  test('a caller whose notice is lost finds the result itself, and is not misled if the notice comes later', async () => {
    const mailbox = relay.base + 20;
    const script = `
      for (i = 0; i < 32; i = i + 1) write(RAM + 4 * i, i);
      obstacle2.errors = 1; ${good()}
      ${start(relay.base, sum, 'RAM', 32)} rest(150); write(${mailbox}, 2); await(${relay.base}); show(${relay.base + 16});`;
    expect(await runSystem([relay, library], script, 0)).toBe('done 1 done 497');
  });

  test('it traps if the result has been taken by another', async () => {
    const script = `obstacle2.errors = 1; ${start(relay.base, sum, 'RAM', 0)} await(${sum}); await(${relay.base}); ${good()}`;
    expect(await runSystem([relay, library], script, 0)).toBe('done trap done 1');
  });

  test('a long call is not disturbed by the looks of its caller', async () => {
    const script = `write(RAM + 4 * 249, 5); ${call(relay.base, sum, 'RAM', 250)} $display("%0d", now > 3000);`;
    expect(await runSystem([relay, library], script, 0)).toBe('done 6 1');
  });

  test('a null, misaligned or unmapped function pointer traps, and so does a callee that aborts', async () => {
    const callees = [0, sum + 2, 0x5000_0000, sum + library.design.cluster!.map.span - 16];
    const script = [...callees.map((f) => call(relay.base, f, 'RAM', 0)), call(relay.base, sum, 'RAM', -1), good()];
    expect(await runSystem([relay, library], script.join('\n'))).toBe('trap trap trap trap trap done 1');
  });

  test('a callee that stays busy traps its caller after CALL_TIMEOUT cycles', async () => {
    const script = `${start(sum, 'RAM', 0)} i = now; ${good()} $display("%0d", (now - i) / 100); await(${sum}); ${good()}`;
    const impatient = { ...relay, parameters: { CALL_TIMEOUT: 500 } };
    expect(await runSystem([impatient, library], script, 0)).toBe('trap 5 done done 1');
  });
});

describe('the registers', () => {
  test('the interrupt lasts until control is read with SEL[0], and the result until the next start', async () => {
    const script = `
      write(RAM, 21); ${start(sum, 'RAM', 1)} show(${sum}); while (!irq[1]) rest(1);
      lanes = 4'b1110; transfer(0, ${sum}, 0); $display("%b", irq[1]);
      lanes = 4'b1111; show(${sum}); $display("%b", irq[1]); show(${sum}); show(${sum + 12});`;
    expect(await runSystem([library], script, 0)).toBe('1 1 2 0 0 21');
  });

  test('the state is written to the notification address, even if the next call has been started', async () => {
    const script = `
      write(${sum + 8}, 0); obstacle1.waits = 100; write(${sum}, RAM + 3); await(${sum});
      write(${sum + 8}, -1); write(${sum}, RAM + 4); rest(150);
      show(RAM); show(RAM + 4); $display("%b", irq[1]); show(${sum});`;
    expect(await runSystem([library], script, 0)).toBe(`done 2 3 0 ${0x1004 + 3}`);
  });

  test('writes take byte lanes, and are refused while the accelerator is not idle', async () => {
    const script = `
      write(${sum + 8}, 'h01020304); lanes = 4'b1110; write(${sum + 8}, 0); lanes = 4'b1111;
      write(${sum + 4}, RAM); write(${sum}, 0); write(${sum + 8}, 9); write(${sum}, 0); show(${sum + 8}); await(${sum});
      write(${sum + 12}, 0); write(${sum + 16}, 2); show(${sum + 16});`;
    expect(await runSystem([library], script, 0)).toBe('ERR ERR 4 done ERR ERR ERR');
  });
});

test('a function that is only declared is called at the address of a module parameter', async () => {
  const source = `${HWCALL} int sum(int *, int); int table[2] = {3, 4}; int f(void) { return sum(table, 2) + table[1]; }`;
  const user = { design: await compileCluster(source, { top: 'f' }), base: 0x100_0000 };
  const linked = { ...user, base: 0x200_0000, parameters: { sum_ADDRESS: sum } };
  expect(await runSystem([user, linked, library], call(user.base) + call(linked.base))).toBe('trap done 15');
});

test('a sort takes its comparison from the host', async () => {
  const source = `
    #include <stdlib.h>
    void sort(int *items, unsigned count, int (*compare)(const void *, const void *)) {
      qsort(items, count, sizeof *items, compare);
    }`;
  const sort = { design: await compileCluster(source, { top: 'sort', validate: false }), base: 0x100_0000 };
  const falling = 'int falling(const int *a, const int *b) { return *b - *a; }';
  const compare = { design: await compileCluster(falling, { top: 'falling' }), base: 0x200_0000 };
  const script = `
    for (i = 0; i < 5; i = i + 1) write(RAM + 4 * i, (3 * i + 1) % 5);
    ${start(sort.base, 'RAM', 5, compare.base)} await(${sort.base});
    for (i = 0; i < 5; i = i + 1) show(RAM + 4 * i);`;
  expect(await runSystem([sort, compare], script)).toBe('done 4 3 2 1 0');
});
