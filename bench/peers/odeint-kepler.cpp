// Kepler's problem by Boost.odeint's Fehlberg 7(8). Reads the end time, the tolerance, mu, q and p.
#include <array>
#include <boost/numeric/odeint.hpp>

#include "common.h"

using State = std::array<double, 4>;

int main() {
  double end = next_number(), tolerance = next_number(), mu = next_number();
  State state;
  read_numbers(state.data(), 4);

  auto field = [&](const State &y, State &rate, double) {
    double squared = y[0] * y[0] + y[1] * y[1], pull = -mu / (squared * std::sqrt(squared));
    rate = {y[2], y[3], pull * y[0], pull * y[1]};
  };

  namespace odeint = boost::numeric::odeint;
  double start = now();
  auto stepper = odeint::make_controlled<odeint::runge_kutta_fehlberg78<State>>(tolerance, tolerance);
  odeint::integrate_adaptive(stepper, field, state, 0.0, end, 0.01);
  print_number(now() - start);
  print_numbers(state.data(), 4);
}
