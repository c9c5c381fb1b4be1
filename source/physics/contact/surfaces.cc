#include "physics/contact/surfaces.h"

#include "base/require.h"

#include <atomic>

namespace perideal
{
Surfaces::Surfaces(const Neighbourhoods &neighbourhoods, const Body &body, double friction)
    : neighbourhoods_(neighbourhoods), body_(body), friction_(friction),
      nodes_(body.points().tiles().size()), drafts_(nodes_.size()), thrusts_(nodes_.size())
{
}

template <typename Action>
void Surfaces::for_each_node(const Action &action)
{
  if (n_own_ > 0)
    body_.points().for_each_tile([&](const Tile &tile) {
      for (Node &node : nodes_[tile.index])
        action(tile, node);
    });
}

void Surfaces::take(const std::vector<std::vector<NearPoint>> &near, const double *u,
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
    for (const Node &node : nodes_[tile.index])
      for (const Touch &touch : node.touches) {
        const std::size_t cell = cell_index(touch.other);
        const auto kept = drafts.find(node.point);
        if (kept != drafts.end() &&
            std::binary_search(kept->second.partners.begin(), kept->second.partners.end(), cell))
          kept->second.touches.emplace_back(cell, touch.spring);
        else
          *losses.of(tile) += touch.spring.energy();
      }
  });
  link();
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
  slots_.assign(patches_.size(), std::nullopt);

  const Box cells = cells_of(body_.grid());
  std::unordered_map<std::size_t, std::size_t> indices(patches_.size());
  for (std::size_t i = 0; i < patches_.size(); ++i)
    indices[cells.index(patches_[i].cell)] = i;
  const auto index_of = [&](std::size_t cell) {
    const auto found = indices.find(cell);
    require(found != indices.end(), "the partner of a node is a node");
    return found->second;
  };
  body_.points().for_each_tile([&](const Tile &tile) {
    nodes_[tile.index].clear();
    for (const auto &[point, draft] : std::exchange(drafts_[tile.index], {})) {
      const Patch &patch = draft.patch;
      Node node{point,
                {neighbourhoods_.of(tile), patch.cell, patch.links},
                index_of(cells.index(patch.cell))};
      node.partners.resize(draft.partners.size());
      std::transform(draft.partners.begin(), draft.partners.end(), node.partners.begin(), index_of);
      for (const auto &[cell, spring] : draft.touches)
        node.touches.push_back({index_of(cell), spring});
      nodes_[tile.index].push_back(std::move(node));
    }
  });
}

std::vector<Pose> Surfaces::poses_at(const double *u)
{
  std::vector<Pose> poses(n_own_);
  for_each_node([&](const Tile &, const Node &node) {
    poses[node.index - first_own_] = pose_of(patches_[node.index], node.linkage, body_.grid(), u);
  });
  return has_nodes() ? body_.communicator().concatenate(std::move(poses)) : poses;
}

Position Surfaces::motion(std::size_t own, std::size_t other, const std::vector<Pose> &now,
                          double share) const
{
  const Position apart = (now[own].displacement - poses_[own].displacement) -
                         (now[other].displacement - poses_[other].displacement);
  const Position arm =
      arm_between(posed(own, poses_), posed(other, poses_), body_.grid().spacing) + share * apart;
  const Edges changes = now[other].edges - poses_[other].edges;
  const Edges edges =
      poses_[other].edges + Edges{share * changes[0], share * changes[1], share * changes[2]};
  return apart - cross(spin_of(edges, changes, body_.dim()), arm);
}

Facings Surfaces::facings_of(const Node &node, const std::vector<Pose> &poses, double width) const
{
  const double spacing = body_.grid().spacing;
  const double reach = (PairSearch::reach - PairSearch::margin + width) * spacing;
  const Posed own = posed(node.index, poses);
  Facings facings;
  for (const std::size_t other : node.partners)
    if (const Position arm = arm_between(own, posed(other, poses), spacing);
        dot(arm, arm) < reach * reach)
      if (const std::optional<Gap> gap = gap_between(own, posed(other, poses), spacing);
          gap && gap->width < width * spacing)
        facings.push_back({other, *gap});
  return facings;
}

double Surfaces::renew(Node &node, const std::vector<Pose> &now, double width) const
{
  const Facings facings = facings_of(node, now, width);
  if (facings.empty() && node.touches.empty())
    return 0;
  boost::container::small_vector<Touch, 4> old(node.touches.begin(), node.touches.end());
  node.touches.clear();
  double loss = 0;
  for_each_narrowest(facings, body_.dim() + 1, [&](const Facing &facing) {
    const Gap &gap = facing.gap;
    const auto likeness = [&](const Touch &touch) { return dot(touch.spring.normal, gap.normal); };
    const auto heir = std::max_element(old.begin(), old.end(), [&](const Touch &a, const Touch &b) {
      return likeness(a) < likeness(b);
    });
    const bool inherits = heir != old.end() && likeness(*heir) > same_direction;
    const bool stays = inherits && is_as_near(facings, heir->other, gap, body_.grid().spacing);
    const std::size_t other = stays ? heir->other : facing.other;
    const double stiffness = std::min(patches_[node.index].stiffness, patches_[other].stiffness);
    Spring spring = inherits ? heir->spring : Spring{gap.normal, stiffness};
    // Only a patch with a frame can take the couple that friction makes.
    spring.friction = patches_[other].links.bits != 0 ? friction_ : 0;
    if (inherits) {
      old.erase(heir);
      loss += spring.step(motion(node.index, other, now, 0.5), gap.normal);
      if (stiffness != spring.stiffness)
        loss += spring.rebuild(gap.normal, stiffness);
    }
    spring.follow_gap(gap.width);
    node.touches.push_back({other, spring});
  });
  for (const Touch &touch : old)
    loss += touch.spring.energy() -
            dot(touch.spring.force(), motion(node.index, touch.other, now, 0.5)) / 2;
  return loss;
}

