/* Kick-drift-kick Verlet for Kepler's problem. Reads the end time, the step, mu, q and p. */
#include "common.h"

int main(void) {
  double end = next_number(), h = next_number(), mu = next_number();
  double x = next_number(), y = next_number(), u = next_number(), v = next_number();

  double start = now();
  double squared = x * x + y * y, pull = -mu / (squared * sqrt(squared));
  for (long step = lround(end / h); step > 0; step--) {
    u += h / 2 * (pull * x), v += h / 2 * (pull * y);
    x += h * u, y += h * v;
    squared = x * x + y * y, pull = -mu / (squared * sqrt(squared));
    u += h / 2 * (pull * x), v += h / 2 * (pull * y);
  }
  print_numbers((double[]){now() - start, x, y, u, v}, 5);
  return 0;
}
