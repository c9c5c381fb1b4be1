#include "physics/cracks/fragments.h"

#include "base/disjoint_sets.h"
#include "model/mandel.h"

namespace perideal
{
namespace
{
/// The bonds between two pieces, but for those that typed cracks have cut.
struct Seam
{
  std::array<std::size_t, 2> pieces;
  /// The tile whose sums these are, by its index in the grid.
  std::size_t tile;
  /// Σ k n⊗n, and the same with each bond weighted by the share of its strength that it has left.
  Mandel whole;
  Mandel left;

  /// Whether the bonds that are left resist every motion that they once did. One that lies in the
  /// crack does not keep that from opening.
  bool holds(int dim) const
  {
    constexpr double least_share = 0.02;
    Mandel lack{};
    add_multiple(lack, least_share, whole);
    add_multiple(lack, -1, left);
    return largest_eigenvalue(lack, dim) < 1e-6 * contract(whole, identity_tensor(dim));
  }
  double share_left() const
  {
    return contract(left, identity_tensor(3)) / contract(whole, identity_tensor(3));
  }
};

double strength_left(const Body &body, const Tile &tile, const Neighbour &neighbour)
{
  if (neighbour.share == 0 || neighbour.share == 1)
    return neighbour.share;
  auto softened = body.softened().first_of(tile, neighbour.p - tile.place.first);
  while (softened->bond != neighbour.index)
    ++softened;
  return softened->strength_left(softened->trial);
}

/// The parts of the seams in the tiles of all ranks, in the order of the tiles.
std::vector<Seam> seams_between(const Body &body, const Pieces &pieces)
{
  std::vector<std::map<std::array<std::size_t, 2>, Seam>> of_tiles(body.points().tiles().size());
  pieces.for_each_bond_between(
      body, body.family().bonds().size(),
      [&](const Tile &tile, const Neighbour &neighbour, std::size_t near, std::size_t far) {
        if (neighbour.is_precut)
          return;
        Seam &seam = of_tiles[tile.index][{near, far}];
        seam.pieces = {near, far};
        seam.tile = tile.grid_index;
        const Bond &bond = neighbour.bond;
        const Mandel direction = dyad(1 / bond.length * bond.xi);
        add_multiple(seam.whole, bond.stiffness, direction);
        add_multiple(seam.left, bond.stiffness * strength_left(body, tile, neighbour), direction);
      });
  std::vector<Seam> seams;
  for (const auto &of_tile : of_tiles)
    for (const auto &[ends, seam] : of_tile)
      seams.push_back(seam);
  seams = body.communicator().concatenate(std::move(seams));
  std::stable_sort(seams.begin(), seams.end(),
                   [](const Seam &a, const Seam &b) { return a.tile < b.tile; });
  return seams;
}

/// Adds up the seams between the same two sets of pieces, and drops those within one.
std::vector<Seam> seams_between(DisjointSets &sets, std::vector<Seam> parts)
{
  for (Seam &part : parts) {
    const std::size_t a = sets.find(part.pieces[0]);
    const std::size_t b = sets.find(part.pieces[1]);
    part.pieces = {std::min(a, b), std::max(a, b)};
  }
  std::stable_sort(parts.begin(), parts.end(),
                   [](const Seam &a, const Seam &b) { return a.pieces < b.pieces; });
  std::vector<Seam> seams;
  for (const Seam &part : parts)
    if (!seams.empty() && seams.back().pieces == part.pieces) {
      add_multiple(seams.back().whole, 1, part.whole);
      add_multiple(seams.back().left, 1, part.left);
    } else if (part.pieces[0] != part.pieces[1])
      seams.push_back(part);
  return seams;
}

std::vector<double> sizes_of(const Pieces &pieces)
{
  return pieces.sum_runs(1, [](const Tile &, const Cell &, std::uint32_t, int length,
                               double *count) { *count += length; });
}

/// The pieces that the cracks enclose, joined where their seams hold. In each round a piece joins
/// only the larger one that holds it best, so that a splinter in a crack does not bridge it.
Pieces held_pieces(const CrackSurface &surface)
{
  const Body &body = surface.body();
  surface.update();
  Pieces pieces(
      body, [&](const Cell &cell, const Cell &step) { return surface.passes_between(cell, step); });
  std::vector<double> sizes = sizes_of(pieces);
  std::vector<Seam> seams = seams_between(body, pieces);
  DisjointSets sets(pieces.size());
  for (bool has_joined = true; has_joined;) {
    seams = seams_between(sets, std::move(seams));
    std::map<std::size_t, const Seam *> best;
    for (const Seam &seam : seams)
      if (const auto [a, b] = seam.pieces; seam.holds(body.dim()))
        if (const Seam *&chosen = best[sizes[a] < sizes[b] ? a : b];
            chosen == nullptr || seam.share_left() > chosen->share_left())
          chosen = &seam;
    for (const auto &[piece, seam] : best) {
      const std::size_t a = sets.find(seam->pieces[0]);
      const std::size_t b = sets.find(seam->pieces[1]);
      sets.join(a, b);
      sizes[sets.find(a)] = sizes[a] + sizes[b];
    }
    has_joined = !best.empty();
  }
  pieces.renumber(sets.numbers());
  return pieces;
}
} // namespace

Fragments::Fragments(const CrackSurface &surface)
    : body_(surface.body()), pieces_(held_pieces(surface)), by_size_(pieces_.size()),
      numbers_(pieces_.size())
{
  const std::vector<double> points = sizes_of(pieces_);
  std::iota(by_size_.begin(), by_size_.end(), 0);
  std::stable_sort(by_size_.begin(), by_size_.end(),
                   [&](std::size_t a, std::size_t b) { return points[a] > points[b]; });
  for (std::size_t number = 0; number < by_size_.size(); ++number)
    numbers_[by_size_[number]] = number;
}

void Fragments::for_each_row(const Field &displacement, const Field &velocity,
                             const std::function<void(const Row &)> &action) const
{
  // These are the places of a fragment's sums. Each vector takes three.
  constexpr int count = 0;
  constexpr int density = 1;
  constexpr int position = 2;
  constexpr int shift = 5;
  constexpr int momentum = 8;
  constexpr int n_sums = 11;
  const int dim = body_.dim();
  const Materials &materials = body_.materials();
  const std::vector<double> all = pieces_.sum(
      n_sums, [&](const Tile &tile, const Cell &cell, std::uint32_t point, double *sums) {
        const double own_density =
            materials.given(materials.at(tile.place.first + point)).density.value_or(0);
        sums[count] += 1;
        sums[density] += own_density;
        for (int a = 0; a < dim; ++a) {
          sums[position + a] += centre_of(body_.grid(), cell)[a];
          sums[shift + a] += on_tile(displacement, tile, dim)[a][point];
          sums[momentum + a] += velocity ? own_density * on_tile(velocity, tile, dim)[a][point] : 0;
        }
      });

  const double volume = point_volume(body_.grid());
  for (std::size_t number = 0; number < size(); ++number) {
    const double *const sums = &all[n_sums * by_size_[number]];
    const auto mean = [&](int vector, int weight) {
      return Position{sums[vector] / sums[weight], sums[vector + 1] / sums[weight],
                      sums[vector + 2] / sums[weight]};
    };
    Row row{{{"fragment", number}, {"points", sums[count]}, {"volume", volume * sums[count]}}};
    row.add("", mean(position, count), dim);
    if (velocity) {
      row.add("mass", volume * sums[density]);
      row.add("v", mean(momentum, density), dim);
    }
    row.add("u", mean(shift, count), dim);
    action(row);
  }
}

void FragmentField::add_fields(std::vector<NamedField> &fields, const Vector &) const
{
  const auto fragments = std::make_shared<std::optional<Fragments>>();
  const auto fill = [fragments](const Tile &tile, double *out) {
    for (std::uint32_t point = 0; point < tile.size(); ++point)
      out[point] = static_cast<double>((*fragments)->of(tile, point));
  };
  fields.push_back({"fragment", {"fragment"}, NamedField::Kind::scalar, fill, [this, fragments] {
                      fragments->emplace(surface_);
                    }});
  fields.back().is_optional = true;
}
} // namespace perideal
