// The back ends that the behaviour tests run against. A new one needs only an entry in
// AllBackends().
#pragma once

#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include "server/backend/backend.h"

namespace hindsight::testing {

// Data that is empty at first, and outlasts the back ends that are opened on it.
class Store {
 public:
  virtual ~Store() = default;

  // The back end opened before must be gone.
  virtual std::unique_ptr<server::Backend> Open() = 0;
};

struct BackendKind {
  std::string name;
  std::function<std::unique_ptr<Store>()> create_store;
};

inline std::ostream& operator<<(std::ostream& out, const BackendKind& kind) {
  return out << kind.name;
}

// The embedded one comes first.
std::vector<BackendKind> AllBackends();

}  // namespace hindsight::testing

#define HINDSIGHT_FOR_ALL_BACKENDS(Suite)   \
  INSTANTIATE_TEST_SUITE_P(Backends, Suite, \
                           ::testing::ValuesIn(::hindsight::testing::AllBackends()))
