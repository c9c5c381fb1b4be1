#include "base/section.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <cmath>

namespace perideal
{
Section Section::with(int dim, Constants constants) const
{
  Section section = *this;
  section.dim_ = dim;
  section.constants_ = std::move(constants);
  return section;
}

EntryPath Section::path_to(const std::string &key) const
{
  EntryPath path = path_;
  if (!key.empty())
    path.push_back(key);
  return path;
}

Section Section::subsection(const std::string &name) const
{
  Section section = *this;
  section.path_.push_back(name);
  return section;
}

std::vector<Section> Section::named_subsections() const
{
  std::vector<Section> sections;
  for (const std::string &name : store_->named_subsections(path_))
    sections.push_back(subsection(name));
  return sections;
}

void Section::declare(const std::string &key, const std::string &default_value,
                      const std::string &description, const std::vector<std::string> &choices) const
{
  store_->declare(path_to(key), default_value, description, choices);
}

void Section::fail(const std::string &key, const std::string &cause) const
{
  throw InputError(joined(path_to(key), "/"), cause);
}

template <typename Parse>
auto Section::parsed(const std::string &key, const Parse &parse) const
{
  try {
    return parse();
  } catch (const ExpressionError &error) {
    fail(key, error.what());
  }
}

bool Section::has(const std::string &key) const
{
  return !store_->get(path_to(key)).empty();
}

std::string Section::one_of(const std::vector<std::string> &keys) const
{
  const auto origin = [&](const std::string &key) { return store_->origin(path_to(key)); };
  std::string chosen;
  for (const std::string &key : keys) {
    if (!has(key))
      continue;
    if (!chosen.empty() && origin(key) == origin(chosen))
      fail(key, "cannot be given beside '" + chosen + "'. Keep one of the two.");
    if (chosen.empty() || origin(key) > origin(chosen))
      chosen = key;
  }
  for (const std::string &key : keys)
    if (key != chosen)
      store_->clear(path_to(key));
  return chosen;
}

std::string Section::required_one_of(const std::vector<std::string> &keys) const
{
  std::string chosen = one_of(keys);
  if (chosen.empty())
    fail("", "needs one of: " + joined(keys, ", ") + ".");
  return chosen;
}

std::string Section::text(const std::string &key) const
{
  if (!has(key))
    fail(key, "is missing. Add 'set " + key + " = ...'.");
  return store_->get(path_to(key));
}

double Section::number(const std::string &key) const
{
  return parsed(key, [&] { return parse_number(text(key), constants_); });
}

std::optional<double> Section::optional_number(const std::string &key) const
{
  return has(key) ? std::optional(number(key)) : std::nullopt;
}

std::int64_t Section::count(const std::string &key, std::int64_t least) const
{
  const double value = number(key);
  if (value != std::round(value) || value < static_cast<double>(least) || value > 1e15)
    fail(key, concat("must be a whole number of at least ", least, ", but is ", text(key), "."));
  return static_cast<std::int64_t>(value);
}

Position Section::position_from(const std::string &key, const std::string &text) const
{
  const std::vector<std::string> coordinates = split(text, ',');
  if (static_cast<int>(coordinates.size()) != dim_)
    fail(key, concat("'", text, "' must be ", dim_,
                     " numbers separated by commas, with a point for ", "decimals."));
  Position position{};
  for (int a = 0; a < dim_; ++a)
    position[a] = parsed(key, [&] { return parse_number(coordinates[a], constants_); });
  return position;
}

Position Section::position(const std::string &key) const
{
  return position_from(key, text(key));
}

std::vector<Position> Section::positions(const std::string &key) const
{
  std::vector<Position> list;
  for (const std::string &item : split(store_->get(path_to(key)), ';'))
    if (!item.empty())
      list.push_back(position_from(key, item));
  return list;
}

Constants Section::constants(const std::string &key) const
{
  return parsed(key, [&] { return parse_constants(store_->get(path_to(key))); });
}

Function Section::region(const std::string &key) const
{
  return parsed(key, [&] { return parse_function(text(key), constants_, dim_, false); });
}

Function Section::function(const std::string &key) const
{
  return parsed(key, [&] { return parse_function(text(key), constants_, dim_, true); });
}

std::function<double(double)> Section::curve(const std::string &key,
                                             const std::string &variable) const
{
  return parsed(key, [&] { return parse_curve(text(key), constants_, variable); });
}

std::array<std::optional<Function>, 3>
Section::partial_vector_function(const std::string &key) const
{
  const std::vector<std::string> components = split(text(key), ';');
  if (static_cast<int>(components.size()) != dim_)
    fail(key, concat("must have ", dim_, " components separated by ';', but '", text(key), "' has ",
                     components.size(), "."));
  std::array<std::optional<Function>, 3> functions;
  for (int a = 0; a < dim_; ++a)
    if (!same_name(components[a], "free"))
      functions[a] =
          parsed(key, [&] { return parse_function(components[a], constants_, dim_, true); });
  return functions;
}

VectorFunction Section::vector_function(const std::string &key) const
{
  const auto components = partial_vector_function(key);
  VectorFunction functions;
  for (int a = 0; a < dim_; ++a) {
    if (!components[a])
      fail(key, "only a constraint can leave a component free. Write 0.");
    functions[a] = *components[a];
  }
  return functions;
}
} // namespace perideal
