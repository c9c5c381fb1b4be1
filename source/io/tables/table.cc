#include "io/tables/table.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <cmath>
#include <fstream>
#include <map>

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
  if (std::isnan(value))
    return "";
  const bool is_count = value == std::round(value) && std::abs(value) < 1e15;
  return is_count ? std::to_string(std::llround(value)) : exact(value);
}

/// The fields of a line, with their quotes.
std::vector<std::string> fields_of(const std::string &line)
{
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char c : line) {
    is_quoted = is_quoted != (c == '"');
    if (c == ',' && !is_quoted)
      fields.emplace_back();
    else
      fields.back() += c;
  }
  return fields;
}
} // namespace

std::string header_of(const Row &row)
{
  std::string header;
  for (const auto &[name, value] : row.cells)
    header += (header.empty() ? "" : ",") + as_field(name);
  return header;
}

std::string values_of(const Row &row)
{
  std::string line;
  for (std::size_t i = 0; i < row.cells.size(); ++i)
    line += (i == 0 ? "" : ",") + as_field(row.cells[i].second);
  return line;
}

void Table::create(const Row &row)
{
  header_ = header_of(row);
  communicator_.on_root([&] { file_.emplace(path_, OutputFile::Mode::replace); });
  append(header_ + "\n");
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
    std::ifstream text(path_);
    std::getline(text, header_);
  });
  header_ = communicator_.broadcast(header_);
}

void Table::add(const Row &row)
{
  if (header_of(row) == header_)
    return append(values_of(row) + "\n");
  // A resumed run keeps the columns that its table has, in their order.
  std::map<std::string, double> by_name;
  for (const auto &[name, value] : row.cells)
    by_name.emplace(as_field(name), value);
  Row ordered;
  for (const std::string &column : fields_of(header_)) {
    const auto found = by_name.find(column);
    if (found == by_name.end())
      throw RunError("the header of " + path_.string() +
                     " has been changed. Restore it, or start anew with --overwrite.");
    ordered.add(column, found->second);
  }
  append(values_of(ordered) + "\n");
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
