#include <perideal/simulation/run.h>

#include "base/mpi_session.h"
#include "simulation/machine_share.h"
#include "simulation/run_access.h"
#include "simulation/simulation.h"

#include <tbb/task_arena.h>

namespace perideal
{
namespace
{
/// The columns of points.csv, for the points of this rank.
std::map<std::string, std::vector<double>> columns_of(const PointSet &points,
                                                      const std::vector<NamedField> &fields)
{
  std::map<std::string, std::vector<double>> columns;
  std::vector<double *> of_fields;
  const auto add = [&](const std::string &name) {
    return (columns[name] = std::vector<double>(points.n_owned_points())).data();
  };
  for (int a = 0; a < points.dim(); ++a) {
    double *next = add({"xyz"[a]});
    for (const Tile &tile : points.tiles())
      tile.for_each_point(
          [&](const Cell &cell, std::uint32_t) { *next++ = centre_of(points.grid(), cell)[a]; });
  }
  for (const NamedField &field : fields)
    for (const std::string &name : field.columns)
      of_fields.push_back(add(name));
  points.for_each_tile([&](const Tile &tile) {
    const std::vector<double> all = values_on(tile, fields);
    for (std::size_t c = 0; c < of_fields.size(); ++c)
      std::copy_n(&all[c * tile.size()], tile.size(), of_fields[c] + tile.offset(1, 0));
  });
  return columns;
}
} // namespace

/// A Simulation with its input and its threads.
class Run::Parts
{
public:
  Parts(Input input, const RunOptions &options, Simulation::Purpose purpose)
      : input_(std::move(input)), communicator_(open_communicator(options.communicator)),
        threads_(count_threads(options.threads, communicator_)), arena_(threads_)
  {
    work([&] { simulation_.emplace(input_, options, communicator_, threads_, purpose); });
  }

  /// Calls `action(simulation)` through work(), and returns its result.
  template <typename Action>
  auto call(const Action &action)
  {
    return work([&] { return std::invoke(action, *simulation_); });
  }

  const Simulation &simulation() const { return *simulation_; }

  const Vector &zeros()
  {
    const Body &body = *simulation_->system().body;
    if (!zeros_)
      zeros_ = body.fields().make(body.dim());
    return *zeros_;
  }

private:
  /// Does a task on the run's threads, and adds the place in the deck to an InputError.
  template <typename Task>
  std::invoke_result_t<Task> work(const Task &task)
  {
    const MpiOnDemand mpi;
    try {
      return arena_.execute(task);
    } catch (const InputError &error) {
      if (input_.deck() == nullptr)
        throw;
      throw InputError("", input_.deck()->located(error));
    }
  }

  Input input_;
  Communicator communicator_;
  int threads_;
  tbb::task_arena arena_;
  std::optional<Simulation> simulation_;
  /// The velocity of a static run, which is made only if it is asked for.
  Field zeros_;
};

Run::Run(const Problem &problem, const OutputParameters &output, const RunOptions &options)
    : parts_(std::make_unique<Parts>(Input(Settings{problem, output}), options,
                                     Simulation::Purpose::run))
{
}

Run::Run(const Path &deck, const std::vector<std::string> &overrides, const RunOptions &options)
    : parts_(
          std::make_unique<Parts>(Input(deck, overrides, open_communicator(options.communicator)),
                                  options, Simulation::Purpose::run))
{
}

Run::Run(Run &&) noexcept = default;
Run &Run::operator=(Run &&) noexcept = default;
Run::~Run() = default;

void Run::check(const Path &deck, const std::vector<std::string> &overrides,
                const RunOptions &options)
{
  const Parts checked(Input(deck, overrides, open_communicator(options.communicator)), options,
                      Simulation::Purpose::check);
}

bool Run::step()
{
  if (status() != Status::running)
    return false;
  parts_->call(&Simulation::step);
  return true;
}

void Run::run_to_end()
{
  parts_->call(&Simulation::run_to_end);
}

void Run::stop()
{
  parts_->call(&Simulation::stop);
}

Run::Status Run::status() const
{
  return parts_->simulation().status();
}

std::int64_t Run::steps() const
{
  return parts_->simulation().solver().step();
}

double Run::time() const
{
  return parts_->simulation().solver().time();
}

const Vector &Run::displacement() const
{
  return *parts_->simulation().solver().displacement();
}

const Vector &Run::velocity() const
{
  if (const Field velocity = parts_->simulation().solver().velocity())
    return *velocity;
  return parts_->zeros();
}

std::map<std::string, double> Run::totals() const
{
  const Row row =
      parts_->call([](const Simulation &simulation) { return simulation.results().totals(); });
  return {row.cells.begin(), row.cells.end()};
}

std::map<std::string, std::vector<double>> Run::fields() const
{
  return parts_->call([](const Simulation &simulation) {
    return columns_of(simulation.system().body->points(), simulation.results().fields());
  });
}

std::map<std::string, std::vector<double>> Run::cracks() const
{
  return parts_->call([](const Simulation &simulation) {
    const CrackResults cracks = simulation.results().cracks();
    std::map<std::string, std::vector<double>> columns;
    for (const auto &[name, value] : cracks.empty_row().cells)
      columns[name];
    cracks.for_each_row([&](const Row &row) {
      for (const auto &[name, value] : row.cells)
        columns[name].push_back(value);
    });
    return columns;
  });
}

std::map<std::string, double> Run::summary() const
{
  return as_numbers(parts_->call(&Simulation::summary));
}

void Run::write_fields()
{
  parts_->call(&Simulation::write_fields);
}

bool Run::write_checkpoint()
{
  return parts_->call(&Simulation::write_checkpoint);
}

const System &RunAccess::system(const Run &run)
{
  return run.parts_->simulation().system();
}
} // namespace perideal