bool Surfaces::aim(const double *u, double width)
{
  // Over a shorter way than this, a round edge is as good as its tangent.
  const double least_way = 0.02 * body_.grid().spacing;
  const std::vector<Pose> now = poses_at(u);
  std::atomic<bool> has_changed = false;
  for_each_node([&](const Tile &, Node &node) {
    for (auto &[other, spring, aimed_at] : node.touches) {
      const Position way = motion(node.index, other, now, 0);
      if (spring.overlap > 0 || norm(way - aimed_at) < least_way)
        continue;
      aimed_at = way;
      const bool pressed = spring.tried(way).acts();
      const Facings facings = facings_of(node, now, width);
      const Facing *const nearest = narrowest_along(facings, spring.normal);
      if (nearest != nullptr)
        spring.normal = nearest->gap.normal;
      const double gap = nearest != nullptr ? nearest->gap.width : width * body_.grid().spacing;
      spring.follow_gap(gap - dot(spring.normal, way));
      if (pressed || spring.tried(way).acts())
        has_changed = true;
    }
  });
  return has_changed;
}

void Surfaces::face_nearest(double width, TileSums &losses)
{
  for_each_node(
      [&](const Tile &tile, Node &node) { *losses.of(tile) += renew(node, poses_, width); });
}

void Surfaces::step(const double *u, TileSums &losses)
{
  // No point crosses a gap of this many cells in one stable time step.
  constexpr double width = 0.25;
  std::vector<Pose> now = poses_at(u);
  for_each_node([&](const Tile &tile, Node &node) { *losses.of(tile) += renew(node, now, width); });
  poses_ = std::move(now);
}

void Surfaces::settle(const double *u, TileSums &losses)
{
  std::vector<Pose> now = poses_at(u);
  for_each_node([&](const Tile &tile, Node &node) {
    for (auto &[other, spring, aimed_at] : node.touches)
      *losses.of(tile) += spring.settle(motion(node.index, other, now, 0));
  });
  poses_ = std::move(now);
}

void Surfaces::for_each_spring(const double *u, const Visitor &visit)
{
  const std::vector<Pose> now = u != nullptr ? poses_at(u) : poses_;
  for_each_node([&](const Tile &tile, Node &node) {
    for (auto &[other, spring, aimed_at] : node.touches)
      visit(tile, node.point, spring, motion(node.index, other, now, 0));
  });
}

double Surfaces::find_forces(const double *u, bool tries, std::vector<double> &energies)
{
  const std::vector<Pose> now = tries ? poses_at(u) : std::vector<Pose>();
  std::vector<double> largest(nodes_.size() + 1);
  for (std::vector<Thrust> &thrusts : thrusts_)
    thrusts.clear();
  for_each_node([&](const Tile &tile, const Node &node) {
    for (const auto &[other, settled, aimed_at] : node.touches) {
      const Spring spring = tries ? settled.tried(motion(node.index, other, now, 0)) : settled;
      energies[tile.index] += spring.energy();
      if (!spring.acts())
        continue;
      const Position force = spring.force();
      const Position arm =
          arm_between(posed(node.index, poses_), posed(other, poses_), body_.grid().spacing);
      thrusts_[tile.index].push_back(
          {node.index, other, force,
           pulls_for(poses_[other].edges, cross(force, arm), body_.dim())});
      largest[tile.index] = std::max(largest[tile.index], norm(force));
    }
  });
  return *std::max_element(largest.begin(), largest.end());
}

void Surfaces::push(Pushes &pushes)
{
  const auto slots_of = [&](std::size_t index) -> const Slots & {
    const Patch &patch = patches_[index];
    std::optional<Slots> &slots = slots_[index];
    return slots ? *slots
                 : slots.emplace(
                       Slots{pushes.slot_of(patch.cell), pushes.slots_of(patch.cell, patch.links)});
  };
  for (const std::vector<Thrust> &thrusts : thrusts_)
    for (const Thrust &thrust : thrusts) {
      const Slots &other = slots_of(thrust.other);
      pushes.add(slots_of(thrust.own).own, other.own, thrust.force);
      pushes.add_pulls(other.links, patches_[thrust.other].links, thrust.pulls);
    }
}

void Surfaces::resume()
{
  link();
}

void Surfaces::clear()
{
  for (std::vector<Node> &nodes : nodes_)
    nodes.clear();
}
} // namespace perideal
