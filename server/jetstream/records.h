// The stream of records: one subject for each window and each feed, changed by compare-and-set.
// Its sequence numbers put all changes in one order, which every server's catalogue follows.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/jetstream/catalogue.h"
#include "server/jetstream/nats/link.h"

namespace hindsight::server::jetstream {

class Records {
 public:
  // Changes its argument and returns true, or returns false or an error to write nothing. It is
  // called again, on the newer record, whenever its argument turns out to be stale.
  template <typename Stored>
  using Edit = absl::FunctionRef<absl::StatusOr<bool>(Stored&)>;

  Records(Link& link, std::function<void(const WindowPtr&)> on_change,
          std::function<void(const Key&)> on_stream_change)
      : link_(link),
        on_change_(std::move(on_change)),
        on_stream_change_(std::move(on_stream_change)) {}

  // The catalogue as it is, which may lag.
  std::shared_ptr<Catalogue> known() const;

  // The catalogue, with every change that was acknowledged before the call.
  absl::StatusOr<std::shared_ptr<Catalogue>> Sync();

  // Sync(), unless one has just been made. What the stream republishes keeps it fresh meanwhile.
  absl::StatusOr<std::shared_ptr<Catalogue>> Recent();

  // Each returns the record as it stands afterwards.
  absl::StatusOr<WindowPtr> EditWindow(const Key& window, Edit<StoredWindow> edit);
  absl::StatusOr<FeedPtr> EditFeed(const Key& feed, Edit<StoredFeed> edit);
  absl::StatusOr<StreamPtr> EditStream(const Key& feed, Edit<StreamRecord> edit);

  // Removes a version without leaving a tombstone, which needs no room. False if there is a newer.
  // Other servers get a bulletin, and one that misses it finds out through ForgetIfErased().
  absl::StatusOr<bool> Erase(const WindowPtr& window);
  absl::StatusOr<bool> ForgetIfErased(const WindowPtr& window);
  void Forget(const Key& window, std::uint64_t sequence);

  // Takes in what the stream republishes. Sync() makes up for what is lost on the way.
  void Hear(const std::string& data, std::uint64_t sequence);

  // Starts afresh if the stream has been replaced by an empty or an older one.
  absl::Status CheckContinuity();

 private:
  struct Replica {
    Catalogue catalogue;
    // Guarded by `mutex_`.
    std::uint64_t cursor = 0;  // All messages up to here have been applied, or are gone.
    std::int64_t skips = 0;    // How often the cursor has passed some that are gone.
    Clock::time_point synced = Clock::now();
    bool complete = false;  // It has been synced at least once.
  };

  std::shared_ptr<Replica> replica() const;
  absl::Status CatchUp(Connection& nats, Replica& replica);

  // `after` is where the search for this message began.
  void Apply(Replica& replica, const Entry& entry, std::uint64_t sequence, std::uint64_t after);

  template <typename Stored, typename Find>
  absl::StatusOr<std::shared_ptr<const Version<Stored>>> Change(const std::string& subject,
                                                                Find find, Edit<Stored> edit);

  Link& link_;
  const std::function<void(const WindowPtr&)> on_change_;
  const std::function<void(const Key&)> on_stream_change_;
  mutable std::mutex mutex_;
  std::shared_ptr<Replica> replica_ = std::make_shared<Replica>();
};

}  // namespace hindsight::server::jetstream
