/* Kick-drift-kick Verlet for six bodies, as one would write it by hand.
   Reads G, the end time, the step, the masses, q and p. Prints the seconds taken, then q and p. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#define BODIES 6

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

static double next_number(void) {
  double value;
  return scanf("%lf", &value) == 1 ? value : NAN;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void) {
  G = next_number();
  double end = next_number(), h = next_number(), drift[BODIES];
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
  printf("%.17g\n", now() - start);
  for (int i = 0; i < 3 * BODIES; i++) printf("%.17g\n", q[i / 3][i % 3]);
  for (int i = 0; i < 3 * BODIES; i++) printf("%.17g\n", p[i / 3][i % 3]);
  return 0;
}
