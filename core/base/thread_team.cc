#include "core/base/thread_team.h"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace hindsight::internal {
namespace {

// Where this thread is at work.
struct Post {
  const ThreadTeam* team = nullptr;
  int member = 0;
  int depth = 0;
};
thread_local Post current_post;

void AwaitChange(const std::atomic<std::uint32_t>& news, std::uint32_t from) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
  while (news.load() == from) {
    if (std::chrono::steady_clock::now() > give_up) news.wait(from);
    // Where workers share the cores, another's thread has better use for this one.
    std::this_thread::yield();
  }
}

}  // namespace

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
  Loop loop{body, count, grain, threads, post.depth + 1};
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
  try {
    for (int end = loop.next; end < loop.count;) {
      // Runs shrink towards the end, so that the members finish together.
      const int run =
          std::clamp((loop.count - end) / (2 * loop.threads), (loop.grain + 3) / 4, loop.grain);
      const int begin = loop.next.fetch_add(run);
      end = std::min(begin + run, loop.count);
      for (int item = begin; item < end; ++item) loop.body(item, member);
    }
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    loop.failure = std::current_exception();
    loop.next = loop.count;
  }
  current_post = outer;
}

bool ThreadTeam::Help(int member, int depth) {
  Loop* chosen = nullptr;
  {
    const std::scoped_lock lock(mutex_);
    for (Loop* loop : open_) {
      if (loop->depth > depth && member < loop->threads && loop->next < loop->count &&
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
