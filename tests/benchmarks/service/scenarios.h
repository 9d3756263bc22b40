// Each scenario runs the real server on loopback, prints what it measured, and throws if a window
// was lost or a result is wrong. Only the full size says anything about speed or memory.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "hindsight/client/client.h"
#include "tests/server/support/server_process.h"

namespace hindsight::testing {

enum class Size { kShort, kFull };

void MeasureAge(Size size);
void MeasureFairness(Size size);
void MeasureKills(Size size);
void MeasureLoad(Size size);
void MeasureThroughput(Size size);
void MeasureLatency(Size size);
void MeasureScaling(Size size);
void MeasureStream(Size size);

class Stopwatch {
 public:
  double Milliseconds() const {
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start_)
        .count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// A `clutter` window, with its model given and the result of smoothing it in this process.
struct Case {
  Window window;
  Options options;
  Result expected;
};

std::vector<Case> MakeCases(int count, double area = 1);

// Each client has a connection of its own.
Client Connect(const std::string& address);

// Runs body(0) to body(count − 1) at once, and passes an exception on.
void InParallel(int count, const std::function<void(int)>& body);

// Has `callers` threads solve this many windows between them, and checks each result.
double WindowsPerSecond(const std::vector<Case>& cases, int windows, int callers,
                        const std::function<Result(const Case&)>& solve);

void Require(bool condition, const std::string& otherwise);

double Percentile(std::vector<double> values, double percent);

}  // namespace hindsight::testing
