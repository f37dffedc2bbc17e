#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "util/cpu.hpp"
#include "util/types.hpp"

namespace pychunk {

// Threads that stay between jobs, so that a job of a few microseconds is worth sharing.
// They start on first need. Nobody waits for one that has not turned up, so a busy machine costs little.
class ThreadPool {
 public:
  // The number includes the caller.
  explicit ThreadPool(int threads) : threads_(threads) {
    require(threads >= 1, "threads must be at least 1");
  }
  ~ThreadPool();

  int threads() const { return threads_; }

  // Runs `job` here, and on up to `helpers` other threads if they come before it has returned here. Then
  // waits for them, calling `meanwhile` now and then. Neither may throw. A job inside a job gets no help.
  void run(Count helpers, const std::function<void()>& job, const std::function<void()>& meanwhile);

 private:
  void start_threads(Count helpers);
  void serve();
  template <class Condition>
  bool wait_a_while(Condition is_met);
  void wake_sleepers();

  int threads_;
  bool is_running_ = false;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable woken_;

  alignas(kCacheLine) std::atomic<Count> open_places_ = 0;  // negative once the pool shuts down
  std::atomic<Count> finished_ = 0, sleepers_ = 0;
  const std::function<void()>* job_ = nullptr;
};

}  // namespace pychunk
