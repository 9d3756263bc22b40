#include "hindsight/simulate.h"

#include <list>

#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/output.h"
#include "client/formats/csv_writer.h"
#include "proto/json.h"

namespace hindsight::cli {
namespace {

struct SimulateFlags {
  std::optional<Scene> scene;
  SimulationOptions options;
  std::string detections_path = "-";
  std::string truth_path;
  std::string model_path;
};

void RunSimulate(const SimulateFlags& flags) {
  CheckDistinctFiles({flags.detections_path, flags.truth_path, flags.model_path});
  SimulationOptions options = flags.options;
  options.scene = *flags.scene;
  const Simulation simulation = Unwrap(Simulate(options));

  std::list<formats::OutputFile> files;
  files.emplace_back(flags.detections_path).Write(formats::PlaneDetectionsToCsv(simulation.window));
  if (!flags.truth_path.empty()) {
    formats::CsvWriter writer(/*with_estimates=*/false);
    formats::OutputFile& file = files.emplace_back(flags.truth_path);
    writer.Append({.tracks = simulation.truth}, {[&](std::string_view text) { file.Write(text); }});
  }
  if (!flags.model_path.empty()) {
    files.emplace_back(flags.model_path).Write(proto::ModelToJson(simulation.model));
  }
  for (formats::OutputFile& file : files) file.Commit();
  Note(absl::StrCat(Count(CountDetections(simulation.window), "detection"), " in ",
                    Count(simulation.window.scans.size(), "scan"), ", with ",
                    Count(simulation.truth.size(), "object"), "; evaluate with --cutoff ",
                    simulation.cutoff));
}

}  // namespace

void DefineSimulate(CLI::App& command) {
  SimulateFlags& flags = OnRun(command, RunSimulate);
  SimulationOptions& options = flags.options;
  AddChoice(command, "scene", "simple|clutter|sparse|crossing",
            "The paper's three scenes, or six objects that meet", flags.scene)
      ->required();
  AddText(command, "-o,--output", "FILE", "The detections (default: standard output)",
          flags.detections_path);
  AddText(command, "--truth", "FILE", "The true tracks", flags.truth_path);
  AddText(command, "--save-model", "FILE", "The scene's model, as JSON for --model",
          flags.model_path);
  AddFlag(command, "--seed", "N", "Default 1",
          [&options](const std::string& text) { options.seed = ToInteger<std::uint64_t>(text); });
  AddFlag(command, "--area", "NUMBER", "This many times the area, at the same densities",
          [&options](const std::string& text) { options.area = ToNumber(text); });
  AddFlag(command, "--scans", "N", "Default 50, and 81 for crossing",
          [&options](const std::string& text) { options.scans = ToInteger<int>(text); });
  command.footer(
      "Example:\n  hindsight simulate clutter --scans 500 -o detections.csv --truth truth.csv");
}

}  // namespace hindsight::cli
