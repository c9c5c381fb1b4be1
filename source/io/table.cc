#include "io/table.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <cmath>

namespace perideal
{
namespace
{
/// A name as a field that a CSV reader takes whole, and a spreadsheet not for a formula.
std::string as_field(const std::string &name)
{
  std::string field = name.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : name)
    field += std::string(c == '"' ? 2 : 1, c);
  return name.find_first_of(",\"") == std::string::npos ? field : '"' + field + '"';
}

std::string as_field(double value)
{
  const bool is_count = value == std::round(value) && std::abs(value) < 1e15;
  return is_count ? std::to_string(std::llround(value)) : exact(value);
}

template <typename T>
std::string as_line(const std::vector<T> &row)
{
  std::string line;
  for (const T &item : row)
    line += as_field(item) + (&item == &row.back() ? "\n" : ",");
  return line;
}
} // namespace

void Table::create()
{
  communicator_.on_root([&] { file_.emplace(path_, OutputFile::Mode::replace); });
  append(as_line(columns_));
}

void Table::check_resumable() const
{
  communicator_.on_root([&] {
    std::error_code error;
    if (const auto found = static_cast<std::int64_t>(std::filesystem::file_size(path_, error));
        error || found < size_)
      throw InputError("", path_.string() +
                               " is missing, or shorter than when the checkpoint was written. " +
                               "Restore it, or start anew with --overwrite.");
  });
}

void Table::resume()
{
  communicator_.on_root([&] {
    file_.emplace(path_, OutputFile::Mode::keep);
    file_->truncate(size_);
  });
}

void Table::add(const std::vector<double> &row)
{
  append(as_line(row));
}

void Table::append(const std::string &line)
{
  communicator_.on_root([&] { file_->append(line); });
  size_ += static_cast<std::int64_t>(line.size());
}

void Table::synchronize()
{
  communicator_.on_root([&] { file_->synchronize(); });
}
} // namespace perideal
