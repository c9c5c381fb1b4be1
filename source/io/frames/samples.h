#pragma once

#include "grid/named_field.h"
#include "model/body.h"

namespace perideal
{
/// How the values of one point lie in a row of floats. The first says which faces of the point's
/// cell are open, and the fields follow.
struct RowFormat
{
  struct Entry
  {
    std::string name;
    NamedField::Kind kind;
    /// For each column of a field file, its place in the row, or −1 for zeros.
    std::vector<int> places;
    bool is_event_time;
  };

  /// Rows are padded to a multiple of this length, which fills a SIMD register.
  static constexpr int group = 4;

  explicit RowFormat(const std::vector<NamedField> &named_fields);

  /// The bit `a` is set if a crack or a gap lies between a point and the next along axis `a`.
  static int open_faces(const float *row) { return static_cast<int>(row[0]) & 7; }

  /// Whether a point lies at a face of the grid that is a mirror, with no crack between it and its
  /// image.
  static bool is_joined_to(const GridFace &face, const float *row)
  {
    return (static_cast<int>(row[0]) & joined_bit(face)) != 0;
  }
  static int joined_bit(const GridFace &face) { return (face.sign < 0 ? 8 : 64) << face.axis; }

  std::vector<Entry> fields;
  int width = 1;
};

/// A copy of the fields on the points of one tile, which stays valid while the solver goes on.
class Sample
{
public:
  /// Takes all points of an owned tile.
  Sample(const Body &body, const Tile &tile, const std::vector<NamedField> &fields, int width);
  /// Makes rows of zeros for the skin of a known tile: the points beside other tiles.
  Sample(const Grid &grid, const Tile &tile, int width);
  /// Copies the skin of a sample of all points.
  Sample(const Grid &grid, const Sample &whole);

  const Tile &tile() const { return tile_; }
  int width() const { return width_; }
  std::size_t bytes() const { return sizeof(float) * rows_.size(); }

  /// The row of a point that the sample has. The rows of consecutive points follow each other.
  const float *row(std::uint32_t point) const;

  /// Calls `action(point, row)` for the points of a skin.
  template <typename Action>
  void for_each_skin_point(const Action &action)
  {
    for (std::size_t i = 0; i < skin_.size(); ++i)
      action(skin_[i], &rows_[i * width_]);
  }

private:
  void mark_joined_to(const GridFace &mirror, const Body &body);

  const Tile &tile_;
  int width_;
  /// The points of a skin in rising order. It is empty if the sample has all points.
  std::vector<std::uint32_t> skin_;
  std::vector<float> rows_;
};
} // namespace perideal
