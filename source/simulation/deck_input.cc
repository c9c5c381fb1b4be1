#include "simulation/input.h"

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

class DeckInput : public Input
{
public:
  DeckInput(const Path &file, const std::vector<std::string> &overrides,
            const Communicator &communicator)
      : file_(file), communicator_(communicator), deck_(parse_deck(file, overrides, communicator))
  {
  }

  std::string title() const override { return file_; }
  Path directory() const override { return output_directory(*deck_, file_); }

  void replace_defaults(const Notes &defaults) override
  {
    for (const auto &[entry, value] : defaults)
      deck_->replace_default(entry, value);
  }

  Settings read() override
  {
    Settings settings;
    communicator_.together([&] { settings = read_settings(*deck_, file_); });
    return settings;
  }

  std::optional<std::string> as_deck() const override { return deck_->as_text(false); }
  std::map<std::string, Deck::Value> typed_entries() const override { return deck_->values(); }
  InputError located(const InputError &error) const override { return {"", deck_->located(error)}; }

private:
  Path file_;
  Communicator communicator_;
  std::unique_ptr<Deck> deck_;
};
} // namespace

std::unique_ptr<Input> deck_input(const Path &file, const std::vector<std::string> &overrides,
                                  const Communicator &communicator)
{
  if (file.empty())
    throw InputError("", "no deck is given.");
  return std::make_unique<DeckInput>(file, overrides, communicator);
}

std::string described_entries(const Path &file, const std::vector<std::string> &overrides,
                              const Communicator &communicator)
{
  return parse_deck(file, overrides, communicator)->as_text(true);
}
} // namespace perideal
