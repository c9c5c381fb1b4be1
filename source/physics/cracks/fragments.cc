#include "physics/cracks/fragments.h"

#include <numeric>

namespace perideal
{
Fragments::Fragments(const Body &body)
    : body_(body), pieces_(body), by_size_(pieces_.size()), numbers_(pieces_.size())
{
  const std::vector<double> points =
      pieces_.sum(1, [](const Tile &, const Cell &, std::uint32_t, double *count) { ++*count; });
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
                      fragments->emplace(body_);
                    }});
  fields.back().is_optional = true;
}
} // namespace perideal
