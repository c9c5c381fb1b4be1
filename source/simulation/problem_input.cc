#include "simulation/input.h"

namespace perideal
{
namespace
{
class ProblemInput : public Input
{
public:
  explicit ProblemInput(Settings settings) : settings_(std::move(settings)) {}

  std::string title() const override { return "a problem without a deck"; }
  Path directory() const override { return settings_.output.directory; }
  Settings read() override { return settings_; }

  std::optional<std::string> as_deck() const override { return std::nullopt; }
  InputError located(const InputError &error) const override { return error; }

private:
  Settings settings_;
};
} // namespace

std::unique_ptr<Input> problem_input(Settings settings)
{
  return std::make_unique<ProblemInput>(std::move(settings));
}
} // namespace perideal
