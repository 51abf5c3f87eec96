/** Functions that keep their state in two ways. Each `fault` turns the right rewrite into a wrong one. */
export const STATE_PAIRS: Record<string, { before: string; after: string; fault: [right: string, wrong: string] }> = {
  'an age and a countdown': {
    before:
      'static int peak, age; int f(int x) { if (x >= peak || age == 50000) { peak = x; age = 0; } else age++; return peak; }',
    after:
      'static int held; static unsigned short left = 50001; int f(int x) { if (--left == 0 || x >= held) { held = x; left = 50001; } return held; }',
    fault: ['x >= held', 'x > held + 1'],
  },
  'a lock in binary and one-hot': {
    before: `static int stage; int f(int code) { int open = 0;
      if (code == 4821) stage = 1; else if (stage == 1 && code * 3 == 2931) stage = 2; else if (stage == 2 && code == 30562) stage = 3;
      else { open = stage == 3 && code == 1414; stage = 0; } return open; }`,
    after: `static unsigned hot = 1; int f(int code) { unsigned next = 0; int open = (hot & 8) && code == 1414;
      if (code == 4821) next |= 2; if ((hot & 2) && code == 977) next |= 4; if ((hot & 4) && code == 30562) next |= 8;
      hot = next ? next : 1; return open; }`,
    fault: ['(hot & 4) &&', '(hot & 6) &&'],
  },
  'a sum that is recomputed, and one that runs': {
    before:
      'static short d[16]; int f(short x) { for (int i = 15; i > 0; i--) d[i] = d[i - 1]; d[0] = x; int s = 0; for (int i = 0; i < 16; i++) s += d[i]; return s / 16; }',
    after:
      'static short ring[16]; static int sum; static unsigned n; int f(short x) { sum += x - ring[n & 15]; ring[n++ & 15] = x; return sum / 16; }',
    fault: ['static int sum', 'static short sum'],
  },
  'a Gray code of eight bits': {
    before: 'static unsigned char n; int f(int up) { if (up) n++; return n ^ n >> 1; }',
    after:
      'static unsigned char g; int f(int up) { if (up) { unsigned b = g ^ g >> 1; b ^= b >> 2; b ^= b >> 4; b = (b + 1) & 255; g = b ^ b >> 1; } return g; }',
    fault: ['(b + 1) & 255', '(b + 1) % 255'],
  },
  'a queue as a ring and as a shift register': {
    before: `static int q[5], head, tail, count; int f(int push, int x) {
      if (push) { if (count == 5) return -1; q[tail] = x; tail = (tail + 1) % 5; count++; return 0; }
      if (count == 0) return -1; x = q[head]; head = (head + 1) % 5; count--; return x; }`,
    after: `static int q[5], n; int f(int push, int x) {
      if (push) { if (n == 5) return -1; q[n++] = x; return 0; }
      if (n == 0) return -1; x = q[0]; n--; for (int i = 0; i < n; i++) q[i] = q[i + 1]; return x; }`,
    fault: ['i < n; i++', 'i < n && i < 3; i++'],
  },
  'a filter in direct and in transposed form': {
    before:
      'static int x1, x2, x3; int f(int x) { int y = 3 * x + 5 * x1 - 7 * x2 + 2 * x3; x3 = x2; x2 = x1; x1 = x; return y; }',
    after:
      'static int s1, s2, s3; int f(int x) { int y = 3 * x + s1; s1 = 5 * x + s2; s2 = s3 - 7 * x; s3 = 2 * x; return y; }',
    fault: ['s3 = 2 * x', 's3 = 2 * (short)x'],
  },
  'flags packed into a history': {
    before: 'static _Bool a, b, c; int f(int in) { c = b; b = a; a = in != 0; return a + b + c >= 2; }',
    after:
      'static unsigned history; int f(int in) { history = history << 1 | !!in; return 0xe8 >> (history & 7) & 1; }',
    fault: ['0xe8', '0xc8'],
  },
  'a clock in ticks and in minutes and seconds': {
    before: 'static int t; int f(int tick) { if (tick && ++t == 600) t = 0; return t % 60 == 0; }',
    after:
      'static char m, s; int f(int tick) { if (tick && ++s == 60) { s = 0; if (++m == 10) m = 0; } return s == 0; }',
    fault: ['m = 0;', 'm = 0, s = 1;'],
  },
  'a difference on the 200th call with one magic value': {
    before:
      'static int n; int f(int x) { n = x * 7 == 86415 ? n + 1 : 0; if (n == 200) { n = 0; return 1; } return 0; }',
    after:
      'static int left = 200; int f(int x) { left = x == 12345 ? left - 1 : 200; if (left == 0) { left = 200; return 1; } return 0; }',
    fault: ['return 1', 'return 2'],
  },
};
