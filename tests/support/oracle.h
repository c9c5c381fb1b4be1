#pragma once

#include "base/lattice.h"

#include <perideal/simulation/problem.h>

#include <map>
#include <vector>

namespace perideal::testing
{
/// A value at each point of a body.
template <typename T>
using ByCell = std::map<Cell, T>;

/// The model of doc/method.md, written out over all pairs of points. It shares no code with the
/// library, and so tests the reference operator too.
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

  ByCell<Position> force(const ByCell<Position> &u) const;
  ByCell<double> damage() const;

  /// Each pair of points once.
  std::vector<Pair> bonds;

private:
  Position position(const Cell &cell) const;
  bool is_body(const Cell &cell) const;
  bool crosses_gap(const Cell &p, const Cell &q) const;
  bool crosses_crack(const Cell &p, const Cell &q) const;
  double volume_fraction(const Cell &offset) const;
  double stiffness(const Cell &offset) const;

  Problem problem_;
  int dim_;
  double h_;
  double m_;
  ByCell<bool> body_;
};
} // namespace perideal::testing
