// Six bodies by Boost.odeint's Fehlberg 7(8), in positions and velocities.
// Reads the end time, the tolerance, G, the masses, q and p. Prints the seconds taken, then q and p.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <iostream>

constexpr int bodies = 6, half = 3 * bodies;
using State = std::array<double, 2 * half>;

int main() {
  double G, end, tolerance, mass[bodies], attraction[bodies];
  State state;
  std::cin >> end >> tolerance >> G;
  for (int i = 0; i < bodies; i++) std::cin >> mass[i], attraction[i] = G * mass[i];
  for (double &entry : state) std::cin >> entry;
  for (int i = 0; i < half; i++) state[half + i] /= mass[i / 3];

  auto field = [&](const State &y, State &rate, double) {
    for (int i = 0; i < half; i++) rate[i] = y[half + i], rate[half + i] = 0;
    for (int i = 1; i < bodies; i++) {
      for (int j = 0; j < i; j++) {
        double gap[3], squared = 0;
        for (int k = 0; k < 3; k++) gap[k] = y[3 * i + k] - y[3 * j + k], squared += gap[k] * gap[k];
        double inverseCube = 1 / (squared * std::sqrt(squared));
        for (int k = 0; k < 3; k++) {
          rate[half + 3 * i + k] -= attraction[j] * inverseCube * gap[k];
          rate[half + 3 * j + k] += attraction[i] * inverseCube * gap[k];
        }
      }
    }
  };

  namespace odeint = boost::numeric::odeint;
  auto start = std::chrono::steady_clock::now();
  auto stepper = odeint::make_controlled<odeint::runge_kutta_fehlberg78<State>>(tolerance, tolerance);
  odeint::integrate_adaptive(stepper, field, state, 0.0, end, 1.0);
  std::printf("%.17g\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  for (int i = 0; i < 2 * half; i++) std::printf("%.17g\n", i < half ? state[i] : state[i] * mass[(i - half) / 3]);
}
