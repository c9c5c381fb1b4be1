#include "simulation/input.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// A file may be visible to some ranks only, so the ranks share their failures to read one.
std::unique_ptr<Deck> parse_deck(const Path &file, const std::vector<std::string> &overrides,
                                 const Communicator &communicator)
{
  std::unique_ptr<Deck> deck;
  communicator.together([&] {
    deck = file.empty() ? std::make_unique<Deck>() : std::make_unique<Deck>(file, overrides);
  });
  declare_entries(*deck);
  deck->apply();
  return deck;
}
} // namespace

Input::Input(const Path &file, const std::vector<std::string> &overrides,
             const Communicator &communicator)
    : file_(file)
{
  if (file.empty())
    throw InputError("", "no deck is given.");
  deck_ = parse_deck(file, overrides, communicator);
}

Path Input::directory() const
{
  return deck_ ? output_directory(*deck_, file_) : settings_.output.directory;
}

Settings Input::read(const Notes &defaults, const Communicator &communicator)
{
  if (!deck_)
    return settings_;
  for (const auto &[entry, value] : defaults)
    deck_->replace_default(entry, value);
  Settings settings;
  communicator.together([&] { settings = read_settings(*deck_, file_); });
  return settings;
}

std::string described_entries(const Path &file, const std::vector<std::string> &overrides,
                              const Communicator &communicator)
{
  return parse_deck(file, overrides, communicator)->as_text(true);
}
} // namespace perideal
