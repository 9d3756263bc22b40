#include "core/base/thread_team.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <span>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"

namespace hindsight::internal {
namespace {

// Where this thread is at work.
struct Post {
  const ThreadTeam* team = nullptr;
  int member = 0;
  int depth = 0;
};
thread_local Post current_post;

// Of the speculation that this thread is at work on, if any.
thread_local const absl::FunctionRef<bool()>* current_unwanted = nullptr;

void AwaitChange(const std::atomic<std::uint32_t>& news, std::uint32_t from) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
  while (news.load() == from) {
    if (std::chrono::steady_clock::now() > give_up) news.wait(from);
    // Where workers share the cores, another's thread has better use for this one.
    std::this_thread::yield();
  }
}

}  // namespace

// Each member begins on a share of its own, and then helps with the others. So from one loop to the
// next it mostly gets the same items, whose data are still in its core's cache.
struct ThreadTeam::Loop {
  static constexpr int kMostShares = 8;

  struct alignas(64) Share {
    bool open() const { return next < end; }

    std::atomic<int> next = 0;
    int end = 0;
  };

  Loop(Body each, int count, int most_in_run, int most_threads, int own_depth)
      : body(each),
        grain(most_in_run),
        threads(most_threads),
        depth(own_depth),
        shares(storage.data(), grain == 1 ? 1 : std::min({threads, count / grain, kMostShares})) {
    for (std::size_t i = 0; i < shares.size(); ++i) {
      shares[i].next = static_cast<int>(count * i / shares.size());
      shares[i].end = static_cast<int>(count * (i + 1) / shares.size());
    }
  }

  void WorkOff(Share& share, int member) const {
    for (int end = share.next; end < share.end;) {
      // Runs shrink towards the end, so that the members finish together.
      const int run = std::clamp((share.end - end) / (2 * threads), (grain + 3) / 4, grain);
      const int begin = share.next.fetch_add(run);
      end = std::min(begin + run, share.end);
      for (int item = begin; item < end; ++item) body(item, member);
    }
  }

  std::array<Share, kMostShares> storage;
  Body body;
  int grain, threads;
  int depth;  // 1 if it is inside no other.
  const absl::FunctionRef<bool()>* unwanted = current_unwanted;
  std::span<Share> shares;
  std::atomic<int> helpers = 0;
  std::exception_ptr failure;
};

ThreadTeam::~ThreadTeam() {
  dismissed_ = true;
  Announce();
  for (std::thread& member : members_) member.join();
}

void ThreadTeam::ForEach(int count, int grain, int threads, Body body) {
  const Post post = current_post.team == this ? current_post : Post{this};
  if (threads < 2 || count < 2 * grain) {
    for (int item = 0; item < count; ++item) body(item, post.member);
    return;
  }
  Loop loop(body, count, grain, threads, post.depth + 1);
  {
    const std::scoped_lock lock(mutex_);
    open_.push_back(&loop);
    Recruit(std::min(threads, count / grain));
    if (post.member == 0) KeepMembersOffOwnersCore();
  }
  Announce();
  Work(loop, post.member);
  {
    const std::scoped_lock lock(mutex_);
    std::erase(open_, &loop);
  }
  HelpUntil(post.member, loop.depth, [&] { return loop.helpers == 0; });
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void ThreadTeam::Speculate(absl::FunctionRef<bool()> unwanted, absl::FunctionRef<void()> work) {
  const auto* const outer = current_unwanted;
  const auto either = [&] { return unwanted() || (outer != nullptr && (*outer)()); };
  const absl::FunctionRef<bool()> either_unwanted = either;
  current_unwanted = &either_unwanted;
  const absl::Cleanup restore = [outer] { current_unwanted = outer; };
  work();
}

bool ThreadTeam::Abandoned() { return current_unwanted != nullptr && (*current_unwanted)(); }

void ThreadTeam::Recruit(int threads) {
  try {
    while (!refused_ && std::ssize(members_) + 1 < threads) {
      members_.emplace_back([this, member = static_cast<int>(members_.size()) + 1] {
        HelpUntil(member, 0, [this] { return dismissed_.load(); });
      });
    }
  } catch (const std::system_error&) {
    refused_ = true;
  }
}

void ThreadTeam::KeepMembersOffOwnersCore() {
  // More members than there are other cores would only crowd each other.
  const int core = std::ssize(members_) < cores_ ? CurrentCore() : -1;
  if (std::exchange(owners_core_, core) != core) placed_ = 0;
  for (; placed_ < members_.size(); ++placed_)
    KeepOffCore(members_[placed_].native_handle(), owners_core_);
}

void ThreadTeam::Work(Loop& loop, int member) {
  const Post outer = std::exchange(current_post, {this, member, loop.depth});
  const auto* const outer_unwanted = std::exchange(current_unwanted, loop.unwanted);
  try {
    for (std::size_t i = 0; i < loop.shares.size(); ++i)
      loop.WorkOff(loop.shares[(member + i) % loop.shares.size()], member);
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    loop.failure = std::current_exception();
    for (Loop::Share& share : loop.shares) share.next = share.end;
  }
  current_post = outer;
  current_unwanted = outer_unwanted;
}

bool ThreadTeam::Help(int member, int depth) {
  Loop* chosen = nullptr;
  {
    const std::scoped_lock lock(mutex_);
    for (Loop* loop : open_) {
      if (loop->depth > depth && member < loop->threads &&
          std::ranges::any_of(loop->shares, &Loop::Share::open) &&
          (chosen == nullptr || loop->depth < chosen->depth))
        chosen = loop;
    }
    if (chosen == nullptr) return false;
    ++chosen->helpers;
  }
  Work(*chosen, member);
  if (--chosen->helpers == 0) Announce();
  return true;
}

void ThreadTeam::HelpUntil(int member, int depth, absl::FunctionRef<bool()> done) {
  for (std::uint32_t seen = news_; !done(); seen = news_) {
    if (!Help(member, depth)) AwaitChange(news_, seen);
  }
}

void ThreadTeam::Announce() {
  ++news_;
  news_.notify_all();
}

}  // namespace hindsight::internal
