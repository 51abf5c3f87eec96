/* Names that clash with Verilog's keywords, with hwcc's own signals, or with each other across files and scopes. */
#include "show.h"

volatile int input = 2;
int wire = 1, reg[3] = {2, 3}, logic, clock_, reset, state, start_port, done_port, return_port, main_state, größe, a$b;
int reg_address, reg_data, Reg, _, __, _1, t, entry;
static int counter = 10, table[3] = {1, 2, 3};
int other(int);

static APART int module(int clock, int reset, int state, int start_port, int return_port, int output, int output_) {
  int begin = clock + reset, end = state * start_port, always = return_port - output;
  for (int assign = 0; assign < output_; assign++) begin += end ^ always;
  return begin;
}
static APART int Module(int module) { static int counter; return counter += module; }
static APART int main_module(int x) { static int counter = 5; return counter *= x; }
static APART int helper(int x) { return x + counter++ + table[x]; }
static APART int a_very_long_name_that_goes_on_beyond_what_any_signal_is_given_1(int x) { return x + 1; }
static APART int a_very_long_name_that_goes_on_beyond_what_any_signal_is_given_2(int x) { return x + 2; }

int main(void) {
  int *all[] = {&wire, &logic, &clock_, &reset, &state, &start_port, &done_port, &return_port, &main_state,
                &größe, &a$b, &reg_address, &reg_data, &Reg, &_, &__, &_1, &t, &entry};
  int x = input, x_1 = x + 1, x_2 = x + 2;
  for (int i = 0; i < COUNT(all); i++) *all[i] += i * x + reg[i % 3]++;
  for (int i = 0; i < COUNT(all); i++) SHOW(*all[i]);
  for (int x = 0; x < x_1; x++) {
    int x_1 = x * x_2, table[3] = {x, x_1};
    { static int table[3] = {7, 8, 9}; SHOW(table[x]++); }
    SHOW(table[x]), SHOW(helper(x)), SHOW(other(x));
    if (x) goto idle;
    SHOW(Module(x + 4));
  idle:
    SHOW(main_module(x + 2));
  }
  SHOW(module(x, 3, 4, 5, 6, 7, x_1)), SHOW(Module(x)), SHOW(counter);
  SHOW(a_very_long_name_that_goes_on_beyond_what_any_signal_is_given_1(x));
  SHOW(a_very_long_name_that_goes_on_beyond_what_any_signal_is_given_2(x));
  return 0;
}
