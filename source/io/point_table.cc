#include "io/point_table.h"

#include <charconv>

namespace perideal
{
namespace
{
void append_number(std::string &text, double value)
{
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                           std::chars_format::general, 17)
                                 .ptr);
  text += ',';
}

void append_rows(OutputFile &file, const Grid &grid, const Tile &tile,
                 const std::vector<NamedField> &fields)
{
  constexpr std::size_t buffer_size = 1 << 20;
  std::string text;
  tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
    for (int a = 0; a < grid.dimension; ++a)
      append_number(text, centre_of(grid, cell)[a]);
    for (const NamedField &named : fields)
      for (int c = 0; c < named.components(); ++c)
        append_number(text, named.value(tile, c, point));
    text.back() = '\n';
    if (text.size() > buffer_size)
      file.append(std::exchange(text, ""));
  });
  file.append(text);
}
} // namespace

void write_point_table(const Path &path, const PointSet &points,
                       const std::vector<NamedField> &fields)
{
  std::string header = points.dim() == 2 ? "x,y" : "x,y,z";
  for (const NamedField &named : fields)
    for (const std::string &column : named.columns)
      header += "," + column;
  const Communicator &communicator = points.communicator();
  for (int turn = 0; turn < communicator.size(); ++turn)
    communicator.together([&] {
      if (turn != communicator.rank())
        return;
      OutputFile file(draft_of(path),
                      turn == 0 ? OutputFile::Mode::replace : OutputFile::Mode::keep);
      if (turn == 0)
        file.append(header + "\n");
      for (const Tile &tile : points.tiles())
        append_rows(file, points.grid(), tile, fields);
      file.close();
    });
  communicator.on_root([&] { publish_draft(path); });
}
} // namespace perideal
