#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <span>
#include <thread>
#include <vector>

#include "util/thread_pool.hpp"

namespace pychunk {

// The threads that a kernel may use, and the way its caller interrupts it.
class Workers {
 public:
  // `check` throws to abandon the work. It runs on the calling thread only.
  Workers(std::shared_ptr<ThreadPool> pool, std::function<void()> check)
      : pool_(std::move(pool)), check_(std::move(check)) {}
  Workers(int threads, std::function<void()> check)
      : Workers(std::make_shared<ThreadPool>(threads), std::move(check)) {}

  int threads() const { return pool_->threads(); }

  // Costs one reading of the clock, unless a check is due.
  void poll() {
    if (has_failed_) throw std::runtime_error("another thread has failed");
    if (std::this_thread::get_id() != caller_) return;
    const auto now = Clock::now();
    if (now < next_check_) return;
    next_check_ = now + kCheckInterval;
    check_();
  }

  // Runs task(0) .. task(tasks - 1) in any order, and rethrows the first failure, after which
  // these workers are of no more use.
  template <class Task>
  void for_each(Count tasks, Task&& task) {
    std::atomic<Count> next = 0;
    std::exception_ptr failure;
    const auto guarded = [&](auto&& action) {
      try {
        action();
      } catch (...) {
        next = tasks;
        if (!has_failed_.exchange(true)) failure = std::current_exception();
      }
    };
    const auto work = [&] {
      guarded([&] {
        for (Count index = next++; index < tasks; index = next++) {
          task(index);
          poll();
        }
      });
    };
    const auto meanwhile = [&] { guarded([&] { poll(); }); };
    pool_->run(tasks - 1, std::ref(work), std::ref(meanwhile));
    if (failure) std::rethrow_exception(failure);
  }

  // Item i covers [offsets[i], offsets[i + 1]). Runs task(first, last) over runs of whole items that cover
  // about `size` each. A short rest joins the run before it, because it would not pay for a thread.
  template <class Task>
  void for_each_run(std::span<const Position> offsets, Position size, Task&& task) {
    std::vector<Count> cuts{0};
    for (Count end = 1; end < count_of(offsets); ++end) {
      const bool is_full =
          offsets[end] - offsets[cuts.back()] >= size && offsets.back() - offsets[end] >= size / 2;
      if (is_full || end + 1 == count_of(offsets)) cuts.push_back(end);
    }
    for_each(count_of(cuts) - 1, [&](Count run) { task(cuts[run], cuts[run + 1]); });
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kCheckInterval{50};

  std::shared_ptr<ThreadPool> pool_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::function<void()> check_;
  std::atomic<bool> has_failed_ = false;
  Clock::time_point next_check_ = Clock::now() + kCheckInterval;
};

}  // namespace pychunk
