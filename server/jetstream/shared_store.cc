#include "server/jetstream/shared_store.h"

namespace hindsight::server::jetstream {
namespace {

void HearBulletin(const std::string& data, Records& records, Changes& changes) {
  Bulletin bulletin;
  if (!bulletin.ParseFromString(data)) return;
  for (const Bulletin::Item& news : bulletin.items()) {
    if (const WindowPtr window = records.known()->Apply(news)) {
      changes.Announce(window->stored.record());
    }
  }
  if (const Bulletin::Erasure& erasure = bulletin.erasure(); bulletin.has_erasure()) {
    records.Forget({erasure.owner(), erasure.window_id()}, erasure.sequence());
  }
}

}  // namespace

SharedStore::SharedStore(const JetStreamOptions& options, Changes& changes)
    : link(options,
           [this, &changes](const std::string& data, std::optional<std::uint64_t> sequence) {
             if (sequence) return records.Hear(data, *sequence);
             HearBulletin(data, records, changes);
           }),
      records(link, [this, &changes](const WindowPtr& window) {
        held.Observe(window);
        changes.Announce(window->stored.record(), window->stored.deleted());
      }) {}

// The listener uses the other members, so it has to stop before any of them goes.
SharedStore::~SharedStore() {
  held.Stop();
  link.Close();
}

}  // namespace hindsight::server::jetstream
