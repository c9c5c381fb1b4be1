#include "base/text.h"
#include "geometry/readers.h"
#include "grid/grid.h"

#include <perideal/base/errors.h>

#include <charconv>

namespace perideal
{
namespace
{
/// The text that follows a key in the header, which is a Python dictionary, from `open` to `close`.
std::string npy_value(const std::string &header, const std::string &key, const char *open,
                      const char *close)
{
  const std::size_t at = header.find(key);
  const std::size_t begin =
      at == std::string::npos ? at : header.find_first_of(open, at + key.size() + 1);
  const std::size_t end =
      begin == std::string::npos ? begin : header.find_first_of(close, begin + 1);
  if (end == std::string::npos)
    throw std::runtime_error("its header lacks '" + key + "'");
  return trimmed(header.substr(begin + 1, end - begin - 1));
}

/// An array of labels whose first index runs along x. It fills the box of the grid.
class Voxels : public GeometrySource
{
public:
  Voxels(std::string bytes, int dim) : bytes_(std::move(bytes))
  {
    const std::string header = read_header();
    read_type(npy_value(header, "descr", "'\"[", "'\"]"));
    read_shape(npy_value(header, "shape", "(", ")"), dim);
    const bool x_runs_fastest = npy_value(header, "fortran_order", ":", ",}") == "True";

    const double needed = static_cast<double>(item_size_) * shape_[0] * shape_[1] * shape_[2];
    if (const auto present = static_cast<double>(bytes_.size() - first_); needed != present)
      throw std::runtime_error(concat(needed > present ? "it is truncated" : "it is too long",
                                      ": its header announces ", exact(needed),
                                      " bytes of voxels, and it has ", exact(present)));
    std::size_t stride = item_size_;
    for (int i = 0; i < 3; ++i) {
      const int a = x_runs_fastest ? i : 2 - i;
      strides_[a] = stride;
      stride *= shape_[a];
    }
  }

  std::array<Position, 2> corners(double spacing) const override
  {
    return {Position{}, spacing * shape_};
  }

  void paint(const Grid &grid, const Painter &painter) const override
  {
    const double cells_per_voxel = 1. * span_of(grid.points) / span_of(shape_);
    std::array<std::vector<std::size_t>, 3> offsets;
    for (int a = 0; a < 3; ++a) {
      if (a < grid.dimension && std::abs(grid.points[a] - cells_per_voxel * shape_[a]) > 1.5)
        throw InputError("Geometry/File",
                         concat("its voxels, ", as_text(1. * shape_, grid.dimension),
                                " along the axes, do not have the proportions of the grid. Leave "
                                "the grid's corners out, and give the Spacing of the voxels."));
      for (std::size_t i = 0; i < static_cast<std::size_t>(grid.points[a]); ++i)
        offsets[a].push_back((2 * i + 1) * shape_[a] / (2 * grid.points[a]) * strides_[a]);
    }
    for_each_cell(cells_of(grid), [&](const Cell &cell) {
      if (const std::int64_t label =
              item_at(offsets[0][cell[0]] + offsets[1][cell[1]] + offsets[2][cell[2]]);
          label != 0)
        painter(cell, 1, label);
    });
  }

private:
  std::uint64_t unsigned_at(std::size_t place, std::size_t size, bool big_endian) const
  {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i)
      value =
          value << 8 | static_cast<unsigned char>(bytes_[place + (big_endian ? i : size - 1 - i)]);
    return value;
  }

  std::int64_t item_at(std::size_t offset) const
  {
    const std::uint64_t sign = is_signed_ ? std::uint64_t{1} << (8 * item_size_ - 1) : 0;
    return static_cast<std::int64_t>(
        (unsigned_at(first_ + offset, item_size_, big_endian_) ^ sign) - sign);
  }

  std::string read_header()
  {
    if (bytes_.compare(0, 6, "\x93NUMPY") != 0)
      throw std::runtime_error("it is no .npy file. Write one with numpy.save()");
    const std::size_t start = bytes_.size() > 6 && bytes_[6] == 1 ? 10 : 12;
    first_ = bytes_.size() < start ? start : start + unsigned_at(8, start - 8, false);
    if (first_ > bytes_.size())
      throw std::runtime_error("it is truncated: it ends within its header");
    return bytes_.substr(start, first_ - start);
  }

  void read_type(const std::string &type)
  {
    const auto among = [&](std::size_t i, std::string_view choices) {
      return choices.find(type[i]) != std::string_view::npos;
    };
    if (type.size() != 3 || !among(0, "<>|=") || !among(1, "biu") || !among(2, "1248"))
      throw std::runtime_error(
          "its type is '" + type.substr(0, 20) +
          "', and labels must be integers or booleans. Convert it with astype()");
    big_endian_ = type[0] == '>';
    is_signed_ = type[1] == 'i';
    item_size_ = type[2] - '0';
  }

  void read_shape(const std::string &text, int dim)
  {
    std::vector<std::string> sides = split(text, ',');
    if (!sides.empty() && sides.back().empty())
      sides.pop_back();
    if (static_cast<int>(sides.size()) != dim)
      throw std::runtime_error(
          concat("its array has ", sides.size(), " axes, and the deck's Dimension is ", dim));
    for (int a = 0; a < dim; ++a)
      if (std::from_chars(sides[a].data(), sides[a].data() + sides[a].size(), shape_[a]).ec !=
              std::errc() ||
          shape_[a] < 1)
        throw std::runtime_error("its shape (" + text.substr(0, 80) + ") is empty or too large");
  }

  std::string bytes_;
  /// The offset of the first voxel in the file. Like the strides, it counts bytes.
  std::size_t first_ = 0;
  std::size_t item_size_ = 1;
  bool big_endian_ = false;
  bool is_signed_ = false;
  Cell shape_{1, 1, 1};
  std::array<std::size_t, 3> strides_{};
};
} // namespace

std::shared_ptr<const GeometrySource> read_npy(std::string bytes, int dim)
{
  return std::make_shared<Voxels>(std::move(bytes), dim);
}
} // namespace perideal
