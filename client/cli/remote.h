// What the commands that call a server share.
#pragma once

#include <string>

#include "client/cli/flag.h"
#include "hindsight/client/client.h"

namespace hindsight::cli {

// Returns the flag --server.
CLI::Option* AddServerFlags(CLI::App& command, ClientOptions& options);

// The same for a command that always calls a server, so that the environment may name it.
void AddRequiredServerFlags(CLI::App& command, ClientOptions& options);

// Adds --feed to a command that has the argument `id`. Exactly one of them must then be given.
CLI::Option* AddFeedInsteadOfId(CLI::App& command, const std::string& help, std::string& feed);

// Shows progress, and stops at Ctrl-C.
Watcher ProgressWatcher();

// Like Check(), but a call that Ctrl-C stopped throws Interrupted.
void CheckCall(const absl::Status& status);

// In the order of WindowState.
inline constexpr char kStateNames[] = "queued|running|succeeded|cancelled|failed";
std::string NameOf(WindowState state);

}  // namespace hindsight::cli
