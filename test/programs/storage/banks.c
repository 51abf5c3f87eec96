/* Arrays that are narrowed and split in every way, for the tests and the mutation campaign. */
static int cyclic[64];
static short thirds[30];
static int blocks[48];
static int rows[3][10];
static int taps[5] = {3, -1, 4, -1, 5};

int f(int seed, int pick) {
#pragma HLS array_partition variable=cyclic cyclic factor=4
#pragma HLS array_partition variable=thirds cyclic factor=3
#pragma HLS array_partition variable=blocks block factor=4
#pragma HLS array_partition variable=rows complete dim=1
#pragma HLS array_partition variable=taps complete
  int unread[32];
  for (int i = 0; i < 64; i++) {
#pragma HLS unroll factor=4
    cyclic[i] = ((seed ^ i) & 63) - 40;
  }
  for (int i = 0; i < 30; i += 3) {
#pragma HLS pipeline II=1
    thirds[i] = seed + i;
    thirds[i + 1] = seed - i;
    thirds[i + 2] = seed ^ i;
  }
  for (int i = 0; i < 12; i++) {
#pragma HLS pipeline II=1
    blocks[i] = i;
    blocks[i + 12] = seed;
    blocks[i + 24] = -i;
    blocks[i + 36] = ~seed;
  }
  for (int j = 0; j < 10; j++) {
#pragma HLS pipeline II=1
    for (int i = 0; i < 3; i++) rows[i][j] += seed >> (i + j);
  }
  for (int i = 0; i < 24 + (pick & 7); i++) {
#pragma HLS unroll factor=3
    unread[i] = seed + (i << 3);
  }
  taps[pick & 3] = (signed char)seed;
  unsigned at = pick & 15;
  return cyclic[pick & 63] + thirds[at + 7] + blocks[at * 3] + rows[at >> 3][at & 7] + taps[4 - (pick & 3)] +
         (unread[at] & 255);
}
