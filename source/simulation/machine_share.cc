#include "simulation/machine_share.h"

#include <algorithm>
#include <limits>

namespace perideal
{
namespace
{
/// For each of this rank's things, the number of ranks on its machine that have it too.
std::vector<double> count_users(const std::vector<std::int64_t> &things,
                                const Communicator &communicator)
{
  std::vector<std::int64_t> all = things;
  if (communicator.size() > 1) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    all = Communicator(machine).concatenate(things);
    MPI_Comm_free(&machine);
  }
  std::vector<double> users;
  users.reserve(things.size());
  for (const std::int64_t thing : things)
    users.push_back(static_cast<double>(std::count(all.begin(), all.end(), thing)));
  return users;
}
} // namespace

double share_of_cores(const std::vector<std::int64_t> &cores, const Communicator &communicator)
{
  double share = 0;
  for (const double users : count_users(cores, communicator))
    share += 1 / users;
  return share;
}

double share_of_limits(const std::vector<GroupLimit> &limits, const Communicator &communicator)
{
  std::vector<std::int64_t> groups;
  groups.reserve(limits.size());
  for (const GroupLimit &limit : limits)
    groups.push_back(limit.group);
  const std::vector<double> users = count_users(groups, communicator);
  double share = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < limits.size(); ++i)
    share = std::min(share, limits[i].amount / users[i]);
  return share;
}
} // namespace perideal
