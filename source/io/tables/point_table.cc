#include "io/tables/point_table.h"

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
  // Threads turn blocks of rows into text, a few blocks at a time.
  constexpr std::uint32_t rows_in_block = 512;
  constexpr std::uint32_t blocks_at_a_time = 16;
  const std::vector<double> all = values_on(tile, fields);
  std::vector<Cell> cells;
  tile.for_each_point([&](const Cell &cell, std::uint32_t) { cells.push_back(cell); });
  for (std::size_t first = 0; first < tile.size(); first += blocks_at_a_time * rows_in_block) {
    std::vector<std::string> texts(blocks_at_a_time);
    parallel_for(texts.size(), [&](std::size_t block) {
      const std::size_t begin = first + block * rows_in_block;
      for (std::size_t point = begin; point < std::min(begin + rows_in_block, cells.size());
           ++point) {
        for (int a = 0; a < grid.dimension; ++a)
          append_number(texts[block], centre_of(grid, cells[point])[a]);
        for (std::size_t i = point; i < all.size(); i += tile.size())
          append_number(texts[block], all[i]);
        texts[block].back() = '\n';
      }
    });
    for (const std::string &text : texts)
      file.append(text);
  }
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
