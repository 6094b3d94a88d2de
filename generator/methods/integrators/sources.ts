// The works from which several methods come.

export const GEOMETRIC_INTEGRATION = "Hairer, Lubich and Wanner, Geometric Numerical Integration";
export const HAMILTONIAN_VARIATIONAL = "Schmitt, Properties of Hamiltonian Variational Integrators";

export const TAYLOR_PACKAGE =
  "Jorba and Zou, A Software Package for the Numerical Integration of ODEs by Means of High-Order Taylor Methods";

export function inSection(section: string): string {
  return `${GEOMETRIC_INTEGRATION}, section ${section}`;
}
