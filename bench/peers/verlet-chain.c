/* Kick-drift-kick Verlet for a ring of MASSES masses. Reads the end time, the step, beta, q and p. */
#include "common.h"

static double beta, q[MASSES], p[MASSES], force[MASSES];

static double tension(double stretch) { return stretch + beta * stretch * stretch * stretch; }

static void find_forces(void) {
  double closing = tension(q[0] - q[MASSES - 1]), behind = closing;
  for (int i = 0; i < MASSES - 1; i++) {
    double ahead = tension(q[i + 1] - q[i]);
    force[i] = ahead - behind;
    behind = ahead;
  }
  force[MASSES - 1] = closing - behind;
}

int main(void) {
  double end = next_number(), h = next_number();
  beta = next_number();
  read_numbers(q, MASSES);
  read_numbers(p, MASSES);

  double start = now();
  find_forces();
  for (long step = lround(end / h); step > 0; step--) {
    for (int i = 0; i < MASSES; i++) {
      p[i] += h / 2 * force[i];
      q[i] += h * p[i];
    }
    find_forces();
    for (int i = 0; i < MASSES; i++) p[i] += h / 2 * force[i];
  }
  print_number(now() - start);
  print_numbers(q, MASSES);
  print_numbers(p, MASSES);
  return 0;
}
