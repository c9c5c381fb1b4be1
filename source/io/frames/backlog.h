#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>

namespace perideal
{
/// A queue of jobs that a thread of its own works off while the caller goes on.
///
/// A job has two halves. The first may run beside other jobs, and returns the second, its delivery.
/// Deliveries run one at a time, in the order in which the jobs were added. Jobs must not
/// communicate with other ranks. Once one has thrown, the rest are dropped.
class Backlog
{
public:
  using Delivery = std::function<void()>;
  using Job = std::function<Delivery()>;

  Backlog() = default;
  Backlog(const Backlog &) = delete;
  Backlog &operator=(const Backlog &) = delete;
  /// Drops the jobs that have not started.
  ~Backlog();

  /// Adds a job that holds about `bytes` of memory until it is delivered.
  void add(Job job, std::size_t bytes);
  /// Adds a job that is only a delivery.
  void then(Delivery delivery);

  bool is_empty() const;
  /// Lends the caller's threads to the jobs, until those that are left hold at most `bytes`.
  void work_down_to(std::size_t bytes);
  /// Works all jobs off, and throws what the first that failed has thrown.
  void finish();

private:
  using Lock = std::unique_lock<std::mutex>;

  struct Slot
  {
    Job job;
    std::size_t bytes;
    Delivery delivery{};
    bool is_ready = false;
  };

  /// Does jobs until `is_over()`. It asks that with the lock held.
  void work_until(const std::function<bool()> &is_over);
  void deliver_ready_jobs(Lock &lock);
  /// Does `work` without the lock, unless a job has failed, and keeps what it throws.
  void attempt(Lock &lock, const std::function<void()> &work);

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Slot> slots_;
  /// The number of slots at the front whose jobs have started.
  std::size_t n_started_ = 0;
  std::size_t bytes_ = 0;
  bool is_delivering_ = false;
  bool is_closing_ = false;
  std::exception_ptr error_;
  std::thread thread_;
};
} // namespace perideal
