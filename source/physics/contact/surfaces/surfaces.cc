#include "physics/contact/surfaces/surfaces.h"

#include "base/require.h"

#include <boost/container/static_vector.hpp>

#include <atomic>

namespace perideal
{
namespace
{
/// A closed spring goes on across a gap of this many cells, since the geometry is less exact than
/// its overlap.
constexpr double closed_width = 0.25;
} // namespace

Surfaces::Surfaces(const Neighbourhoods &neighbourhoods, const Body &body, double friction,
                   double stiffness_share)
    : neighbourhoods_(neighbourhoods), body_(body), friction_(friction),
      stiffness_share_(stiffness_share), tiles_(body.points().tiles().size()),
      drafts_(tiles_.size()), thrusts_(tiles_.size())
{
}

template <typename Action>
void Surfaces::for_each_node(const Action &action)
{
  if (n_own_ > 0)
    body_.points().for_each_tile([&](const Tile &tile) {
      for (Node &node : tiles_[tile.index].nodes)
        action(tile, node);
    });
}

template <typename Append>
void Surfaces::replace_touches(TileNodes &own, const Append &append) const
{
  // With room for the most that there can be, the list never moves.
  own.spare.clear();
  own.spare.reserve(own.nodes.size() * (body_.dim() + 1));
  for (Node &node : own.nodes) {
    const std::size_t first = own.spare.size();
    append(node, own.spare);
    node.touches = {own.spare.data() + first, own.spare.data() + own.spare.size()};
  }
  own.touches.swap(own.spare);
}

void Surfaces::take_pairs(const std::vector<std::vector<NearPoint>> &near, const double *u,
                          TileSums &losses)
{
  body_.points().for_each_tile([&](const Tile &tile) {
    Drafts &drafts = drafts_[tile.index];
    for (const NearPoint &found : near[tile.index]) {
      const Neighbourhood &neighbourhood = neighbourhoods_.of(tile);
      const Patch patch = patch_at(neighbourhood, tile.cell_of(found.point));
      const Linkage linkage(neighbourhood, patch.cell, patch.links);
      drafts.emplace_hint(drafts.end(), found.point,
                          Draft{patch, pose_of(patch, linkage, body_.grid(), u), found.partners});
    }
    for (const Node &node : tiles_[tile.index].nodes)
      for (const Touch &touch : node.touches) {
        const std::size_t cell = cell_index(touch.other);
        const auto kept = drafts.find(node.point);
        if (kept != drafts.end() &&
            std::binary_search(kept->second.partners.begin(), kept->second.partners.end(), cell))
          kept->second.touches.push_back({cell, touch.spring, touch.gap});
        else
          *losses.of(tile) += touch.spring.energy();
      }
  });
  link();
}

void Surfaces::add_images(std::unordered_map<std::size_t, std::size_t> &indices)
{
  const Box cells = cells_of(body_.grid());
  images_.clear();
  const auto add_image = [&](std::size_t partner) {
    const Cell cell = body_.points().mirrors().cell_at(partner);
    const Reflection onto = Reflection::onto(body_.grid(), cell);
    const auto found = indices.find(cells.index(onto(cell)));
    require(found != indices.end(), "the original of a partner is a node");
    const std::size_t original = found->second;
    indices[partner] = patches_.size();
    images_.emplace_back(original, onto);
    patches_.push_back(reflected(patches_[original], onto));
    poses_.push_back(reflected(poses_[original], onto));
  };
  for (const Drafts &drafts : drafts_)
    for (const auto &[point, draft] : drafts)
      for (const std::size_t partner : draft.partners)
        if (partner >= static_cast<std::size_t>(cells.size()) && indices.count(partner) == 0)
          add_image(partner);
}

void Surfaces::link()
{
  const Communicator &communicator = body_.communicator();
  patches_.clear();
  poses_.clear();
  for (const Drafts &drafts : drafts_)
    for (const auto &[point, draft] : drafts) {
      patches_.push_back(draft.patch);
      poses_.push_back(draft.pose);
    }
  n_own_ = patches_.size();
  first_own_ = communicator.sum_before(static_cast<std::int64_t>(n_own_));
  patches_ = communicator.concatenate(std::move(patches_));
  poses_ = communicator.concatenate(std::move(poses_));

  const Box cells = cells_of(body_.grid());
  std::unordered_map<std::size_t, std::size_t> indices(patches_.size());
  for (std::size_t i = 0; i < patches_.size(); ++i)
    indices[cells.index(patches_[i].cell)] = i;
  add_images(indices);
  slots_.assign(patches_.size(), std::nullopt);
  const auto index_of = [&](std::size_t cell) {
    const auto found = indices.find(cell);
    require(found != indices.end(), "the partner of a node is a node");
    return found->second;
  };
  body_.points().for_each_tile([&](const Tile &tile) {
    const Drafts drafts = std::exchange(drafts_[tile.index], {});
    TileNodes &own = tiles_[tile.index];
    own.nodes.clear();
    own.partners.clear();
    for (const auto &[point, draft] : drafts)
      for (const std::size_t cell : draft.partners)
        own.partners.push_back(static_cast<std::uint32_t>(index_of(cell)));
    const std::uint32_t *next = own.partners.data();
    for (const auto &[point, draft] : drafts) {
      const Patch &patch = draft.patch;
      own.nodes.push_back({point,
                           {neighbourhoods_.of(tile), patch.cell, patch.links},
                           index_of(cells.index(patch.cell)),
                           {next, next + draft.partners.size()}});
      next += draft.partners.size();
    }
    replace_touches(own, [&](const Node &node, std::vector<Touch> &touches) {
      for (const Touch &touch : drafts.at(node.point).touches)
        touches.push_back({index_of(touch.other), touch.spring, touch.gap});
    });
  });
}

std::vector<Pose> Surfaces::poses_at(const double *u)
{
  std::vector<Pose> poses(n_own_);
  for_each_node([&](const Tile &, const Node &node) {
    poses[node.index - first_own_] = pose_of(patches_[node.index], node.linkage, body_.grid(), u);
  });
  if (has_nodes())
    poses = body_.communicator().concatenate(std::move(poses));
  for (const auto &[original, reflection] : images_)
    poses.push_back(reflected(poses[original], reflection));
  return poses;
}

Position Surfaces::motion(std::size_t own, std::size_t other, const std::vector<Pose> &now,
                          double share) const
{
  const Position apart = (now[own].displacement - poses_[own].displacement) -
                         (now[other].displacement - poses_[other].displacement);
  if (patches_[other].links.bits == 0)
    return apart;
  const Position arm =
      arm_between(posed(own, poses_), posed(other, poses_), body_.grid().spacing) + share * apart;
  const Edges changes = now[other].edges - poses_[other].edges;
  const Edges edges =
      poses_[other].edges + Edges{share * changes[0], share * changes[1], share * changes[2]};
  return apart - cross(spin_of(edges, changes, body_.grid()), arm);
}

std::vector<Position> Surfaces::places_of(const std::vector<Pose> &poses) const
{
  std::vector<Position> places(poses.size());
  for (std::size_t i = 0; i < places.size(); ++i)
    places[i] = 1. * patches_[i].cell + (1 / body_.grid().spacing) * poses[i].displacement;
  return places;
}

Facings Surfaces::facings_of(const Node &node, const std::vector<Pose> &poses,
                             const std::vector<Position> &places, double width) const
{
  const double spacing = body_.grid().spacing;
  // The corner of a flat patch is this far from a point that touches it.
  const double reach = (body_.dim() == 2 ? 1.2 : 1.3) + width;
  const Posed own = posed(node.index, poses);
  Facings facings;
  for (const std::size_t other : node.partners)
    if (const Position apart = places[node.index] - places[other];
        dot(apart, apart) < reach * reach)
      if (const std::optional<Gap> gap = gap_between(own, posed(other, poses), spacing);
          gap && gap->width < width * spacing)
        facings.push_back({other, *gap});
  return facings;
}

double Surfaces::hold_on(const Node &node, const std::vector<Pose> &now,
                         std::vector<Touch> &renewed) const
{
  double loss = 0;
  for (Touch touch : node.touches) {
    const Edges &edges = poses_[touch.other].edges;
    const Position &normal = touch.spring.normal;
    const Position spin = spin_of(edges, now[touch.other].edges - edges, body_.grid());
    loss += touch.spring.step(motion(node.index, touch.other, now, 0.5),
                              unit(normal + cross(spin, normal)));
    renewed.push_back({touch.other, touch.spring, HUGE_VAL});
  }
  return loss;
}

Surfaces::Touch Surfaces::passed_on(const Node &node, const Touch *former, const Facing &facing,
                                    const std::vector<Pose> &now, double &loss) const
{
  const auto &[other, gap] = facing;
  const double stiffness = stiffness_between(node.index, other);
  Spring spring = former != nullptr ? former->spring : Spring{gap.normal, stiffness};
  spring.friction = friction_on(other);
  if (former != nullptr) {
    const Position way = motion(node.index, other, now, 0.5);
    // The force at the start of the step acted on the former partner.
    if (other != former->other && spring.acts())
      loss -= dot(spring.force(), motion(node.index, former->other, now, 0.5) - way) / 2;
    loss += spring.step(way, gap.normal);
    // A spring that comes from a rough gap to an exact one may turn out to be open.
    if (former->gap == HUGE_VAL && !gap.is_rough && gap.width > 0)
      loss += spring.limit_overlap(0);
    if (stiffness != spring.stiffness)
      loss += spring.rebuild(gap.normal, stiffness);
  }
  spring.follow_gap(gap.width);
  return {other, spring, gap.is_rough ? HUGE_VAL : gap.width};
}

double Surfaces::pass_springs_on(const Node &node, const std::vector<Pose> &now,
                                 const std::vector<Position> &places, double width,
                                 std::vector<Touch> &renewed) const
{
  const double spacing = body_.grid().spacing;
  // Deeper than this, a point is so near the other's links that geometry gives it no normal.
  const double deep = 0.4 * spacing;
  boost::container::static_vector<const Touch *, 4> old;
  bool is_pressed = false;
  for (const Touch &touch : node.touches) {
    if (touch.spring.overlap > deep)
      return hold_on(node, now, renewed);
    is_pressed = is_pressed || touch.spring.acts();
    old.push_back(&touch);
  }
  const Facings facings =
      facings_of(node, now, places, is_pressed ? std::max(width, closed_width) : width);

  double loss = 0;
  for_each_narrowest(facings, body_.dim() + 1, [&](Facing facing) {
    const Gap &gap = facing.gap;
    const auto likeness = [&](const Touch *touch) { return dot(touch->spring.normal, gap.normal); };
    const auto nearest =
        std::max_element(old.begin(), old.end(),
                         [&](const Touch *a, const Touch *b) { return likeness(a) < likeness(b); });
    const bool is_near = gap.width <= width * spacing;
    if (nearest == old.end() || likeness(*nearest) <= same_direction) {
      if (is_near && (gap.is_rough || gap.width >= -2 * deep))
        renewed.push_back(passed_on(node, nullptr, facing, now, loss));
    } else if (const Touch *const former = *nearest; is_near || former->spring.acts()) {
      old.erase(nearest);
      if (is_as_near(facings, former->other, gap, spacing))
        facing.other = former->other;
      renewed.push_back(passed_on(node, former, facing, now, loss));
    }
  });
  for (const Touch *const touch : old)
    if (touch->spring.overlap > 0 || touch->spring.acts())
      loss += touch->spring.energy() -
              dot(touch->spring.force(), motion(node.index, touch->other, now, 0.5)) / 2;
  return loss;
}

bool Surfaces::aim_springs(const double *u, double width)
{
  // A spring between two edges could be aimed to and fro for ever.
  constexpr int most_aims = 6;
  // Over a shorter way than this, a round edge is as good as its tangent.
  const double least_way = 0.02 * body_.grid().spacing;
  const std::vector<Pose> now = poses_at(u);
  const std::vector<Position> places = places_of(now);
  std::atomic<bool> has_changed = false;
  for_each_node([&](const Tile &, Node &node) {
    for (Touch &touch : node.touches) {
      const Position way = motion(node.index, touch.other, now, 0);
      if (norm(way - touch.aimed_at) < least_way || touch.gap == HUGE_VAL ||
          touch.aims == most_aims)
        continue;
      touch.aimed_at = way;
      ++touch.aims;
      const Facings facings = facings_of(node, now, places, width);
      const Facing *const nearest = narrowest_along(facings, touch.spring.normal);
      // A plane has no round edges, and its gaps are too rough for the overlap of a closed spring.
      if (nearest != nullptr && nearest->gap.is_rough)
        continue;
      const bool pressed = touch.spring.tried(slow_motion(node, touch, now)).acts();
      if (nearest != nullptr)
        touch.spring.normal = nearest->gap.normal;
      const double gap = nearest != nullptr ? nearest->gap.width : width * body_.grid().spacing;
      touch.bias = gap - touch.gap - dot(touch.spring.normal, way);
      if (pressed || touch.spring.tried(slow_motion(node, touch, now)).acts())
        has_changed = true;
    }
  });
  return has_changed;
}

void Surfaces::adopt(const LeftSprings &left, TileSums &losses)
{
  const std::vector<Position> places = places_of(poses_);
  body_.points().for_each_tile([&](const Tile &tile) {
    const std::map<std::uint32_t, Spring> &springs = left[tile.index];
    double &loss = *losses.of(tile);
    for (const auto &[point, spring] : springs)
      loss += spring.energy();
    replace_touches(tiles_[tile.index], [&](const Node &node, std::vector<Touch> &touches) {
      const auto found = springs.find(node.point);
      const Facings facings =
          found != springs.end() ? facings_of(node, poses_, places, closed_width) : Facings();
      const Facing *const facing =
          facings.empty() ? nullptr : narrowest_along(facings, found->second.normal);
      int count = 0;
      if (facing != nullptr) {
        Spring spring = found->second;
        spring.friction = friction_on(facing->other);
        spring.rebuild(facing->gap.normal, stiffness_between(node.index, facing->other));
        if (!facing->gap.is_rough)
          spring.limit_overlap(-facing->gap.width);
        loss -= spring.energy();
        touches.push_back(
            {facing->other, spring, facing->gap.is_rough ? HUGE_VAL : facing->gap.width});
        ++count;
      }
      for (const Touch &touch : node.touches)
        if ((facing != nullptr && dot(touch.spring.normal, facing->gap.normal) > same_direction) ||
            ++count > body_.dim() + 1)
          loss += touch.spring.energy();
        else
          touches.push_back(touch);
    });
  });
}

double Surfaces::deepest_overlap() const
{
  double deepest = 0;
  for (const TileNodes &own : tiles_)
    for (const Touch &touch : own.touches)
      deepest = std::max(deepest, touch.spring.overlap);
  return body_.communicator().max(deepest) / body_.grid().spacing;
}

void Surfaces::pass_all_springs_on(const std::vector<Pose> &now, double width, TileSums &losses)
{
  const std::vector<Position> places = places_of(now);
  body_.points().for_each_tile([&](const Tile &tile) {
    replace_touches(tiles_[tile.index], [&](const Node &node, std::vector<Touch> &touches) {
      *losses.of(tile) += pass_springs_on(node, now, places, width, touches);
    });
  });
}

void Surfaces::step(const double *u, double way, TileSums &losses)
{
  // Open springs cost time, so a fast point may get its spring up to a twentieth of a cell too
  // deep.
  const double width = std::clamp(way - 0.05, 0.03, 0.6);
  std::vector<Pose> now = poses_at(u);
  pass_all_springs_on(now, width, losses);
  poses_ = std::move(now);
}

void Surfaces::commit(const double *u, TileSums &losses)
{
  std::vector<Pose> now = poses_at(u);
  for_each_node([&](const Tile &tile, Node &node) {
    for (Touch &touch : node.touches) {
      *losses.of(tile) += touch.spring.commit(slow_motion(node, touch, now));
      touch.bias = 0;
    }
  });
  poses_ = std::move(now);
}

void Surfaces::for_each_spring(const double *u, const Visitor &visit)
{
  const std::vector<Pose> now = u != nullptr ? poses_at(u) : poses_;
  for_each_node([&](const Tile &tile, Node &node) {
    for (Touch &touch : node.touches)
      visit(tile, node.point, touch.spring, slow_motion(node, touch, now));
  });
}

double Surfaces::find_forces(const double *u, bool is_trial, std::vector<double> &energies)
{
  const std::vector<Pose> now = is_trial ? poses_at(u) : std::vector<Pose>();
  std::vector<double> largest(tiles_.size() + 1);
  for (std::vector<Thrust> &thrusts : thrusts_)
    thrusts.clear();
  for_each_node([&](const Tile &tile, const Node &node) {
    for (const Touch &touch : node.touches) {
      const std::size_t other = touch.other;
      std::optional<Spring> tried;
      const Spring &spring = is_trial
                                 ? tried.emplace(touch.spring.tried(slow_motion(node, touch, now)))
                                 : touch.spring;
      energies[tile.index] += spring.energy();
      if (!spring.acts())
        continue;
      const Position force = spring.force();
      const Position arm =
          arm_between(posed(node.index, poses_), posed(other, poses_), body_.grid().spacing);
      thrusts_[tile.index].push_back(
          {node.index, other, force,
           forces_of_couple(poses_[other].edges, cross(force, arm), body_.grid())});
      largest[tile.index] = std::max(largest[tile.index], dot(force, force));
    }
  });
  return std::sqrt(*std::max_element(largest.begin(), largest.end()));
}

void Surfaces::push(ContactForces &forces)
{
  const auto slots_of = [&](std::size_t index) -> const Slots & {
    const Patch &patch = patches_[index];
    std::optional<Slots> &slots = slots_[index];
    return slots ? *slots
                 : slots.emplace(
                       Slots{forces.slot_of(patch.cell), forces.slots_of(patch.cell, patch.links)});
  };
  for (const std::vector<Thrust> &thrusts : thrusts_)
    for (const Thrust &thrust : thrusts) {
      const Slots &other = slots_of(thrust.other);
      forces.add(slots_of(thrust.own).own, other.own, thrust.force);
      if (patches_[thrust.other].links.bits != 0)
        forces.add_couple(other.links, patches_[thrust.other].links, thrust.couple_forces);
    }
}

void Surfaces::take_over()
{
  for_each_node([&](const Tile &, Node &node) {
    for (Touch &touch : node.touches) {
      Spring &spring = touch.spring;
      const double stiffness = stiffness_between(node.index, touch.other);
      if (spring.overlap > 0)
        spring.overlap *= spring.stiffness / stiffness;
      spring.stiffness = stiffness;
      spring.friction = friction_on(touch.other);
    }
  });
}

void Surfaces::clear()
{
  tiles_ = std::vector<TileNodes>(tiles_.size());
}
} // namespace perideal
