#include "io/field_series.h"

#include "base/text.h"

namespace perideal
{
void FieldSeries::write(std::int64_t step, double time, const std::vector<NamedField> &fields)
{
  const std::string file = write_files(OutputDirectory::field_stem(step), fields);
  if (entries_.empty() || entries_.back().file != file)
    entries_.push_back({time, file});
  write_index(fields);
}

void FieldSeries::write_index(const std::vector<NamedField> &fields) const
{
  points_.communicator().on_root([&] { replace_file(index_path(), index(entries_, fields)); });
}

std::string FieldSeries::save() const
{
  std::string text;
  for (const Entry &entry : entries_)
    text += exact(entry.time) + " " + entry.file + " ";
  return text;
}

void FieldSeries::restore(const std::string &saved, const std::vector<NamedField> &fields)
{
  std::istringstream text(saved);
  text.imbue(std::locale::classic());
  entries_.clear();
  for (Entry entry{}; text >> entry.time >> entry.file;)
    entries_.push_back(entry);
  write_index(fields);
}
} // namespace perideal
