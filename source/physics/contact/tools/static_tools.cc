#include "physics/contact/tools/static_tools.h"

#include "base/text.h"
#include "physics/contact/springs/contact_set.h"

#include <atomic>

namespace perideal
{
namespace
{
struct ToolSpringRow
{
  using Number = double;

  double point;
  double tool;
  Spring spring;
  Position displacement;
};
} // namespace

StaticTools::StaticTools(const Body &body, const Constraints &constraints,
                         std::vector<Impactor> tools, bool is_stage)
    : RigidBodies(body, constraints, std::move(tools)),
      PenaltyContact(body.points(), 1, geometric_tolerance * body.grid().spacing),
      is_stage_(is_stage), pairs_(body.points().tiles().size()),
      committed_u_(body.fields().make(body.dim()))
{
  for (const Impactor &tool : impactors_)
    committed_.push_back({tool.center});
}

void StaticTools::move_to(double t)
{
  for (std::size_t i = 0; i < impactors_.size(); ++i)
    impactors_[i].center = centre_at(i, t);
}

void StaticTools::check_start(const Vector &u) const
{
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    Impactor at_start = impactors_[i];
    at_start.center = centre_at(i, 0);
    check_clear_of(at_start, u, is_stage_);
  }
}

StaticTools::Pair StaticTools::tried(const Pair &pair, std::size_t tool,
                                     const Position &displacement) const
{
  const Position rest = centre_of(body_.grid(), pair.cell) - impactors_[tool].center;
  // The shear keeps the committed normal, so that it is the gradient of an energy.
  Spring spring = pair.spring.tried(motion_of(pair, tool, displacement));
  spring.overlap = depth_in(impactors_[tool], rest, displacement);
  spring.pressure = spring.stiffness * std::max(0., spring.overlap);
  spring.normal = nearest_normal(impactors_[tool], rest + displacement);
  return {pair.cell, spring, displacement};
}

template <typename Self, typename Action>
void StaticTools::for_each_pair(Self &self, const Vector &u, const Action &action)
{
  const int dim = self.body_.dim();
  self.body_.points().for_each_tile([&](const Tile &tile) {
    for (auto &[key, pair] : self.pairs_[tile.index])
      action(tile, key.first, key.second, pair,
             self.tried(pair, key.second, on_tile(u, tile, dim).at(key.first, dim)));
  });
}

void StaticTools::add_forces(const Tile &tile, const double *u, double *f) const
{
  const WindowLayout &layout = body_.layout();
  for (const auto &[key, pair] : pairs_[tile.index]) {
    const std::ptrdiff_t shift = tile.shift_of(layout, pair.cell);
    const Position force = tried(pair, key.second, vector_at(layout, u + shift)).spring.force();
    for (int a = 0; a < body_.dim(); ++a)
      f[shift + a * layout.component] += force[a];
  }
}

double StaticTools::energy(const Tile &tile, const double *u) const
{
  const WindowLayout &layout = body_.layout();
  double sum = 0;
  for (const auto &[key, pair] : pairs_[tile.index])
    sum += tried(pair, key.second, vector_at(layout, u + tile.shift_of(layout, pair.cell)))
               .spring.energy();
  return sum;
}

bool StaticTools::add_springs(const Vector &u)
{
  const Grid &grid = body_.grid();
  std::atomic<bool> is_inside = false;
  body_.points().for_each_tile([&](const Tile &tile) {
    const auto displacement = on_tile(u, tile, grid.dimension);
    for (std::size_t i = 0; i < impactors_.size(); ++i)
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        const Impactor &tool = impactors_[i];
        const Position position =
            (centre_of(grid, cell) - tool.center) + displacement.at(point, grid.dimension);
        const double depth = depth_in(tool, position);
        if (depth < -grid.spacing / 2 || pairs_[tile.index].count({point, i}) > 0)
          return;
        const Position normal = nearest_normal(tool, position);
        if (!can_move_along(normal, held_[tile.place.first + point]))
          return;
        const int material = body_.materials().at(tile.place.first + point);
        const double stiffness = stiffness_share * body_.family().total() *
                                 body_.materials().stiffness(material, material);
        const Position before =
            on_tile(committed_u_, tile, grid.dimension).at(point, grid.dimension);
        const double overlap = depth_in(tool, centre_of(grid, cell) - committed_[i].centre, before);
        const Spring spring{normal, stiffness, tool.friction,
                            overlap < -geometric_tolerance * grid.spacing ? overlap : 0};
        pairs_[tile.index].emplace(std::pair(point, i), Pair{cell, spring, before});
        if (depth > 0)
          is_inside = true;
      });
  });
  return is_inside;
}

void StaticTools::find_candidates(const Vector &u)
{
  copy_owned(u, *committed_u_);
  add_springs(u);
}

void StaticTools::for_each_spring(const Vector *u, const Visitor &visit)
{
  for_each_pair(*this, *(u != nullptr ? u : committed_u_.get()),
                [&](const Tile &tile, std::uint32_t point, std::size_t, Pair &pair,
                    const Pair &trial) { visit(tile, point, pair.spring, trial.spring); });
}

