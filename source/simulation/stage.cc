#include "simulation/stage.h"

#include "base/text.h"
#include "physics/heat/feature.h"
#include "physics/heat/heat.h"
#include "physics/thermal/temperature.h"
#include "simulation/body_identity.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// Removes from a map of a StateTable what does not last.
template <typename Map>
void keep_only(const std::set<std::string> &lasting, Map &map)
{
  for (auto entry = map.begin(); entry != map.end();)
    entry = lasting.count(entry->first) > 0 ? std::next(entry) : map.erase(entry);
}

/// A component of one of the fields, as a function of the centres of this rank's points.
Function function_of(const PointSet &points, const std::shared_ptr<std::array<Field, 2>> &fields,
                     int which, int component)
{
  const auto value = [&points, fields, which, component](const Position &x, double) {
    const Position place = in_cells(points.grid(), x);
    Cell cell{};
    std::transform(place.begin(), place.end(), cell.begin(),
                   [](double coordinate) { return static_cast<int>(std::lround(coordinate)); });
    const Tile &tile = *points.owned_tile_at(cell);
    return on_tile((*fields)[which], tile, points.dim())[component][tile.point_at(cell)];
  };
  return {value, Function::Varies::in_space};
}

bool has_thermal_strain(const Checkpoint &checkpoint)
{
  if (checkpoint.notes().count(Temperature::strain_note) > 0)
    return checkpoint.number(Temperature::strain_note) > 0;
  // An earlier release has noted only its deck.
  const auto change = checkpoint.notes().find("deck/Model/Temperature change");
  return change != checkpoint.notes().end() &&
         change->second.find_first_not_of("0. ") != std::string::npos;
}

/// Says why a stage does not take over the temperature of its checkpoint, if it does not.
std::optional<std::string> loss_of_temperature(const Checkpoint &earlier, const Problem &problem)
{
  if (earlier.notes().count(Heat::time_note) > 0) {
    if (conducts_heat(problem))
      return std::nullopt;
    return "no material has a Conductivity. Give the materials that of the earlier run to keep it.";
  }
  if (!has_thermal_strain(earlier) || problem.initial_conditions.temperature ||
      !problem.model.temperature_change.is_zero())
    return std::nullopt;
  return concat("a checkpoint does not keep a Model/Temperature change. Give its last value as ",
                conducts_heat(problem)
                    ? "Initial conditions/Temperature, added to the reference temperature."
                    : "this run's own to keep it.");
}
} // namespace

void EarlierStage::refuse(const std::string &cause)
{
  throw InputError("Initial conditions/Checkpoint", cause);
}

EarlierStage::EarlierStage(const Communicator &communicator, const Settings &settings)
    : settings_(settings), name_(settings.problem.initial_conditions.checkpoint)
{
  const InitialConditions &initial = settings.problem.initial_conditions;
  for (const auto &[key, function] :
       {std::pair("Displacement", &initial.displacement), std::pair("Velocity", &initial.velocity)})
    if (!std::all_of(function->begin(), function->end(), std::mem_fn(&Function::is_zero)))
      refuse(concat("cannot be given beside '", key, "'. Keep one of the two."));

  communicator.together([&] {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(name_, ignored))
      refuse("there is no file " + name_ +
             ". A run writes checkpoint.h5 at its end if Output/Checkpoint interval is set.");
    if (std::filesystem::equivalent(name_, settings.output.directory / "checkpoint.h5", ignored))
      refuse("lies in this run's own directory, where the run would replace it. Give the stage "
             "another Output/Directory.");
  });
  try {
    checkpoint_.emplace(communicator, name_);
  } catch (const InputError &error) {
    refuse(error.what());
  }
  if (const auto solving = checkpoint_->notes().find("solving");
      solving != checkpoint_->notes().end() && solving->second != "0")
    refuse(name_ +
           " was written within a load step, and holds no equilibrium. Let its run end with "
           "--resume, or end that run before its limit load.");
  if (initial.temperature && checkpoint_->notes().count(Heat::time_note) > 0)
    refuse(name_ +
           " has a temperature, and cannot be given beside 'Temperature'. Keep one of the two.");
}

EarlierStage::~EarlierStage()
{
  *motion_ = {};
}

void EarlierStage::hand_over(const Notes &notes, System &system)
{
  if (const auto entry = difference_of_bodies(notes, settings_.constants, checkpoint_->notes()))
    refuse(name_ + " is of another body: the two differ in " + *entry +
           ". A stage may change all that acts on the body, its densities and its strengths.");

  StateTable table;
  system.components.call(&Stateful::add_state, table);
  keep_only(table.lasting, table.arrays);
  keep_only(table.lasting, table.lists);
  keep_only(table.lasting, table.numbers);
  keep_only(table.lasting, table.counts);
  keep_only(table.lasting, table.sums);
  if (!system.softens() && checkpoint_->has_rows("softened_bond"))
    refuse(name_ + " has softened bonds, and the materials of this run do not soften. Give them "
                   "the Fracture energy that they had.");

  const Body &body = *system.body;
  InitialConditions &initial = system.initial_conditions;
  for (const int which : {0, 1}) {
    (*motion_)[which] = body.fields().make(body.dim());
    table.arrays[which == 0 ? "displacement" : "velocity"] = {(*motion_)[which], body.dim()};
    for (int a = 0; a < body.dim(); ++a)
      (which == 0 ? initial.displacement : initial.velocity)[a] =
          function_of(body.points(), motion_, which, a);
  }
  try {
    checkpoint_->restore_part(body.points(), table);
  } catch (const InputError &error) {
    refuse(error.what());
  }
}

void EarlierStage::describe(Remarks &remarks) const
{
  remarks.lines.emplace_back("start", "step " + checkpoint_->note("step") + " of " + name_);
  if (const auto cause = loss_of_temperature(*checkpoint_, settings_.problem))
    remarks.warnings.push_back("this stage drops the temperature of " + name_ +
                               ", and any thermal strain with it, since " + *cause);
}
} // namespace perideal
