#include "physics/contact/crack_faces.h"

#include <atomic>

namespace perideal
{
namespace
{
struct FaceRow
{
  using Number = double;

  double point;
  CrackFace::State state;
};
} // namespace

CrackFaces::CrackFaces(const Neighbourhoods &neighbourhoods, const Body &body, double friction)
    : neighbourhoods_(neighbourhoods), body_(body), friction_(friction),
      tiles_(body.points().tiles().size())
{
}

template <typename Action>
void CrackFaces::for_each_active(const Action &action)
{
  body_.points().for_each_tile([&](const Tile &tile) {
    for (auto &[point, face] : tiles_[tile.index].faces)
      if (face.is_active())
        action(tile, point, face);
  });
}

void CrackFaces::for_each_changed(const Tile &tile, const std::function<void(CrackFace &)> &action)
{
  TileFaces &own = tiles_[tile.index];
  std::vector<std::uint32_t> grown;
  if (const std::int64_t ends = body_.removed().n_damaged_ends(tile);
      std::exchange(own.n_damaged_ends, ends) != ends)
    body_.removed().for_each_damaged_cell(tile, [&](const Cell &cell, int count) {
      CrackFace::State fresh;
      fresh.spring.friction = friction_;
      const auto place = own.faces.try_emplace(tile.point_at(cell), body_, cell, fresh).first;
      if (std::exchange(place->second.damage.first, count) != count)
        grown.push_back(place->first);
    });
  std::sort(grown.begin(), grown.end());

  const SoftenedBonds::List &softened = body_.softened().of(tile);
  auto next = softened.begin();
  for (auto &[point, face] : own.faces) {
    std::uint64_t hash = 0;
    for (; next != softened.end() && next->point == point; ++next) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &next->share, sizeof(bits));
      hash += bits + 1;
    }
    if (std::exchange(face.damage.second, hash) != hash ||
        std::binary_search(grown.begin(), grown.end(), point))
      action(face);
  }
}

bool CrackFaces::follow_damage(const double *u, TileSums &losses)
{
  std::atomic<bool> has_changed = false;
  body_.points().for_each_tile([&](const Tile &tile) {
    for_each_changed(tile, [&](CrackFace &face) {
      has_changed = true;
      const double stiffness = face.read_bonds(neighbourhoods_.of(tile), tile);
      Position normal = face.state.spring.normal;
      if (stiffness > 0 && !(face.is_active() && dot(normal, face.lost_moment()) < 0))
        normal = -1. * unit(face.lost_moment());
      *losses.of(tile) += face.rebuild(u, normal, stiffness);
    });
  });
  return has_changed;
}

void CrackFaces::smooth_normals(const double *u, TileSums &losses)
{
  const int dim = body_.dim();
  std::vector<std::vector<Position>> normals(tiles_.size());
  for_each_active([&](const Tile &tile, std::uint32_t, const CrackFace &face) {
    normals[tile.index].push_back(-1. * face.lost_moment());
  });
  const auto for_each_normal = [&](const auto &action) {
    std::vector<std::size_t> next(tiles_.size());
    for_each_active([&](const Tile &tile, std::uint32_t point, CrackFace &face) {
      action(tile, point, face, normals[tile.index][next[tile.index]++]);
    });
  };

  const Field field = body_.fields().make(dim);
  for (int pass = 0; pass < 2; ++pass) {
    for_each_normal([&](const Tile &tile, std::uint32_t point, CrackFace &, Position &normal) {
      for (int a = 0; a < dim; ++a)
        on_tile(field, tile, dim)[a][point] = normal[a];
    });
    Fields::exchange(*field);
    for_each_normal([&](const Tile &, std::uint32_t, CrackFace &face, Position &normal) {
      normal = normal - face.mean_beyond(values(*field));
    });
  }
  for_each_normal([&](const Tile &tile, std::uint32_t, CrackFace &face, Position &normal) {
    const Spring &spring = face.state.spring;
    if (dot(normal, face.lost_moment()) < 0 && unit(normal) != spring.normal)
      *losses.of(tile) += face.rebuild(u, unit(normal), spring.stiffness);
  });
}

