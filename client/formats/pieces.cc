#include "client/formats/pieces.h"

#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

#include "core/base/cores.h"

namespace hindsight::formats {
namespace {

// Hands out the pieces in order, and no further ahead of the writing than `lead`.
class PieceQueue {
 public:
  PieceQueue(std::size_t count, std::size_t lead,
             const std::function<std::string(std::size_t)>& make)
      : end_(count), lead_(lead) {
    for (std::size_t piece = 0; piece < count; ++piece)
      texts_.push_back(tasks_.emplace_back([&make, piece] { return make(piece); }).get_future());
  }

  void Help(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (room_.wait(lock, stop, [&] { return next_ == end_ || HasWork(); }) && next_ < end_ &&
           !stop.stop_requested())
      MakeNext(lock);
  }

  // Makes later pieces itself while another thread has this one.
  std::string Take(std::size_t piece) {
    std::unique_lock lock(mutex_);
    written_ = piece;
    room_.notify_all();
    while (HasWork() &&
           texts_[piece].wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      MakeNext(lock);
    lock.unlock();
    return texts_[piece].get();
  }

 private:
  bool HasWork() const { return next_ < std::min(end_, written_ + lead_); }

  void MakeNext(std::unique_lock<std::mutex>& lock) {
    std::packaged_task<std::string()> task = std::move(tasks_[next_++]);
    lock.unlock();
    task();
    lock.lock();
  }

  const std::size_t end_, lead_;
  std::vector<std::packaged_task<std::string()>> tasks_;
  std::vector<std::future<std::string>> texts_;
  std::mutex mutex_;
  std::condition_variable_any room_;
  std::size_t next_ = 0, written_ = 0;
};

}  // namespace

void WritePieces(std::size_t count, const std::function<std::string(std::size_t)>& make,
                 const TextSink& sink) {
  constexpr std::size_t kLeadEach = 4;
  const std::size_t threads = std::min<std::size_t>(std::max(sink.threads, 1), count);
  PieceQueue queue(count, kLeadEach * threads, make);
  std::vector<std::jthread> helpers;
  while (helpers.size() + 1 < threads)
    helpers.push_back(
        internal::StartOnAnotherCore([&](const std::stop_token& stop) { queue.Help(stop); }));
  for (std::size_t piece = 0; piece < count; ++piece) sink.write(queue.Take(piece));
}

}  // namespace hindsight::formats
