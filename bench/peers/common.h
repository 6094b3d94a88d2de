/* Every peer reads numbers, and prints the seconds that it took, then its final state. */
#include <math.h>
#include <stdio.h>
#include <time.h>

static double next_number(void) {
  double value;
  return scanf("%lf", &value) == 1 ? value : NAN;
}

static void read_numbers(double *values, int count) {
  for (int i = 0; i < count; i++) values[i] = next_number();
}

static void print_number(double value) { printf("%.17g\n", value); }

static void print_numbers(const double *values, int count) {
  for (int i = 0; i < count; i++) print_number(values[i]);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}
