#include "io/output_directory.h"

#include "base/text.h"
#include "io/frames/formats.h"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <optional>
#include <set>

namespace perideal
{
namespace
{
bool is_among(const std::string &name, std::initializer_list<const char *> names)
{
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool is_number(const std::string &text, std::size_t least_digits)
{
  return text.size() >= least_digits && text.size() < 18 &&
         text.find_first_not_of("0123456789") == std::string::npos;
}

std::string without_draft_ending(const std::string &name)
{
  const std::string stem = Path(name).stem();
  return draft_of(stem) == name ? stem : name;
}

/// The endings of a directory's field files. Other programs write the text formats too, so files of
/// these are perideal's only beside their index.
std::set<std::string> field_suffixes(const Path &directory)
{
  std::set<std::string> suffixes{"vtu", "pvtu", "h5"};
  for (const TextFormat &text : text_formats)
    if (std::error_code ignored; std::filesystem::exists(directory / text.index_name(), ignored))
      suffixes.insert(text.suffix);
  return suffixes;
}

/// The step of a file with a name such as solution-000100.vtu or solution-000100.3.vtu.
std::optional<std::int64_t> step_of(const std::string &name, const std::set<std::string> &suffixes)
{
  const std::string prefix = "solution-";
  if (name.compare(0, prefix.size(), prefix) != 0)
    return std::nullopt;
  const std::vector<std::string> parts = split(name.substr(prefix.size()), '.');
  const bool is_whole = parts.size() == 2 && suffixes.count(parts[1]) > 0;
  const bool is_piece = parts.size() == 3 && is_number(parts[1], 1) && parts[2] == "vtu";
  if ((is_whole || is_piece) && is_number(parts[0], 6))
    return std::stoll(parts[0]);
  return std::nullopt;
}

/// The step of a file with a name such as cracks-000100.vtu.
std::optional<std::int64_t> step_of_cracks(const std::string &name)
{
  const std::vector<std::string> parts = split(name, '.');
  const std::string prefix = "cracks-";
  if (parts.size() == 2 && parts[1] == "vtu" && name.compare(0, prefix.size(), prefix) == 0 &&
      is_number(parts[0].substr(prefix.size()), 6))
    return std::stoll(parts[0].substr(prefix.size()));
  return std::nullopt;
}
} // namespace

std::string OutputDirectory::crack_file(const std::string &field_file)
{
  return "cracks" + Path(field_file.substr(field_file.find('-'))).replace_extension("vtu").string();
}

std::string OutputDirectory::field_stem(std::int64_t step)
{
  return concat("solution-", std::setw(6), std::setfill('0'), step);
}

bool OutputDirectory::holds_unfinished_run() const
{
  std::error_code error;
  if (!std::filesystem::exists(checkpoint(), error))
    return false;
  std::ifstream file(summary());
  for (std::string line; std::getline(file, line);)
    if (line.find(R"("status": "finished")") != std::string::npos)
      return false;
  return true;
}

void OutputDirectory::create() const
{
  std::error_code error;
  std::filesystem::create_directories(path_, error);
  if (error)
    throw unwritable(error);
  if (access(path_.c_str(), W_OK) != 0)
    throw unwritable({errno, std::generic_category()});
}

InputError OutputDirectory::unwritable(const std::error_code &cause) const
{
  return {"Output/Directory", "cannot write to '" + path_.string() + "': " + cause.message() + "."};
}

void OutputDirectory::remove_files(const std::function<bool(const std::string &)> &selects) const
{
  try {
    for (const auto &file : std::filesystem::directory_iterator(path_))
      if (selects(file.path().filename()))
        std::filesystem::remove(file);
  } catch (const std::system_error &error) {
    throw unwritable(error.code());
  }
}

void OutputDirectory::prepare_new_run() const
{
  // The checkpoint goes first: it must never outlast the results that it continues.
  remove_files([&](const std::string &name) { return name == checkpoint().filename(); });
  remove_files([suffixes = field_suffixes(path_)](const std::string &file) {
    const std::string name = without_draft_ending(file);
    return step_of(name, suffixes) || step_of_cracks(name) ||
           std::any_of(text_formats.begin(), text_formats.end(),
                       [&](const TextFormat &text) { return name == text.index_name(); }) ||
           is_among(name, {"solution.pvd", "solution.xdmf", "history.csv", "convergence.csv",
                           "points.csv", "fragments.csv", "cracks.pvd", "cracks.csv",
                           "summary.json", "checkpoint.h5"});
  });
}

void OutputDirectory::prepare_resumed_run(std::int64_t step, bool had_cracks) const
{
  if (!had_cracks) // The index goes before the files that it lists.
    remove_files([&](const std::string &name) { return name == crack_index().filename(); });
  remove_files([&, suffixes = field_suffixes(path_)](const std::string &file) {
    const std::string name = without_draft_ending(file);
    return step_of(name, suffixes).value_or(-1) > step ||
           step_of_cracks(name).value_or(-1) > (had_cracks ? step : -1) ||
           is_among(name, {"points.csv", "fragments.csv", "cracks.csv", "summary.json"});
  });
}
} // namespace perideal