bool CrackFaces::retire(const double *u, TileSums &losses)
{
  // Up to here, each point still lies before the cell that it was bonded to.
  const double most_distortion = 0.35 * body_.grid().spacing;
  std::atomic<bool> has_retired = false;
  body_.points().for_each_tile([&](const Tile &tile) {
    for (auto &[point, face] : tiles_[tile.index].faces)
      if (!face.is_retired() && (face.is_active() ? face.distortion(u) > most_distortion
                                                  : !face.links().are_complete(body_.dim()) &&
                                                        face.has_lost_stiffness())) {
        *losses.of(tile) += face.retire();
        has_retired = true;
      }
  });
  return body_.communicator().any(has_retired);
}

void CrackFaces::step(const double *u, TileSums &losses)
{
  for_each_active([&](const Tile &tile, std::uint32_t, CrackFace &face) {
    const Position jump = face.jump(u);
    Spring &spring = face.state.spring;
    *losses.of(tile) += spring.step(face.state.jump - jump, spring.normal);
    face.arrive_at(jump);
  });
}

void CrackFaces::settle(const double *u, TileSums &losses)
{
  for_each_active([&](const Tile &tile, std::uint32_t, CrackFace &face) {
    const Position jump = face.jump(u);
    *losses.of(tile) += face.state.spring.settle(face.state.jump - jump);
    face.arrive_at(jump);
  });
}

void CrackFaces::for_each_spring(const double *u, const Visitor &visit)
{
  for_each_active([&](const Tile &tile, std::uint32_t point, CrackFace &face) {
    visit(tile, point, face.state.spring,
          u != nullptr ? face.state.jump - face.jump(u) : Position{});
  });
}

double CrackFaces::find_forces(const double *u, bool tries, std::vector<double> &energies)
{
  std::vector<double> largest(tiles_.size() + 1);
  for (TileFaces &own : tiles_)
    own.thrusts.clear();
  for_each_active([&](const Tile &tile, std::uint32_t, CrackFace &face) {
    const Position jump = tries ? face.jump(u) : face.state.jump;
    const Spring spring =
        tries ? face.state.spring.tried(face.state.jump - jump) : face.state.spring;
    if (spring.overlap > 0 || spring.acts())
      energies[tile.index] += spring.energy();
    if (spring.acts()) {
      tiles_[tile.index].thrusts.push_back(face.thrust(u, spring, jump));
      largest[tile.index] = std::max(largest[tile.index], norm(spring.force()));
    }
  });
  return *std::max_element(largest.begin(), largest.end());
}

void CrackFaces::push(Pushes &pushes)
{
  for (const TileFaces &own : tiles_)
    for (const CrackFace::Thrust &thrust : own.thrusts)
      thrust.face->push(thrust, pushes);
}

void CrackFaces::add_state(StateTable &table)
{
  table.add_list<FaceRow>(
      "crack_face",
      [this](const Tile &tile) {
        std::vector<FaceRow> rows;
        for (const auto &[point, face] : of(tile))
          rows.push_back({static_cast<double>(point), face.state});
        return rows;
      },
      [this](const Tile &tile, const std::vector<FaceRow> &rows) {
        for (const FaceRow &row : rows) {
          const Cell cell = stored_cell(tile, row.point);
          tiles_[tile.index].faces.try_emplace(tile.point_at(cell), body_, cell, row.state);
        }
      });
}

void CrackFaces::resume()
{
  body_.points().for_each_tile([&](const Tile &tile) {
    for_each_changed(tile,
                     [&](CrackFace &face) { face.read_bonds(neighbourhoods_.of(tile), tile); });
  });
}

void CrackFaces::clear()
{
  tiles_ = std::vector<TileFaces>(tiles_.size());
}
} // namespace perideal
