#include "physics/contact/tools/static_tools.h"

#include "base/text.h"
#include "physics/contact/springs/contact_set.h"
#include "physics/contact/tools/impactor.h"
#include "physics/contact/tools/impactor_shapes.h"

#include <atomic>

namespace perideal
{
namespace
{
struct ToolTouchRow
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
    : body_(body), is_stage_(is_stage), held_(constraints.held_components()),
      given_(std::move(tools)), touches_(body.points().tiles().size()),
      committed_u_(body.fields().make(body.dim()))
{
  for (const Impactor &tool : given_) {
    tools_.push_back(placed(tool, 0));
    committed_.push_back({tools_.back().center});
  }
}

void StaticTools::move_to(double t)
{
  for (std::size_t i = 0; i < tools_.size(); ++i)
    tools_[i].center = centre_at(given_[i], t);
}

void StaticTools::check_start(const Vector &u) const
{
  for (const Impactor &tool : given_)
    check_clear_of(placed(tool, 0), body_.points(), u, is_stage_);
}

StaticTools::Touch StaticTools::tried(const Touch &touch, std::size_t tool,
                                      const Position &displacement) const
{
  const Position rest = centre_of(body_.grid(), touch.cell) - tools_[tool].center;
  // The shear keeps the committed normal, so that it is the gradient of an energy.
  Spring spring = touch.spring.tried(motion_of(touch, tool, displacement));
  spring.overlap = depth_in(tools_[tool], rest, displacement);
  spring.pressure = spring.stiffness * std::max(0., spring.overlap);
  spring.normal = nearest_normal(tools_[tool], rest + displacement);
  return {touch.cell, spring, displacement};
}

template <typename Self, typename Action>
void StaticTools::for_each_touch(Self &self, const Vector &u, const Action &action)
{
  const int dim = self.body_.dim();
  self.body_.points().for_each_tile([&](const Tile &tile) {
    for (auto &[key, touch] : self.touches_[tile.index])
      action(tile, key.first, key.second, touch,
             self.tried(touch, key.second, on_tile(u, tile, dim).at(key.first, dim)));
  });
}

void StaticTools::add_forces(const Tile &tile, const double *u, double *f) const
{
  const WindowLayout &layout = body_.layout();
  for (const auto &[key, touch] : touches_[tile.index]) {
    const std::ptrdiff_t shift = tile.shift_of(layout, touch.cell);
    const Position force = tried(touch, key.second, vector_at(layout, u + shift)).spring.force();
    for (int a = 0; a < body_.dim(); ++a)
      f[shift + a * layout.component] += force[a];
  }
}

double StaticTools::energy(const Tile &tile, const double *u) const
{
  const WindowLayout &layout = body_.layout();
  double sum = 0;
  for (const auto &[key, touch] : touches_[tile.index])
    sum += tried(touch, key.second, vector_at(layout, u + tile.shift_of(layout, touch.cell)))
               .spring.energy();
  return sum;
}

bool StaticTools::add_touches(const Vector &u)
{
  const Grid &grid = body_.grid();
  std::atomic<bool> is_inside = false;
  body_.points().for_each_tile([&](const Tile &tile) {
    const auto displacement = on_tile(u, tile, grid.dimension);
    for (std::size_t i = 0; i < tools_.size(); ++i)
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        const Impactor &tool = tools_[i];
        const Position position =
            (centre_of(grid, cell) - tool.center) + displacement.at(point, grid.dimension);
        const double depth = depth_in(tool, position);
        if (depth < -grid.spacing / 2 || touches_[tile.index].count({point, i}) > 0)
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
        touches_[tile.index].emplace(std::pair(point, i), Touch{cell, spring, before});
        if (depth > 0)
          is_inside = true;
      });
  });
  return is_inside;
}

void StaticTools::find_candidates(const Vector &u)
{
  std::copy_n(values(u), body_.dim() * body_.points().n_owned_points(), values(*committed_u_));
  add_touches(u);
}

void StaticTools::stick(bool all)
{
  for (Touches &touches : touches_)
    for (auto &[key, touch] : touches)
      touch.spring.stick(all);
}

double StaticTools::work_error(const Vector &u)
{
  TileSums sums(body_.points(), 1);
  for_each_touch(*this, u,
                 [&](const Tile &tile, std::uint32_t, std::size_t, Touch &touch, const Touch &now) {
                   *sums.of(tile) += touch.spring.work_error(now.spring);
                 });
  return point_volume(body_.grid()) * sums.totals()[0];
}

bool StaticTools::update(const Vector &u, double relaxation)
{
  std::atomic<bool> has_changed = add_touches(u);
  for_each_touch(*this, u,
                 [&](const Tile &, std::uint32_t, std::size_t, Touch &touch, const Touch &now) {
                   if (touch.spring.update_limit(now.spring.pressure, relaxation))
                     has_changed = true;
                 });
  return body_.communicator().any(has_changed);
}

