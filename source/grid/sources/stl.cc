#include "base/text.h"
#include "grid/sources/readers.h"
#include "grid/sources/shells.h"

#include <charconv>
#include <cstring>

namespace perideal
{
namespace
{
constexpr std::size_t stl_header_size = 84;
constexpr std::size_t stl_facet_size = 50;

std::size_t announced_triangles(std::string_view bytes)
{
  std::uint32_t count = 0;
  std::memcpy(&count, &bytes[stl_header_size - sizeof count], sizeof count);
  return count;
}

std::vector<Position> binary_corners(std::string_view bytes)
{
  if (bytes.size() < stl_header_size)
    throw std::runtime_error("it is truncated: it is shorter than the header of a binary STL file");
  const std::size_t count = announced_triangles(bytes);
  if (const std::size_t size = stl_header_size + count * stl_facet_size; size != bytes.size())
    throw std::runtime_error(concat(size > bytes.size() ? "it is truncated" : "it is too long",
                                    ", or no STL file: its header announces ", count,
                                    " triangles, which take ", size, " bytes, and it has ",
                                    bytes.size()));

  std::vector<Position> corners;
  corners.reserve(3 * count);
  for (std::size_t i = 0; i < count; ++i) {
    std::array<std::array<float, 3>, 4> facet{}; // the normal comes first
    std::memcpy(&facet, &bytes[stl_header_size + i * stl_facet_size], sizeof facet);
    for (int k = 1; k < 4; ++k)
      corners.push_back({facet[k][0], facet[k][1], facet[k][2]});
  }
  return corners;
}

/// The words of an ASCII STL file.
class StlWords
{
public:
  explicit StlWords(std::string_view text) : text_(text) {}

  /// Empty at the end.
  std::string_view next()
  {
    while (end_ < text_.size() && !is_printed(text_[end_]))
      ++end_;
    const std::size_t begin = end_;
    while (end_ < text_.size() && is_printed(text_[end_]))
      ++end_;
    return text_.substr(begin, end_ - begin);
  }

  static bool is(std::string_view word, std::string_view keyword)
  {
    return std::equal(word.begin(), word.end(), keyword.begin(), keyword.end(),
                      [](char a, char b) { return (a | ' ') == b; });
  }

  void expect(std::string_view keyword)
  {
    if (const std::string_view word = next(); !is(word, keyword))
      fail(word, concat("'", keyword, "'"));
  }

  double number()
  {
    const std::string_view word = next();
    const char *const end = word.data() + word.size();
    double value = 0;
    if (const auto read =
            std::from_chars(word.data() + (word.substr(0, 1) == "+" ? 1 : 0), end, value);
        read.ptr != end || read.ec != std::errc())
      fail(word, "a number");
    return value;
  }

  void skip_line() { end_ = std::min(text_.find_first_of("\r\n", end_), text_.size()); }

  [[noreturn]] void fail(std::string_view word, const std::string &due) const
  {
    if (end_ == text_.size())
      throw std::runtime_error("it is truncated: it ends where " + due + " is due");
    throw std::runtime_error(concat("line ",
                                    1 + std::count(text_.begin(), text_.begin() + end_, '\n'),
                                    " has '", word.substr(0, 40), "' where ", due, " is due"));
  }

private:
  /// A byte-order mark is not.
  static bool is_printed(char c) { return static_cast<signed char>(c) > ' '; }

  std::string_view text_;
  std::size_t end_ = 0;
};

void read_facet(StlWords &words, std::vector<Position> &corners)
{
  words.expect("normal");
  for (int a = 0; a < 3; ++a)
    words.next();
  words.expect("outer");
  words.expect("loop");
  for (int k = 0; k < 3; ++k) {
    words.expect("vertex");
    corners.push_back({words.number(), words.number(), words.number()});
  }
  words.expect("endloop");
  words.expect("endfacet");
}

std::vector<Position> ascii_corners(std::string_view text)
{
  StlWords words(text);
  std::vector<Position> corners;
  for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
    if (!StlWords::is(word, "solid"))
      words.fail(word, "'solid'");
    words.skip_line();
    for (word = words.next(); StlWords::is(word, "facet"); word = words.next())
      read_facet(words, corners);
    if (!StlWords::is(word, "endsolid"))
      words.fail(word, "'facet' or 'endsolid'");
    words.skip_line();
  }
  return corners;
}
} // namespace

std::shared_ptr<const GeometrySource> read_stl(std::string_view bytes, int dim)
{
  if (dim != 3)
    throw std::runtime_error("an STL file describes a solid, and needs Dimension = 3");
  // A binary header may begin with "solid" too, but the count after it has a zero byte.
  const bool is_text =
      StlWords::is(StlWords(bytes).next(), "solid") &&
      bytes.substr(0, 512).find('\0') == std::string_view::npos &&
      !(bytes.size() >= stl_header_size &&
        bytes.size() == stl_header_size + announced_triangles(bytes) * stl_facet_size);
  return solid_within(is_text ? ascii_corners(bytes) : binary_corners(bytes));
}
} // namespace perideal
