#include "support/oracle.h"

namespace perideal::testing
{
namespace
{
/// Twice the signed area of a triangle in the plane.
double turn(const Position &a, const Position &b, const Position &c)
{
  return cross(b - a, c - a)[2];
}

/// Six times the signed volume of a tetrahedron.
double twist(const Position &a, const Position &b, const Position &c, const Position &d)
{
  return dot(cross(b - a, c - a), d - a);
}

bool crosses_polyline(const std::vector<Position> &v, const Position &a, const Position &b)
{
  for (std::size_t i = 1; i < v.size(); ++i)
    if (turn(v[i - 1], v[i], a) * turn(v[i - 1], v[i], b) < 0 &&
        turn(a, b, v[i - 1]) * turn(a, b, v[i]) < 0)
      return true;
  return false;
}

bool crosses_polygon(const std::vector<Position> &v, const Position &a, const Position &b)
{
  std::size_t positive = 0;
  for (std::size_t i = 0; i < v.size(); ++i)
    positive += twist(a, b, v[i], v[(i + 1) % v.size()]) > 0 ? 1 : 0;
  return twist(v[0], v[1], v[2], a) * twist(v[0], v[1], v[2], b) < 0 && positive % v.size() == 0;
}
} // namespace

Oracle::Oracle(const Problem &problem)
    : problem_(problem), dim_(problem.grid.dimension), h_(problem.grid.spacing),
      m_(problem.model.horizon_in_spacings)
{
  for_each_cell({{}, problem.grid.points}, [&](const Cell &cell) {
    if (problem.geometry.region(position(cell)) != 0)
      body_[cell] = true;
  });
  for (auto first = body_.begin(); first != body_.end(); ++first)
    for (auto second = std::next(first); second != body_.end(); ++second) {
      const Cell &p = first->first;
      const Cell &q = second->first;
      if (norm(q - p) <= m_ * (1 + 1e-9) &&
          !(problem.geometry.cut_bonds_across_gaps && crosses_gap(p, q)))
        bonds.push_back({p, q, unit(1. * (q - p)), h_ * norm(q - p), stiffness(q - p),
                         volume_fraction(q - p), crosses_crack(p, q)});
    }
}

Position Oracle::position(const Cell &cell) const
{
  return problem_.grid.lower_corner + h_ * (1. * cell + 0.5 * diagonal_step(dim_));
}

bool Oracle::is_body(const Cell &cell) const
{
  return body_.count(cell) > 0;
}

bool Oracle::crosses_gap(const Cell &p, const Cell &q) const
{
  const int parts = 4 * static_cast<int>(std::ceil(norm(q - p) - 1e-9));
  for (int i = 1; i < parts; ++i) {
    const Position x = 1. * p + (1. * i / parts) * (q - p);
    const Cell base{static_cast<int>(x[0]), static_cast<int>(x[1]), static_cast<int>(x[2])};
    double chi = 0;
    for_each_cell({base, base + Cell{2, 2, 2}}, [&](const Cell &corner) {
      const Position d = x - 1. * corner;
      chi +=
          is_body(corner) ? (1 - std::abs(d[0])) * (1 - std::abs(d[1])) * (1 - std::abs(d[2])) : 0;
    });
    if (chi < 0.5 - 1e-9)
      return true;
  }
  return false;
}

bool Oracle::crosses_crack(const Cell &p, const Cell &q) const
{
  return std::any_of(problem_.cracks.begin(), problem_.cracks.end(), [&](const Crack &crack) {
    return (dim_ == 2 ? crosses_polyline : crosses_polygon)(crack.vertices, position(p),
                                                            position(q));
  });
}

double Oracle::volume_fraction(const Cell &offset) const
{
  return problem_.model.quadrature == Quadrature::full ? 1 : std::min(1., m_ + 0.5 - norm(offset));
}

double Oracle::stiffness(const Cell &offset) const
{
  const double delta = m_ * h_;
  const double modulus = problem_.materials[0].elastic_modulus;
  double c = 12 * modulus / (pi * std::pow(delta, 4));
  if (dim_ == 2)
    c = (problem_.model.plane == Plane::stress ? 9 : 48. / 5) * modulus / (pi * std::pow(delta, 3));
  // Boole's rule, which is exact up to the fifth degree.
  double moment = 0;
  const std::array<double, 5> weights{7, 32, 12, 32, 7};
  for (int i = 0; i < 5; ++i)
    moment += weights[i] / 90 * problem_.model.influence(i / 4.) * std::pow(i / 4., dim_);
  return c / ((dim_ + 1) * moment) * problem_.model.influence(norm(offset) / m_) *
         volume_fraction(offset) * std::pow(h_, dim_) / (h_ * norm(offset));
}

ByCell<Position> Oracle::force(const ByCell<Position> &u) const
{
  ByCell<Position> f;
  for (const auto &point : body_)
    f[point.first] = {};
  for (const Pair &bond : bonds)
    if (!bond.broken) {
      const Position pull = (bond.stiffness * dot(bond.n, u.at(bond.q) - u.at(bond.p))) * bond.n;
      f[bond.p] = f[bond.p] + pull;
      f[bond.q] = f[bond.q] - pull;
    }
  return f;
}

ByCell<double> Oracle::damage() const
{
  ByCell<double> all;
  ByCell<double> intact;
  for (const Pair &bond : bonds)
    for (const Cell &end : {bond.p, bond.q}) {
      all[end] += bond.volume_fraction;
      intact[end] += bond.broken ? 0 : bond.volume_fraction;
    }
  ByCell<double> damage;
  for (const auto &[cell, unused] : body_)
    damage[cell] = all[cell] > 0 ? 1 - intact[cell] / all[cell] : 0;
  return damage;
}
} // namespace perideal::testing
