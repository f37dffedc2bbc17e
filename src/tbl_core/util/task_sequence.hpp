#pragma once

#include <atomic>
#include <cstdint>
#include <thread>

#include "util/cpu.hpp"
#include "util/workers.hpp"

namespace pychunk {

// Calls task(0), task(1)... one at a time and in order, beside other work that decides when each may
// start and when it must be over. They run on a second thread if one is free, and otherwise when they are
// needed.
template <class Task>
class TaskSequence {
 public:
  TaskSequence(Task task, Workers& workers) : task_(std::move(task)), workers_(workers) {}

  // Calls work(), which calls the two functions below.
  template <class Work>
  void run_during(Work&& work) {
    workers_.for_each(2, [&](Count part) {
      if (part == 1) return help();
      work();
      allowed_ = kOver;
    });
  }

  // The tasks before number `end` may start.
  void allow(std::int64_t end) { allowed_.store(end, std::memory_order_release); }

  // Returns when those before number `end`, which must be allowed, are over.
  void finish(std::int64_t end) {
    for (Count idle = 0; progress_.load(std::memory_order_acquire) < 2 * end;)
      idle = try_next(end) ? 0 : rest(idle);
  }

 private:
  static constexpr std::int64_t kOver = -1;
  static constexpr Count kSpins = 1 << 12;

  void help() {
    Count idle = 0;
    for (std::int64_t end = 0; (end = allowed_.load(std::memory_order_acquire)) != kOver;) {
      idle = try_next(end) ? 0 : rest(idle);
      if (idle == 0) workers_.poll();
    }
  }

  bool try_next(std::int64_t end) {
    std::int64_t progress = progress_.load(std::memory_order_relaxed);
    if (progress % 2 == 1 || progress >= 2 * end) return false;
    if (!progress_.compare_exchange_strong(progress, progress + 1, std::memory_order_acquire)) return false;
    task_(progress / 2);
    progress_.store(progress + 2, std::memory_order_release);
    return true;
  }

  // The poll also ends the wait if the other thread has failed.
  Count rest(Count idle) {
    if (idle < kSpins) return idle + 1;
    workers_.poll();
    std::this_thread::yield();
    return idle;
  }

  Task task_;
  Workers& workers_;
  alignas(kCacheLine) std::atomic<std::int64_t> allowed_ = 0;
  // Twice the number of tasks that are over, and one more while the next is under way.
  alignas(kCacheLine) std::atomic<std::int64_t> progress_ = 0;
};

}  // namespace pychunk
