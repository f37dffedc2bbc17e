#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "corpus/crew.hpp"

namespace pychunk {

// The threads that a kernel may use, and the way its caller interrupts it.
class Workers {
 public:
  // `check` throws to abandon the work. It runs on the calling thread only.
  Workers(std::shared_ptr<Crew> crew, std::function<void()> check)
      : crew_(std::move(crew)), check_(std::move(check)) {}
  Workers(int threads, std::function<void()> check)
      : Workers(std::make_shared<Crew>(threads), std::move(check)) {}

  int threads() const { return crew_->threads(); }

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
    crew_->run(tasks - 1, std::ref(work), std::ref(meanwhile));
    if (failure) std::rethrow_exception(failure);
  }

  // Runs task(first, last) over runs of whole sentences with about `tokens` tokens each. A short rest
  // joins the run before it, because it would not pay for a thread.
  template <class Task>
  void for_each_run(Sentences sentences, Position tokens, Task&& task) {
    std::vector<Count> cuts{0};
    for (Count sentence = 0; sentence < sentences.size(); ++sentence) {
      const Position end = sentences.end(sentence), rest = sentences.end(sentences.size() - 1) - end;
      const bool is_full = end - sentences.begin(cuts.back()) >= tokens && rest >= tokens / 2;
      if (is_full || sentence + 1 == sentences.size()) cuts.push_back(sentence + 1);
    }
    for_each(count_of(cuts) - 1, [&](Count run) { task(cuts[run], cuts[run + 1]); });
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kCheckInterval{50};

  std::shared_ptr<Crew> crew_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::function<void()> check_;
  std::atomic<bool> has_failed_ = false;
  Clock::time_point next_check_ = Clock::now() + kCheckInterval;
};

}  // namespace pychunk
