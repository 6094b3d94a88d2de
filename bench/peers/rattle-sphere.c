/* RATTLE for the spherical pendulum, with the multiplier from its quadratic equation. Reads the end time, the step, q and p. */
#include "common.h"

int main(void) {
  double end = next_number(), h = next_number();
  double x = next_number(), y = next_number(), z = next_number();
  double u = next_number(), v = next_number(), w = next_number();

  double start = now();
  for (long step = lround(end / h); step > 0; step--) {
    w -= h / 2;
    double free_x = x + h * u, free_y = y + h * v, free_z = z + h * w;
    double a = x * x + y * y + z * z, b = x * free_x + y * free_y + z * free_z;
    double c = free_x * free_x + free_y * free_y + free_z * free_z - 1;
    double pull = c * (1 / h) / (b + sqrt(b * b - a * c));
    u -= pull * x, v -= pull * y, w -= pull * z;
    x += h * u, y += h * v, z += h * w;
    w -= h / 2;
    pull = x * u + y * v + z * w;
    u -= pull * x, v -= pull * y, w -= pull * z;
  }
  print_numbers((double[]){now() - start, x, y, z, u, v, w}, 7);
  return 0;
}
