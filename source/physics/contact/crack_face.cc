#include "physics/contact/crack_face.h"

namespace perideal
{
double CrackFace::read_bonds(const Neighbourhood &neighbourhood, const Tile &tile)
{
  const Links links = links_of(neighbourhood, cell_);
  if (partners_.empty() || links.bits != linkage_.links().bits) {
    linkage_ = {neighbourhood, cell_, links};
    slots_.clear();
  }
  if (is_retired())
    return 0;

  const RemovedBonds::List &removed = body_.removed().of(tile, tile.segment_of(cell_));
  const std::size_t n_before = bonds_.size();
  const LaneMask lane = lane_bit(tile.lane_of(cell_));
  bonds_.clear();
  for (const SegmentBonds &listed : removed)
    if ((listed.lanes & ~listed.gap_lanes & lane) != 0)
      bonds_.push_back(listed.bond);
  if (bonds_.size() != n_before)
    slots_.clear();

  partners_.clear();
  lost_stiffness_ = 0;
  Position moment{};
  double lengths = 0;
  neighbourhood.for_each_bond_among(
      cell_, bonds_.size(), [&](std::uint32_t i) { return bonds_[i]; },
      [&](const Neighbour &neighbour) {
        const double lost = neighbour.intact_stiffness() - neighbour.stiffness();
        partners_.push_back({{body_.points(), neighbour.q}, lost});
        lost_stiffness_ += lost;
        moment = moment + lost * neighbour.bond.xi;
        lengths += lost * neighbour.bond.length;
      });
  place_ = neighbourhood.point_at(cell_);
  const double inverse = lost_stiffness_ > 0 ? 1 / lost_stiffness_ : 0;
  for (Partner &partner : partners_)
    partner.weight *= inverse;
  arm_ = inverse * moment;

  // Beyond one plane, the mean vector of the bonds is over 0.6 of their mean length.
  constexpr double least_coherence = 0.3;
  if (!(norm(moment) > least_coherence * lengths) || !links.give_frame(body_.dim()))
    return 0;
  // With this share, the springs of both sides are about as stiff as the lost bonds were. The limit
  // lies above what one plane gives, and keeps the time step stable where there are several.
  const double share = body_.dim() == 2 ? 0.35 : 0.28;
  const int material = body_.materials().at(place_);
  return std::min(share * lost_stiffness_, 0.45 * body_.family().total() *
                                               body_.factors().interior() *
                                               body_.materials().stiffest_bond(material));
}

double CrackFace::rebuild(const double *u, const Position &normal, double stiffness)
{
  const double loss = state.spring.rebuild(normal, stiffness);
  if (is_active())
    arrive_at(jump(u));
  return loss;
}

double CrackFace::retire()
{
  state.is_retired = 1;
  partners_ = std::vector<Partner>();
  bonds_ = std::vector<std::uint32_t>();
  slots_ = std::vector<Pushes::Slot>();
  lost_stiffness_ = 0;
  return state.spring.rebuild({}, 0);
}

Position CrackFace::mean_beyond(const double *field, const Position &origin) const
{
  const int dim = body_.dim();
  Position mean{};
  for (const Partner &partner : partners_)
    mean = mean + partner.weight * (partner.address.in(field, dim) - origin);
  return mean;
}

Edges CrackFace::edges(const double *u) const
{
  const Edges rest = rest_edges(links(), body_.grid().spacing);
  return body_.has_finite_kinematics() ? rest + linkage_.edge_changes(u, body_.dim()) : rest;
}

auto CrackFace::unexplained(const double *u) const
{
  const int dim = body_.dim();
  const bool is_finite = body_.has_finite_kinematics();
  const Rotation rotation =
      is_finite ? rotation_of(edges(u), dim, body_.grid().spacing) : Rotation();
  const Position spin =
      is_finite ? Position{} : spin_of(edges(u), linkage_.edge_changes(u, dim), dim);
  const double swelling = body_.free_strain().at(place_);
  return [=](const Position &xi, const Position &difference) {
    const Position rest = difference - cross(spin, xi);
    return (is_finite ? rotation.undo(xi + rest) - xi : rest) - swelling * xi;
  };
}

Position CrackFace::jump(const double *u) const
{
  return unexplained(u)(arm_, mean_beyond(u, linkage_.displacement(u, body_.dim())));
}

void CrackFace::arrive_at(const Position &jump)
{
  state.jump = jump;
  state.spring.follow_gap(-dot(state.spring.normal, jump));
}

double CrackFace::distortion(const double *u) const
{
  const auto rest_of = unexplained(u);
  const Position own = linkage_.displacement(u, body_.dim());
  double most = 0;
  for (std::size_t i = 0; i < partners_.size(); ++i) {
    const Position rest = rest_of(body_.family().bonds()[bonds_[i]].xi,
                                  partners_[i].address.in(u, body_.dim()) - own);
    most = std::max(most, dot(rest, rest));
  }
  return std::sqrt(most);
}

CrackFace::Thrust CrackFace::thrust(const double *u, const Spring &spring, const Position &jump)
{
  const Edges frame = edges(u);
  Position force = spring.force();
  Position arm = arm_;
  if (body_.has_finite_kinematics()) {
    const Rotation rotation = rotation_of(frame, body_.dim(), body_.grid().spacing);
    force = rotation(force);
    arm = rotation((1 + body_.free_strain().at(place_)) * arm_ + jump);
  }
  return {this, force, pulls_for(frame, cross(arm, force), body_.dim())};
}

void CrackFace::push(const Thrust &thrust, Pushes &pushes)
{
  if (slots_.empty()) {
    for (const std::uint32_t bond : bonds_)
      slots_.push_back(pushes.slot_of(cell_ + body_.family().bonds()[bond].offset));
    slots_.push_back(pushes.slot_of(cell_));
    link_slots_ = pushes.slots_of(cell_, links());
  }
  for (std::size_t i = 0; i < partners_.size(); ++i)
    pushes.add(slots_.back(), slots_[i], partners_[i].weight * thrust.force);
  pushes.add_pulls(link_slots_, links(), thrust.pulls);
}
} // namespace perideal
