#pragma once

#include <perideal/base/errors.h>
#include <perideal/base/vector.h>
#include <perideal/io/output_parameters.h>
#include <perideal/physics/problem.h>

#include <mpi.h>

#include <map>
#include <memory>
#include <optional>
#include <string>

namespace perideal
{
/// How a run is carried out. These are the options of the program's command line, and none of them
/// changes the problem.
struct RunOptions
{
  enum class Start
  {
    /// Starts at t = 0, and refuses a directory that holds the checkpoint of an unfinished run.
    anew,
    /// Starts at t = 0, whatever the directory holds.
    overwrite,
    /// Goes on from the checkpoint in the directory.
    resume
  };

  Start start = Start::anew;
  /// The ranks that share the run.
  MPI_Comm communicator = MPI_COMM_SELF;
  /// The number of threads on each rank. Without it, a rank takes its share of the cores.
  std::optional<int> threads{};
  /// A directory for the results, in place of the one that the deck or the OutputParameters name.
  std::optional<std::filesystem::path> directory{};
  /// Whether only warnings are printed.
  bool quiet = false;
  /// Whether the signals that stop the program stop this run too. The host's handlers are put back
  /// when the run ends.
  bool stops_on_signals = false;
};

/// One run of a problem, from its start or its checkpoint to its end. It writes the same files as
/// the program, which is itself a Run, and lets its host look at the state between the steps:
///
///     perideal::Run run("plate.prm", {"Solver/Steps=500"});
///     while (run.totals().at("broken_bonds") == 0 && run.step()) {}
///     run.write_fields();
///
/// All ranks of the communicator must make each call. Bad input throws an InputError, and a run
/// that cannot go on throws a RunError, both on all ranks.
///
/// No other run can use the output directory until this object is destroyed.
///
/// A run starts MPI if it needs it and the host has not, and MPI then stays until the process ends.
/// So a host that starts MPI itself must do that first.
class Run
{
public:
  enum class Status
  {
    running,
    /// The run has reached its end time or its limit load.
    finished,
    /// The run was told to stop, and can be resumed from its checkpoint.
    stopped,
    /// A step has thrown an exception.
    failed
  };

  /// Sets up a problem, and writes the results of its first state.
  Run(const Problem &problem, const OutputParameters &output, const RunOptions &options = {});
  /// Does the same for a deck. Each override has the form "Section/Key=value".
  explicit Run(const std::filesystem::path &deck, const std::vector<std::string> &overrides = {},
               const RunOptions &options = {});
  Run(Run &&) noexcept;
  Run &operator=(Run &&) noexcept;
  ~Run();

  /// Sets up a deck and prints its description, but writes no file. This is `perideal --check`.
  static void check(const std::filesystem::path &deck,
                    const std::vector<std::string> &overrides = {}, const RunOptions &options = {});

  /// @name Running
  /// @{
  /// Takes one time step, or one whole load step, and writes the results that are due. Returns
  /// false, and does nothing, if the run has already ended.
  bool step();
  /// Takes all the remaining steps.
  void run_to_end();
  /// Ends the run early, with a checkpoint to resume from.
  void stop();
  Status status() const;
  /// @}

  /// @name Reading the present state
  /// @{
  /// The number of time steps or load steps that are done, those before a checkpoint included.
  std::int64_t steps() const;
  double time() const;

  /// The run's own vector, which is valid until the next step. Its type is defined in
  /// <deal.II/lac/la_parallel_vector.h>.
  const Vector &displacement() const;
  /// The velocity, in the same way. It is zero in a static run.
  const Vector &velocity() const;

  /// The present row of history.csv by the names of its columns, whether or not a row is due.
  std::map<std::string, double> totals() const;
  /// The columns of points.csv by their names, such as "x" and "ux". Each has a value for every
  /// point of this rank, in the order of the points in a vector.
  std::map<std::string, std::vector<double>> fields() const;
  /// The columns of cracks.csv by their names, such as "x" and "opening". Each rank gets all rows,
  /// of which there are none until a crack has grown.
  std::map<std::string, std::vector<double>> cracks() const;
  /// The numbers of summary.json by their paths, such as "bonds" and "seconds/total". The members
  /// of a list are numbered from 0, and true and false are 1 and 0.
  std::map<std::string, double> summary() const;
  /// @}

  /// @name Writing out of turn
  /// @{
  /// Adds the present state to the series of field files, unless it is there already.
  void write_fields();
  /// Writes a checkpoint of the present state. Returns false, and writes none, if no run could go
  /// on from it: after a failure, a limit load, or a last step that was cut short to meet the end
  /// time.
  bool write_checkpoint();
  /// @}

private:
  friend struct RunAccess;
  class Parts;

  std::unique_ptr<Parts> parts_;
};
} // namespace perideal
