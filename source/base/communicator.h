#pragma once

#include "base/exact_sum.h"

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace perideal
{
/// The MPI ranks that share a body. Every function but the four accessors is collective: all ranks
/// must call it. A single rank makes no MPI call, and so needs no MPI_Init.
class Communicator
{
public:
  Communicator() = default;
  explicit Communicator(MPI_Comm comm);

  MPI_Comm handle() const { return comm_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  std::int64_t sum(std::int64_t value) const;
  std::vector<std::int64_t> sum(std::vector<std::int64_t> values) const;
  /// Joins the lists of all ranks, in the order of the ranks.
  template <typename T = std::int64_t>
  std::vector<T> concatenate(std::vector<T> values) const
  {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size_ == 1)
      return values;
    std::vector<T> all;
    gather_all(values.data(), values.size(), sizeof(T), [&](std::size_t count) {
      all.resize(count);
      return all.data();
    });
    return all;
  }
  /// Assembles an array of which each rank has filled different places, and left the others 0.
  std::vector<double> merge(std::vector<double> values) const;
  /// The sum over all ranks modulo 2⁶⁴, as checksums need it.
  std::uint64_t wrapping_sum(std::uint64_t value) const;
  ExactSum sum(const ExactSum &part) const;
  std::vector<double> sum(const std::vector<ExactSum> &parts) const;
  /// The sum of `value` over the ranks before this one, which is 0 on the root.
  std::int64_t sum_before(std::int64_t value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  bool any(bool value) const { return sum(std::int64_t{value ? 1 : 0}) > 0; }
  std::string broadcast(std::string text, int root = 0) const;

  /// Runs `work`, which must not communicate. If it throws an InputError or a RunError on any rank,
  /// all ranks throw the first one's, so that none is left waiting.
  void together(const std::function<void()> &work) const;

  /// Runs `work` on the root only. If it throws an InputError or a RunError, all ranks throw it.
  void on_root(const std::function<void()> &work) const;

private:
  /// Sends `count` items of `bytes` each to all ranks. `room` provides the space for all items.
  void gather_all(const void *items, std::size_t count, std::size_t bytes,
                  const std::function<void *(std::size_t)> &room) const;

  MPI_Comm comm_ = MPI_COMM_SELF;
  int rank_ = 0;
  int size_ = 1;
};
} // namespace perideal
