#include <cstdio>

#include "hindsight/evaluate.h"
#include "hindsight/smooth.h"
#include "tests/benchmarks/core/benchmarks.h"

namespace hindsight::benchmarks {

void Scenes() {
  constexpr int kSeeds = 20;
  std::puts("| Scene | Model | IDF1 | GOSPA | CPU ms |\n| --- | --- | --- | --- | --- |");
  for (const auto& [kind, name] : kScenes) {
    for (const auto& [model, label] : {std::pair(&Simulation::model, "the paper's objective"),
                                       {&Simulation::density_model, "true densities"},
                                       {nullptr, "estimated"}}) {
      double idf1 = 0;
      double gospa = 0;
      double seconds = 0;
      for (int seed = 1; seed <= kSeeds; ++seed) {
        const Simulation scene = Simulated(kind, seed);
        seconds -= CpuSeconds();
        const Result result =
            Smooth(scene.window, {.model = model != nullptr ? scene.*model : Model(), .threads = 1})
                .value();
        seconds += CpuSeconds();
        EvaluationOptions options{.cutoff = scene.cutoff};
        for (const Scan& scan : scene.window.scans) options.times.push_back(scan.time);
        const Evaluation score = Evaluate(scene.truth, result.tracks, options).value();
        idf1 += score.idf1;
        gospa += score.gospa.value_or(0);
      }
      std::printf("| %s | %s | %.3f | %.2f | %.0f |\n", name, label, idf1 / kSeeds, gospa / kSeeds,
                  1000 * seconds / kSeeds);
    }
  }
}

}  // namespace hindsight::benchmarks
