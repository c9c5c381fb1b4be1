#include "physics/impactors/static_tools.h"

#include "base/text.h"
#include "physics/contact/contact_set.h"
#include "physics/impactors/impactor.h"
#include "physics/impactors/impactor_shapes.h"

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
  Position position;
};
} // namespace

StaticTools::StaticTools(const Body &body, std::vector<Impactor> tools)
    : body_(body), given_(std::move(tools)), touches_(body.points().tiles().size())
{
  for (const Impactor &tool : given_) {
    tools_.push_back(placed(tool, 0));
    settled_.push_back({tools_.back().center});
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
    check_clear_of(placed(tool, 0), body_.points(), u);
}

StaticTools::Touch StaticTools::tried(const Touch &touch, std::size_t tool,
                                      const Position &displacement) const
{
  const Position position =
      (centre_of(body_.grid(), touch.cell) - tools_[tool].center) + displacement;
  // The shear keeps the settled normal, so that it is the gradient of an energy.
  Spring spring = touch.spring.tried(position - touch.position);
  spring.overlap = depth_in(tools_[tool], position);
  spring.pressure = spring.stiffness * std::max(0., spring.overlap);
  spring.normal = nearest_normal(tools_[tool], position);
  return {touch.cell, spring, position};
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
        const int material = body_.materials().at(tile.place.first + point);
        const double stiffness = stiffness_share * body_.family().total() *
                                 body_.materials().stiffness(material, material);
        // Its slip counts from where the tool was when it last settled.
        const Position before = position + (tool.center - settled_[i].centre);
        const Spring spring{nearest_normal(tool, position), stiffness, tool.friction};
        touches_[tile.index].emplace(std::pair(point, i), Touch{cell, spring, before});
        if (depth > 0)
          is_inside = true;
      });
  });
  return is_inside;
}

void StaticTools::survey(const Vector &u)
{
  add_touches(u);
}

void StaticTools::hold_fast()
{
  for (Touches &touches : touches_)
    for (auto &[key, touch] : touches)
      if (depth_in(tools_[key.second], touch.position) >=
          -geometric_tolerance * body_.grid().spacing)
        touch.spring.hold_fast();
}

bool StaticTools::catch_up(const Vector &u)
{
  std::atomic<bool> has_changed = add_touches(u);
  for_each_touch(*this, u,
                 [&](const Tile &, std::uint32_t, std::size_t, Touch &touch, const Touch &now) {
                   if (touch.spring.catch_up(now.spring.pressure))
                     has_changed = true;
                 });
  return body_.communicator().any(has_changed);
}

double StaticTools::stride(const FieldRanges &travel) const
{
  // No point may get past the middle of a tool in one increment.
  double most = 0;
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    const Impactor &tool = tools_[i];
    if (tool.shape == Impactor::Shape::plane)
      continue;
    const Position moved = tool.center - settled_[i].centre;
    Position farthest{};
    for (int a = 0; a < body_.dim(); ++a)
      farthest[a] = std::max(travel.highest[a] - moved[a], moved[a] - travel.lowest[a]);
    const double thickness = tool.length > 0 ? std::min(tool.radius, tool.length / 2) : tool.radius;
    most = std::max(most, norm(farthest) / (thickness / 2));
  }
  return most;
}

void StaticTools::settle(const Vector &u)
{
  const std::vector<Position> forces = outer_forces(u);
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    Settled &settled = settled_[i];
    work_ += dot(settled.force + forces[i], tools_[i].center - settled.centre) / 2;
    settled = {tools_[i].center, forces[i], forces[i] != Position{} ? 1 : settled.has_touched};
  }
  TileSums losses(body_.points(), 1);
  for_each_touch(*this, u,
                 [&](const Tile &tile, std::uint32_t, std::size_t, Touch &touch, const Touch &now) {
                   *losses.of(tile) += touch.spring.settle(now.position - touch.position);
                   touch = now;
                 });
  lost_ += point_volume(body_.grid()) * losses.totals()[0];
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
  return forces.vector_totals();
}

void StaticTools::add_state(StateTable &table)
{
  for (std::size_t i = 0; i < settled_.size(); ++i) {
    for (int a = 0; a < 3; ++a) {
      table.numbers[concat("tool_", i, "_", "xyz"[a])] = &settled_[i].centre[a];
      table.numbers[concat("tool_", i, "_f", "xyz"[a])] = &settled_[i].force[a];
    }
    table.counts[concat("tool_", i, "_has_touched")] = &settled_[i].has_touched;
  }
  table.numbers.insert({{"tools_work", &work_}, {"tools_loss", &lost_}});
  table.add_list<ToolTouchRow>(
      "tool_spring",
      [this](const Tile &tile) {
        std::vector<ToolTouchRow> rows;
        for (const auto &[key, touch] : touches_[tile.index])
          rows.push_back(
              {1. * key.first, static_cast<double>(key.second), touch.spring, touch.position});
        return rows;
      },
      [this](const Tile &tile, const std::vector<ToolTouchRow> &rows) {
        for (const ToolTouchRow &row : rows) {
          const Cell cell = stored_cell(tile, row.point);
          touches_[tile.index][{tile.point_at(cell), stored_index(row.tool, tools_.size())}] = {
              cell, row.spring, row.position};
        }
      });
}

void StaticTools::add_energy(Record &record) const
{
  record.external_work += work_;
  record.dissipated_energy += lost_;
}

void StaticTools::add_columns(Row &row, double) const
{
  for (std::size_t i = 0; i < tools_.size(); ++i) {
    row.add(tools_[i].name + "_f", settled_[i].force, body_.dim());
    row.add(tools_[i].name + "_u", settled_[i].centre - given_[i].center, body_.dim());
  }
}

void StaticTools::describe(Remarks &remarks) const
{
  for (const Impactor &tool : tools_)
    warn_of_shape(tool, body_.grid(), remarks);
}

void StaticTools::conclude(Remarks &remarks) const
{
  for (std::size_t i = 0; i < tools_.size(); ++i)
    if (settled_[i].has_touched == 0)
      report_miss(tools_[i], body_, remarks);
}
} // namespace perideal
