/* Kick-drift-kick Verlet for BODIES bodies, as one would write it by hand.
   Reads the end time, the step, G, the masses, q and p. */
#include "common.h"

static double G, mass[BODIES], q[BODIES][3], p[BODIES][3], force[BODIES][3];

static void find_forces(void) {
  for (int i = 0; i < BODIES; i++)
    for (int k = 0; k < 3; k++) force[i][k] = 0;
  for (int i = 1; i < BODIES; i++) {
    for (int j = 0; j < i; j++) {
      double x = q[i][0] - q[j][0], y = q[i][1] - q[j][1], z = q[i][2] - q[j][2];
      double squared = x * x + y * y + z * z;
      double pull = G * mass[i] * mass[j] / (squared * sqrt(squared));
      force[i][0] -= pull * x, force[i][1] -= pull * y, force[i][2] -= pull * z;
      force[j][0] += pull * x, force[j][1] += pull * y, force[j][2] += pull * z;
    }
  }
}

int main(void) {
  double end = next_number(), h = next_number(), drift[BODIES];
  G = next_number();
  for (int i = 0; i < BODIES; i++) mass[i] = next_number(), drift[i] = h / mass[i];
  for (int i = 0; i < 3 * BODIES; i++) q[i / 3][i % 3] = next_number();
  for (int i = 0; i < 3 * BODIES; i++) p[i / 3][i % 3] = next_number();

  double start = now();
  find_forces();
  for (long step = lround(end / h); step > 0; step--) {
    for (int i = 0; i < BODIES; i++) {
      for (int k = 0; k < 3; k++) {
        p[i][k] += h / 2 * force[i][k];
        q[i][k] += drift[i] * p[i][k];
      }
    }
    find_forces();
    for (int i = 0; i < BODIES; i++)
      for (int k = 0; k < 3; k++) p[i][k] += h / 2 * force[i][k];
  }
  print_number(now() - start);
  for (int i = 0; i < 3 * BODIES; i++) print_number(q[i / 3][i % 3]);
  for (int i = 0; i < 3 * BODIES; i++) print_number(p[i / 3][i % 3]);
  return 0;
}
