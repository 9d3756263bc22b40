#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <array>
#include <exception>
#include <string_view>

#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/heap.h"
#include "client/formats/byte_source.h"

namespace hindsight::cli {
namespace {

constexpr int kExitFailure = 1;
constexpr int kExitUsage = 2;
constexpr int kExitInterrupted = 130;

struct Command {
  const char* name;
  const char* summary;
  void (*define)(CLI::App&);
};

constexpr auto kCommands = std::to_array<Command>({
    {"track", "Turn detections into tracks, here or on a server", DefineTrack},
    {"submit", "Send detections to a server, and print the window's id", DefineSubmit},
    {"status", "Show how far a window or a feed has come", DefineStatus},
    {"watch", "Follow a window's better and better tracks, or a feed", DefineWatch},
    {"view", "Show a window's or a feed's tracks in a browser, live", DefineView},
    {"fetch", "Write a window's tracks, or a feed's settled ones", DefineFetch},
    {"cancel", "Stop windows, keeping their best tracks", DefineCancel},
    {"list", "List a server's windows, newest first", DefineList},
    {"delete", "Remove windows and their tracks", DefineDelete},
    {"send", "Stream scans into a feed, from a file or a pipe", DefineSend},
    {"feeds", "List a server's feeds", DefineFeeds},
    {"reset", "Make a feed forget its tracks", DefineReset},
    {"simulate", "Make detections with a known truth", DefineSimulate},
    {"evaluate", "Score tracks against the truth by GOSPA and IDF1", DefineEvaluate},
});

constexpr char kOverallExamples[] = R"(Examples:
  hindsight simulate clutter -o detections.csv --truth truth.csv
  hindsight track detections.csv -o tracks.csv
  hindsight evaluate tracks.csv --truth truth.csv --cutoff 2

`hindsight COMMAND --help` describes one command.)";

int Run(int argc, char** argv) {
  CLI::App app("Turns anonymous, cluttered detections into tracks.", "hindsight");
  app.set_version_flag("--version", "hindsight " HINDSIGHT_VERSION);
  app.get_formatter()->column_width(40);
  app.require_subcommand(0, 1);
  for (const Command& command : kCommands) {
    CLI::App& subcommand = *app.add_subcommand(command.name, command.summary);
    // Declaring every command's flags would take a noticeable part of a small run.
    if (argc < 2 || std::string_view(argv[1]) != command.name) continue;
    subcommand.add_flag_callback(
        "-q,--quiet", [] { SetQuiet(true); }, "Show only warnings and errors");
    command.define(subcommand);
  }
  app.footer(kOverallExamples);
  if (argc > 1 && std::string_view(argv[1]) == "--") Fail("a command must come first");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& error) {
    ShowError(std::string(error.what()) + "; see --help");
    return kExitUsage;
  }
  if (!app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return kExitUsage;
}

}  // namespace
}  // namespace hindsight::cli

int main(int argc, char** argv) {
  namespace cli = hindsight::cli;
  cli::TuneHeap();
  try {
    return cli::Run(argc, argv);
  } catch (const hindsight::formats::Interrupted&) {
    cli::ShowError("interrupted");
    return cli::kExitInterrupted;
  } catch (const std::bad_alloc&) {
    cli::ShowError("out of memory; for a long recording, try --window");
  } catch (const std::exception& error) {
    cli::ShowError(error.what());
  }
  return cli::kExitFailure;
}
