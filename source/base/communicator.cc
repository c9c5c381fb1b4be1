#include "base/communicator.h"

#include <perideal/base/errors.h>

#include <algorithm>
#include <limits>
#include <numeric>

namespace perideal
{
namespace
{
/// A count as MPI takes it. It must be the same on all ranks, so that all throw if one does.
int mpi_count(std::size_t count)
{
  if (count > std::numeric_limits<int>::max())
    throw RunError("the ranks must exchange " + std::to_string(count) +
                   " items at once, which is more than MPI can count.");
  return static_cast<int>(count);
}
} // namespace

Communicator::Communicator(MPI_Comm comm) : comm_(comm)
{
  if (comm == MPI_COMM_SELF)
    return;
  MPI_Comm_rank(comm, &rank_);
  MPI_Comm_size(comm, &size_);
}

std::int64_t Communicator::sum(std::int64_t value) const
{
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_SUM, comm_);
  return value;
}

std::vector<std::int64_t> Communicator::sum(std::vector<std::int64_t> values) const
{
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), mpi_count(values.size()), MPI_INT64_T, MPI_SUM,
                  comm_);
  return values;
}

void Communicator::gather_all(const void *items, std::size_t count, std::size_t bytes,
                              const std::function<void *(std::size_t)> &room) const
{
  const std::uint64_t own = count;
  std::vector<std::uint64_t> all(size_);
  MPI_Allgather(&own, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, comm_);
  if (mpi_count(std::reduce(all.begin(), all.end())) == 0)
    return;
  const std::vector<int> counts(all.begin(), all.end());
  std::vector<int> starts(size_ + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Allgatherv(items, counts[rank_], item, room(starts.back()), counts.data(), starts.data(),
                 item, comm_);
  MPI_Type_free(&item);
}

std::vector<double> Communicator::merge(std::vector<double> values) const
{
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), mpi_count(values.size()), MPI_DOUBLE, MPI_SUM,
                  comm_);
  return values;
}

std::uint64_t Communicator::wrapping_sum(std::uint64_t value) const
{
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, comm_);
  return value;
}

ExactSum Communicator::sum(const ExactSum &part) const
{
  ExactSum::Digits digits = part.digits();
  const auto total = sum(std::vector<std::int64_t>(digits.begin(), digits.end()));
  std::copy(total.begin(), total.end(), digits.begin());
  return ExactSum(digits);
}

std::vector<double> Communicator::sum(const std::vector<ExactSum> &parts) const
{
  std::vector<std::int64_t> all;
  for (const ExactSum &part : parts) {
    const ExactSum::Digits digits = part.digits();
    all.insert(all.end(), digits.begin(), digits.end());
  }
  all = sum(std::move(all));
  std::vector<double> totals;
  ExactSum::Digits digits{};
  for (std::size_t first = 0; first < all.size(); first += digits.size()) {
    std::copy_n(&all[first], digits.size(), digits.begin());
    totals.push_back(ExactSum(digits).value());
  }
  return totals;
}

std::int64_t Communicator::sum_before(std::int64_t value) const
{
  std::int64_t up_to_here = value;
  if (size_ > 1)
    MPI_Scan(&value, &up_to_here, 1, MPI_INT64_T, MPI_SUM, comm_);
  return up_to_here - value;
}

double Communicator::max(double value) const
{
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, comm_);
  return value;
}

std::string Communicator::broadcast(std::string text, int root) const
{
  if (size_ == 1)
    return text;
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, root, comm_);
  text.resize(length);
  MPI_Bcast(text.data(), mpi_count(length), MPI_CHAR, root, comm_);
  return text;
}

void Communicator::together(const std::function<void()> &work) const
{
  bool failed = true;
  bool bad_input = false;
  std::string entry;
  std::string cause;
  try {
    work();
    failed = false;
  } catch (const InputError &error) {
    bad_input = true;
    entry = error.entry();
    cause = error.cause();
  } catch (const RunError &error) {
    cause = error.what();
  }
  const int first = static_cast<int>(min(failed ? rank_ : size_));
  if (first == size_)
    return;
  entry = broadcast(entry, first);
  cause = broadcast(cause, first);
  if (any(bad_input && rank_ == first))
    throw InputError(entry, cause);
  throw RunError(cause);
}

void Communicator::on_root(const std::function<void()> &work) const
{
  together([&] {
    if (is_root())
      work();
  });
}
} // namespace perideal
