#pragma once

#include "model/mandel.h"

#include <perideal/physics/problem.h>

#include <map>
#include <vector>

namespace perideal::testing
{
/// A value at each point of a body.
template <typename T>
using ByCell = std::map<Cell, T>;

/// The model of doc/method.md, written out over all pairs of points. It shares only the
/// pseudo-inverse with the library, and so tests the reference operator too.
class Oracle
{
public:
  struct Pair
  {
    Cell p;
    Cell q;
    Position n;
    double r;
    double stiffness;
    double volume_fraction;
    bool broken;
  };

  /// The influence function must be a polynomial of low degree.
  explicit Oracle(const Problem &problem);

  /// With the temperature of t = 0.
  ByCell<Position> force(const ByCell<Position> &u) const;
  double energy(const ByCell<Position> &u) const;
  ByCell<double> damage() const;

  /// Each pair of points once.
  std::vector<Pair> bonds;

private:
  Position position(const Cell &cell) const;
  bool is_body(const Cell &cell) const;
  bool crosses_gap(const Cell &p, const Cell &q) const;
  /// Whether body cells beside the bond from p to q lead, face by face, from a cell on to q.
  bool has_chain(const Cell &from, const Cell &p, const Cell &q) const;
  bool crosses_crack(const Cell &p, const Cell &q) const;
  double volume_fraction(const Cell &offset) const;
  /// k for G = 1, before and after fitting.
  double unfitted_stiffness(const Cell &offset) const;
  double stiffness(const Cell &offset) const;
  void fit_quadrature();
  void correct_surfaces();

  const Material &material(const Cell &cell) const;
  double poisson_ratio(const Cell &cell) const;
  double shear_modulus(const Cell &cell) const;
  double thermal_strain(const Cell &cell) const;
  double thermal_extension(const Pair &bond) const;

  /// Of the state-based model.
  struct Dilatation
  {
    Mandel a;
    double beta;
    double theta;
  };

  ByCell<Dilatation> dilatations(const ByCell<Position> &u) const;
  /// The elastic extension of a bond, and the direction of its force.
  std::pair<double, Position> extension(const Pair &bond, const ByCell<Position> &u) const;

  Problem problem_;
  int dim_;
  double h_;
  double m_;
  ByCell<bool> body_;
  std::vector<Cell> family_;
  std::array<double, 2> fit_{1, 0};
};
} // namespace perideal::testing
