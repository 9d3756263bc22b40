// The windows that this process's workers hold. It is kept in memory on purpose: a window that is
// stored as running and not held here has lost its worker, and waits for another.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "server/backend/claim.h"
#include "server/backend/sharing.h"
#include "server/sqlite/database.h"

namespace hindsight::server {

struct Hold {
  std::atomic<Claim::Instruction> instruction = Claim::Instruction::kGoOn;

  std::mutex mutex;  // Guards the rest.
  v1::Progress progress;
  std::string storage_error;  // Why the last update could not be stored.
};

// By serial.
using HoldMap = std::map<std::int64_t, std::shared_ptr<Hold>>;

class Holds {
 public:
  // To describe windows, take this before reading them. A window that ends in between is then
  // never mistaken for one that has lost its worker.
  HoldMap Copy() const;

  std::shared_ptr<Hold> Add(std::int64_t serial);
  void Remove(std::int64_t serial, const Hold* hold);

  // False if the window is not held.
  bool Instruct(std::int64_t serial, Claim::Instruction instruction);

 private:
  mutable std::mutex mutex_;
  HoldMap holds_;
};

// Adds to a stored record what is known only in memory.
void AddLiveState(const HoldMap& holds, WindowRecord& window);
void AddQueuePosition(Transaction& transaction, const HoldMap& holds, WindowRecord& window);

Holdings CountHoldings(Transaction& transaction, const HoldMap& holds);

}  // namespace hindsight::server