double StaticTools::travel_ratio(const FieldRanges &travel) const
{
  // No point may get past the middle of a tool in one increment.
  double most = 0;
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    const Impactor &tool = impactors_[i];
    if (tool.shape == Impactor::Shape::plane)
      continue;
    const Position moved = tool.center - committed_[i].centre;
    const double thickness = tool.length > 0 ? std::min(tool.radius, tool.length / 2) : tool.radius;
    most = std::max(most, travel.farthest_from(moved) / (thickness / 2));
  }
  return most;
}

void StaticTools::commit(const Vector &u)
{
  const std::vector<Position> forces = outer_forces(u);
  // These are the number of points that each tool presses, and then the loss.
  TileSums sums(body_.points(), impactors_.size() + 1);
  for_each_pair(
      *this, u,
      [&](const Tile &tile, std::uint32_t, std::size_t tool, Pair &pair, const Pair &trial) {
        sums.of(tile)[tool] += trial.spring.pressure > 0 ? 1 : 0;
        sums.of(tile)[impactors_.size()] +=
            pair.spring.commit(motion_of(pair, tool, trial.displacement));
        pair = trial;
      });
  const std::vector<double> totals = sums.totals();
  lost_ += point_volume(body_.grid()) * totals.back();
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    Committed &committed = committed_[i];
    work_ += dot(committed.force + forces[i], impactors_[i].center - committed.centre) / 2;
    committed = {impactors_[i].center, forces[i],
                 std::max<std::int64_t>(committed.most_points, std::llround(totals[i]))};
  }
  for (Pairs &pairs : pairs_)
    for (auto next = pairs.begin(); next != pairs.end();)
      next = next->second.spring.overlap < -body_.grid().spacing ? pairs.erase(next) : ++next;
}

std::vector<std::string> StaticTools::outer_names() const
{
  std::vector<std::string> names;
  names.reserve(impactors_.size());
  for (const Impactor &tool : impactors_)
    names.push_back("Impactors/" + tool.name);
  return names;
}

std::vector<Position> StaticTools::outer_forces(const Vector &u) const
{
  TileSums forces(body_.points(), 3 * impactors_.size());
  for_each_pair(
      *this, u,
      [&](const Tile &tile, std::uint32_t, std::size_t tool, const Pair &, const Pair &trial) {
        for (int a = 0; a < 3; ++a)
          forces.of(tile)[3 * tool + a] += point_volume(body_.grid()) * trial.spring.force()[a];
      });
  std::vector<Position> totals = forces.vector_totals();
  // Across a mirror that halves a tool, its other half balances the force.
  for (const GridFace &mirror : body_.points().mirrors().faces())
    for (std::size_t i = 0; i < impactors_.size(); ++i)
      if (is_halved_by(mirror, given_[i], body_.grid()))
        totals[i][mirror.axis] = 0;
  return totals;
}

void StaticTools::add_state(StateTable &table)
{
  for (std::size_t i = 0; i < committed_.size(); ++i) {
    add_vector(table, concat("tool_", i, "_"), committed_[i].centre);
    add_vector(table, concat("tool_", i, "_f"), committed_[i].force);
    table.counts[concat("tool_", i, "_most_points")] = &committed_[i].most_points;
  }
  table.arrays["tools_settled_displacement"] = {committed_u_, body_.dim()};
  table.counts["tools_warnings"] = &warnings_;
  table.numbers.insert({{"tools_work", &work_}, {"tools_loss", &lost_}});
  table.add_list<ToolSpringRow>(
      "tool_spring",
      [this](const Tile &tile) {
        std::vector<ToolSpringRow> rows;
        for (const auto &[key, pair] : pairs_[tile.index])
          rows.push_back(
              {1. * key.first, static_cast<double>(key.second), pair.spring, pair.displacement});
        return rows;
      },
      [this](const Tile &tile, const std::vector<ToolSpringRow> &rows) {
        for (const ToolSpringRow &row : rows) {
          const Cell cell = stored_cell(tile, row.point);
          pairs_[tile.index][{tile.point_at(cell), stored_index(row.tool, impactors_.size())}] = {
              cell, row.spring, row.displacement};
        }
      });
}

void StaticTools::add_energy(Record &record) const
{
  record.external_work += work_;
  record.dissipated_energy += lost_;
}

void StaticTools::add_columns(Row &row, const RowState &) const
{
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    row.add(impactors_[i].name + "_f", committed_[i].force, body_.dim());
    row.add(impactors_[i].name + "_u", committed_[i].centre - given_[i].center, body_.dim());
  }
}

void StaticTools::conclude(Remarks &remarks) const
{
  const double spacing = body_.grid().spacing;
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    const Impactor &tool = impactors_[i];
    const std::int64_t points = committed_[i].most_points;
    const bool is_sphere = tool.shape == Impactor::Shape::sphere;
    if (points == 0)
      report_miss(tool, remarks);
    else if (is_sphere && points <= (body_.dim() == 2 ? 2 : 4))
      remarks.findings.push_back(concat("The impactor '", tool.name, "' has pressed no more than ",
                                        points,
                                        " points at once, and may have sunk between them by ",
                                        rounded(spacing * spacing / (8 * tool.radius), 2),
                                        ". If that matters, centre it between two rows of points, "
                                        "or use a finer grid or a flat tool."));
  }
}
} // namespace perideal
