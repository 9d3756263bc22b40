// Threads that share loops with the caller.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/cores.h"

namespace hindsight::internal {

// Loops here are short and follow each other closely, so members spin briefly before they sleep.
// A member starts when it is first needed, and a loop never waits for one that has not joined it.
// A loop's body may start loops of its own, which idle members join too.
class ThreadTeam {
 public:
  // Gets the item and the member's number, which is 0 for the team's owner.
  using Body = absl::FunctionRef<void(int, int)>;

  ThreadTeam() = default;
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;
  ~ThreadTeam();

  // Runs `body` on [0, count), in runs of up to `grain` items. Only members numbered below
  // `threads` help. If any throws, as when memory runs out, the loop ends and the caller gets that.
  // With a grain of 1, items begin in order.
  void ForEach(int count, int grain, int threads, Body body);

  // Runs work whose result may turn out not to be wanted. Once `unwanted` returns true, so does
  // Abandoned(), within the work and the loops that it starts. It must then stay true.
  static void Speculate(absl::FunctionRef<bool()> unwanted, absl::FunctionRef<void()> work);
  static bool Abandoned();

 private:
  struct Loop;

  // Starts members until the team has this many, or as many as the system allows.
  void Recruit(int threads);

  // The owner's own thread is left as it is, since it is the caller's.
  void KeepMembersOffOwnersCore();

  void Work(Loop& loop, int member);

  // Works on the outermost open loop that is deeper than `depth`. Returns false if there is none.
  bool Help(int member, int depth);

  // Helps with such loops until `done`.
  void HelpUntil(int member, int depth, absl::FunctionRef<bool()> done);

  void Announce();

  const int cores_ = CountCores();
  std::mutex mutex_;  // For the next five, and each loop's failure.
  std::vector<Loop*> open_;
  std::vector<std::thread> members_;
  std::size_t placed_ = 0;  // How many of them are kept off `owners_core_`.
  int owners_core_ = -1;
  bool refused_ = false;                 // Another member.
  std::atomic<std::uint32_t> news_ = 0;  // Counts the events that anyone may wait for.
  std::atomic<bool> dismissed_ = false;
};

}  // namespace hindsight::internal
