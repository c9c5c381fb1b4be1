#include "simulation/summary.h"

#include "base/text.h"

#include <nlohmann/json.hpp>

#include <iomanip>

namespace perideal
{
namespace
{
/// Whether a peak force, which is named by its place in a deck, is the force at the end of the run.
bool is_last_force(const std::string &name, const Position &peak, const Row &last_row)
{
  const std::size_t slash = name.find('/');
  const std::string prefix =
      name.substr(slash + 1) + (name.substr(0, slash) == "Loads" ? "_load_" : "_f");
  Position last{};
  for (const auto &[column, value] : last_row.cells)
    for (int a = 0; a < 3; ++a)
      last[a] = column == prefix + "xyz"[a] ? value : last[a];
  return norm(last) > (1 - 1e-6) * norm(peak);
}

std::string capacity_report(const Summary &summary)
{
  const Capacity &capacity = summary.capacity;
  std::string report;
  if (capacity.collapse)
    report = "The body has reached its limit load: " + *capacity.collapse + ".\n";
  if (capacity.flowed_until)
    report += concat(
        "The last fields are those of the last equilibrium, at t = ", *capacity.flowed_until,
        ". The history ends with the last whole load step, at t = ", summary.solver.time(), ".\n");
  else if (capacity.collapse)
    report += concat("The results are the last equilibrium, at t = ", summary.solver.time(),
                     ", with the damage of the collapse.\n");
  for (const auto &[name, force] : capacity.peak_forces)
    report +=
        concat("Peak force of ", name, ": ", as_text(force, summary.system.body->dim()), "\n");
  // The largest force stands for the test. Others may be level, like a weight, or be rounding.
  const auto largest = std::max_element(
      capacity.peak_forces.begin(), capacity.peak_forces.end(),
      [](const auto &a, const auto &b) { return norm(a.second) < norm(b.second); });
  if (!capacity.collapse && largest != capacity.peak_forces.end() &&
      is_last_force(largest->first, largest->second, summary.last_row))
    report +=
        "The force of " + largest->first +
        " had not fallen by the end: the load may be still rising, and its peak yet to come.\n";
  return report;
}
} // namespace

std::string as_json(const Summary &summary)
{
  using Json = nlohmann::ordered_json;
  constexpr std::array statuses{"running", "finished", "stopped", "failed"};
  const Body &body = *summary.system.body;
  const Solver &solver = summary.solver;
  Json peak_forces = Json::object();
  for (const auto &[name, force] : summary.capacity.peak_forces)
    peak_forces[name] = std::vector(force.begin(), force.begin() + body.dim());
  const Summary::Seconds &seconds = summary.seconds;
  const Json times{{"setup", seconds.setup},   {"loop", seconds.loop},
                   {"force", seconds.force},   {"fracture", seconds.fracture},
                   {"output", seconds.output}, {"total", seconds.total}};
  Json json{{"status", statuses[static_cast<std::size_t>(summary.status)]},
            {"points", body.points().n_points()},
            {"bonds", body.n_bonds()},
            {"precut_bonds", body.n_precut_bonds()},
            {"broken_bonds", summary.broken_bonds},
            {"steps", solver.step()},
            {"time_step", solver.step_length()},
            {"time", solver.time()},
            {"iterations", solver.convergence() ? solver.convergence()->all_iterations : 0},
            {"limit_load_reached", summary.capacity.collapse.has_value()},
            {"peak_forces", peak_forces},
            {"operator", summary.system.operator_name},
            {"threads", summary.threads},
            {"ranks", body.communicator().size()},
            {"peak_memory_bytes", summary.peak_memory_bytes},
            {"seconds", times}};
  if (const std::optional<EnergyDrift> &drift = summary.energy_drift) {
    json["energy_gain"] = drift->gain;
    json["energy_loss"] = drift->loss;
  }
  if (summary.fragments)
    json["fragments"] = *summary.fragments;
  // A host's names need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::map<std::string, double> as_numbers(const Summary &summary)
{
  // Reading the file's own text keeps the two from ever differing.
  const auto root = nlohmann::ordered_json::parse(as_json(summary));
  std::map<std::string, double> numbers;
  std::vector branches{std::pair(std::string(), &root)};
  while (!branches.empty()) {
    const auto [prefix, branch] = branches.back();
    branches.pop_back();
    for (const auto &member : branch->items())
      if (const auto &value = member.value(); value.is_structured())
        branches.emplace_back(prefix + member.key() + "/", &value);
      else if (value.is_boolean())
        numbers[prefix + member.key()] = value.get<bool>() ? 1 : 0;
      else if (value.is_number())
        numbers[prefix + member.key()] = value.get<double>();
  }
  return numbers;
}

std::string as_report(const Summary &summary)
{
  std::string report;
  if (summary.broken_bonds > 0)
    report = grouped(summary.broken_bonds) + " bonds broke.\n";
  if (summary.broken_bonds > 0 && summary.fragments.value_or(1) > 1)
    report += "The body is in " + grouped(*summary.fragments) + " fragments.\n";
  for (const std::string &finding : summary.findings)
    report += finding + "\n";
  report += capacity_report(summary);
  if (const std::optional<EnergyDrift> &drift = summary.energy_drift)
    report += concat(std::fixed, std::setprecision(2), "The energy account rose by at most ",
                     100 * drift->gain, "% of the peak energy, and fell by at most ",
                     100 * drift->loss, "%.\n");

  const Summary::Seconds &seconds = summary.seconds;
  const auto row = [&](const char *name, double time) {
    report += concat("  ", std::left, std::setw(14), name, std::right, std::fixed,
                     std::setprecision(2), std::setw(10), time, " s", std::setprecision(0),
                     std::setw(6), 100 * time / seconds.total, "%\n");
  };
  report += "\n";
  row("set-up", seconds.setup);
  row("force", seconds.force);
  row("fracture", seconds.fracture);
  row("rest of loop", seconds.loop - seconds.force - seconds.fracture);
  row("output", seconds.output);
  row("total", seconds.total);
  return report + "  peak memory " + bytes_as_text(static_cast<double>(summary.peak_memory_bytes)) +
         "\n";
}
} // namespace perideal
