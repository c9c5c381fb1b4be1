#include "io/frames/backlog.h"

#include "base/threads.h"

#include <tbb/task_arena.h>

#include <utility>

namespace perideal
{
Backlog::~Backlog()
{
  {
    const Lock lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable())
    thread_.join();
}

void Backlog::add(Job job, std::size_t bytes)
{
  // Inside parallel_for(), this thread treats subnormal numbers as the threads that help it do.
  if (!thread_.joinable())
    thread_ = std::thread([this] {
      parallel_for(1, [this](std::size_t) { work_until([this] { return is_closing_; }); });
    });
  {
    const Lock lock(mutex_);
    // Every job counts, so that no bytes are left only if no job is.
    slots_.push_back({std::move(job), bytes + 1});
    bytes_ += slots_.back().bytes;
  }
  changed_.notify_all();
}

void Backlog::then(Delivery delivery)
{
  add([last = std::move(delivery)] { return last; }, 0);
}

bool Backlog::is_empty() const
{
  const Lock lock(mutex_);
  return slots_.empty();
}

void Backlog::work_down_to(std::size_t bytes)
{
  if (const Lock lock(mutex_); bytes_ <= bytes)
    return;
  parallel_for(tbb::this_task_arena::max_concurrency(),
               [&](std::size_t) { work_until([&] { return bytes_ <= bytes; }); });
}

void Backlog::finish()
{
  work_down_to(0);
  if (const Lock lock(mutex_); error_)
    std::rethrow_exception(std::exchange(error_, nullptr));
}

void Backlog::work_until(const std::function<bool()> &is_over)
{
  for (Lock lock(mutex_); !is_over();) {
    if (n_started_ == slots_.size()) {
      changed_.wait(lock);
      continue;
    }
    Slot &slot = slots_[n_started_++];
    attempt(lock, [&] { slot.delivery = std::exchange(slot.job, nullptr)(); });
    slot.is_ready = true;
    deliver_ready_jobs(lock);
  }
}

void Backlog::deliver_ready_jobs(Lock &lock)
{
  if (std::exchange(is_delivering_, true))
    return;
  while (!slots_.empty() && slots_.front().is_ready) {
    Slot &slot = slots_.front();
    if (slot.delivery)
      attempt(lock, slot.delivery);
    bytes_ -= slot.bytes;
    slots_.pop_front();
    --n_started_;
    changed_.notify_all();
  }
  is_delivering_ = false;
}

void Backlog::attempt(Lock &lock, const std::function<void()> &work)
{
  if (error_)
    return;
  std::exception_ptr error;
  lock.unlock();
  try {
    work();
  } catch (...) {
    error = std::current_exception();
  }
  lock.lock();
  if (!error_)
    error_ = error;
}
} // namespace perideal
