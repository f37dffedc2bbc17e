#include "util/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>

namespace pychunk {
namespace {

using Clock = std::chrono::steady_clock;

// Waking a thread takes longer than many jobs do, so a thread stays awake for a while. It spins at first, and
// then offers its core to others.
constexpr std::chrono::microseconds kSpin{20}, kAwake{500};
constexpr std::chrono::milliseconds kNap{50};

}  // namespace

ThreadPool::~ThreadPool() {
  open_places_ = -1;
  wake_sleepers();
  for (std::thread& helper : helpers_) helper.join();
}

template <class Condition>
bool ThreadPool::wait_a_while(Condition is_met) {
  if (is_met()) return true;
  for (auto start = Clock::now(), now = start; now - start < kAwake; now = Clock::now()) {
    if (now - start > kSpin) std::this_thread::yield();
    if (is_met()) return true;
  }
  std::unique_lock lock(mutex_);
  ++sleepers_;
  const bool was_met = woken_.wait_for(lock, kNap, is_met);
  --sleepers_;
  return was_met;
}

void ThreadPool::wake_sleepers() {
  if (sleepers_ == 0) return;
  const std::lock_guard lock(mutex_);
  woken_.notify_all();
}

void ThreadPool::run(Count helpers, const std::function<void()>& job,
                     const std::function<void()>& meanwhile) {
  if (helpers <= 0 || threads_ == 1 || is_running_) return job();
  start_threads(std::min(helpers, threads_ - 1));
  helpers = std::min(helpers, count_of(helpers_));
  is_running_ = true;
  job_ = &job;
  finished_ = 0;
  open_places_ = helpers;
  wake_sleepers();
  job();
  const Count came = helpers - open_places_.exchange(0);
  while (!wait_a_while([&] { return finished_ == came; })) meanwhile();
  is_running_ = false;
}

void ThreadPool::start_threads(Count helpers) {
  try {
    while (count_of(helpers_) < helpers) helpers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    threads_ = count_of(helpers_) + 1;  // the system has no more to give
  }
}

void ThreadPool::serve() {
  for (;;) {
    Count open_places = 0;
    if (!wait_a_while([&] { return (open_places = open_places_) != 0; })) continue;
    if (open_places < 0) return;
    if (!open_places_.compare_exchange_weak(open_places, open_places - 1)) continue;
    (*job_)();
    ++finished_;
    wake_sleepers();
  }
}

}  // namespace pychunk
