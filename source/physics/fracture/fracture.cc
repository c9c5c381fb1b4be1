#include "physics/fracture/fracture.h"

#include "base/stopwatch.h"
#include "base/text.h"

namespace perideal
{
void Fracture::follow(const TimeStep &step)
{
  timed(seconds_, [&] { test_->break_bonds(*step.u, {1, step.v.get(), step.length}); });
}

double Fracture::overload(const Vector &u)
{
  double highest = 0;
  timed(seconds_, [&] { highest = test_->highest_overload(u, HUGE_VAL); });
  return highest;
}

void Fracture::give_way(const Vector &u, double overload)
{
  timed(seconds_, [&] { test_->break_bonds(u, {overload}); });
}

void Fracture::add_state(StateTable &table)
{
  table.sums["fracture_energy"] = &test_->released_energy();
  table.numbers["highest_overload"] = &highest_overload_;
}

void Fracture::add_energy(Record &record) const
{
  record.fracture_energy += body_.communicator().sum(test_->released_energy()).value();
}

double Fracture::highest_overload_seen() const
{
  return body_.communicator().max(std::max(highest_overload_, test_->highest_overload_seen()));
}

void Fracture::inspect(const Vector &u, double, Remarks &)
{
  // A long bond averages the stretches of the short ones along it, so only those are measured.
  const double longest = 3.1 * body_.grid().spacing;
  if (body_.n_broken_bonds() == 0)
    timed(seconds_, [&] {
      const double seen = highest_overload_seen();
      highest_overload_ = std::max(seen, test_->highest_overload(u, longest));
    });
}

void Fracture::conclude(Remarks &remarks) const
{
  remarks.fracture_seconds += seconds_;
  if (body_.n_broken_bonds() == 0)
    remarks.findings.push_back("No bond broke. The highest stretch seen was " +
                               rounded(100 * highest_overload_seen(), 3) +
                               "% of the critical one.");
}
} // namespace perideal