double StaticTools::travel_ratio(const FieldRanges &travel) const
{
  // No point may get past the middle of a tool in one increment.
  double most = 0;
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    const Impactor &tool = tools_[i];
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
  TileSums sums(body_.points(), tools_.size() + 1);
  for_each_touch(
      *this, u,
      [&](const Tile &tile, std::uint32_t, std::size_t tool, Touch &touch, const Touch &now) {
        sums.of(tile)[tool] += now.spring.pressure > 0 ? 1 : 0;
        sums.of(tile)[tools_.size()] +=
            touch.spring.commit(motion_of(touch, tool, now.displacement));
        touch = now;
      });
  const std::vector<double> totals = sums.totals();
  lost_ += point_volume(body_.grid()) * totals.back();
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    Committed &committed = committed_[i];
    work_ += dot(committed.force + forces[i], tools_[i].center - committed.centre) / 2;
    committed = {tools_[i].center, forces[i],
                 std::max<std::int64_t>(committed.most_points, std::llround(totals[i]))};
  }
  for (Touches &touches : touches_)
    for (auto next = touches.begin(); next != touches.end();)
      next = next->second.spring.overlap < -body_.grid().spacing ? touches.erase(next) : ++next;
}

void StaticTools::add_supports(const Vector &u, Supports &supports)
{
  for_each_touch(
      *this, u, [&](const Tile &tile, std::uint32_t point, std::size_t, Touch &, const Touch &now) {
        if (now.spring.overlap >= -geometric_tolerance * body_.grid().spacing)
          supports[tile.index].push_back(now.spring.as_support(point, 1));
      });
}

std::vector<std::string> StaticTools::outer_names() const
{
  std::vector<std::string> names;
  names.reserve(tools_.size());
  for (const Impactor &tool : tools_)
    names.push_back("Impactors/" + tool.name);
  return names;
}

std::vector<Position> StaticTools::outer_forces(const Vector &u) const
{
  TileSums forces(body_.points(), 3 * tools_.size());
  for_each_touch(
      *this, u,
      [&](const Tile &tile, std::uint32_t, std::size_t tool, const Touch &, const Touch &now) {
        for (int a = 0; a < 3; ++a)
          forces.of(tile)[3 * tool + a] += point_volume(body_.grid()) * now.spring.force()[a];
      });
  std::vector<Position> totals = forces.vector_totals();
  // Across a mirror that halves a tool, its other half balances the force.
  for (const GridFace &mirror : body_.points().mirrors().faces())
    for (std::size_t i = 0; i < tools_.size(); ++i)
      if (is_halved_by(mirror, given_[i], body_.grid()))
        totals[i][mirror.axis] = 0;
  return totals;
}

void StaticTools::add_state(StateTable &table)
{
  for (std::size_t i = 0; i < committed_.size(); ++i) {
    for (int a = 0; a < 3; ++a) {
      table.numbers[concat("tool_", i, "_", "xyz"[a])] = &committed_[i].centre[a];
      table.numbers[concat("tool_", i, "_f", "xyz"[a])] = &committed_[i].force[a];
    }
    table.counts[concat("tool_", i, "_most_points")] = &committed_[i].most_points;
  }
  table.arrays["tools_settled_displacement"] = {committed_u_, body_.dim()};
  table.counts["tools_warnings"] = &warnings_;
  table.numbers.insert({{"tools_work", &work_}, {"tools_loss", &lost_}});
  table.add_list<ToolTouchRow>(
      "tool_spring",
      [this](const Tile &tile) {
        std::vector<ToolTouchRow> rows;
        for (const auto &[key, touch] : touches_[tile.index])
          rows.push_back(
              {1. * key.first, static_cast<double>(key.second), touch.spring, touch.displacement});
        return rows;
      },
      [this](const Tile &tile, const std::vector<ToolTouchRow> &rows) {
        for (const ToolTouchRow &row : rows) {
          const Cell cell = stored_cell(tile, row.point);
          touches_[tile.index][{tile.point_at(cell), stored_index(row.tool, tools_.size())}] = {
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
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    row.add(tools_[i].name + "_f", committed_[i].force, body_.dim());
    row.add(tools_[i].name + "_u", committed_[i].centre - given_[i].center, body_.dim());
  }
}

void StaticTools::describe(Remarks &remarks) const
{
  for (const Impactor &tool : tools_)
    warn_of_shape(tool, body_.grid(), remarks);
}

void StaticTools::inspect(const Vector &u, double t, Remarks &remarks)
{
  for (const Impactor &tool : tools_)
    if (warnings_ == 0 && warn_of_intrusion(tool, body_.points(), u, t, remarks))
      ++warnings_;
}

void StaticTools::conclude(Remarks &remarks) const
{
  const double spacing = body_.grid().spacing;
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    const Impactor &tool = tools_[i];
    const std::int64_t points = committed_[i].most_points;
    const bool is_sphere = tool.shape == Impactor::Shape::sphere;
    if (points == 0 && warnings_ == 0)
      report_miss(tool, body_, remarks);
    else if (points > 0 && is_sphere && points <= (body_.dim() == 2 ? 2 : 4))
      remarks.findings.push_back(concat("The impactor '", tool.name, "' has pressed no more than ",
                                        points,
                                        " points at once, and may have sunk between them by ",
                                        rounded(spacing * spacing / (8 * tool.radius), 2),
                                        ". If that matters, centre it between two rows of points, "
                                        "or use a finer grid or a flat tool."));
  }
}
} // namespace perideal
