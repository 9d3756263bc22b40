#include <iostream>
#include <map>
#include <string>

#include "tests/benchmarks/service/scenarios.h"

int main(int argc, char** argv) {
  namespace testing = hindsight::testing;
  const std::map<std::string, void (*)(testing::Size)> scenarios = {
      {"age", testing::MeasureAge},       {"fairness", testing::MeasureFairness},
      {"kills", testing::MeasureKills},   {"latency", testing::MeasureLatency},
      {"load", testing::MeasureLoad},     {"scaling", testing::MeasureScaling},
      {"stream", testing::MeasureStream}, {"throughput", testing::MeasureThroughput}};
  const std::string chosen = argc > 1 ? argv[1] : "all";
  const bool is_short = argc == 3 && std::string(argv[2]) == "--short";
  if ((chosen != "all" && !scenarios.contains(chosen)) || (argc > 2 && !is_short)) {
    std::cerr
        << "usage: service_benchmark [all | age | fairness | kills | latency | load | scaling | "
           "stream | throughput] [--short]\n";
    return 2;
  }
  try {
    for (const auto& [name, measure] : scenarios) {
      if (chosen == "all" || chosen == name)
        measure(is_short ? testing::Size::kShort : testing::Size::kFull);
    }
  } catch (const std::exception& error) {
    std::cerr << "failed: " << error.what() << "\n";
    return 1;
  }
}
