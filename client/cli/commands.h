// The subcommands of `hindsight`. Each declares its flags and runs once they are parsed.
#pragma once

#include <memory>
#include <string>

#include "client/cli/flag.h"

namespace hindsight::cli {

void DefineTrack(CLI::App& command);
void DefineSubmit(CLI::App& command);
void DefineStatus(CLI::App& command);
void DefineWatch(CLI::App& command);
void DefineView(CLI::App& command);
void DefineFetch(CLI::App& command);
void DefineCancel(CLI::App& command);
void DefineList(CLI::App& command);
void DefineDelete(CLI::App& command);
void DefineSend(CLI::App& command);
void DefineFeeds(CLI::App& command);
void DefineReset(CLI::App& command);
void DefineSimulate(CLI::App& command);
void DefineEvaluate(CLI::App& command);

// Makes the flags of a command, which `run` receives once they are parsed.
template <typename Flags>
Flags& OnRun(CLI::App& command, void (*run)(const Flags&)) {
  const auto flags = std::make_shared<Flags>();
  command.callback([flags, run] { run(*flags); });
  return *flags;
}

}  // namespace hindsight::cli
