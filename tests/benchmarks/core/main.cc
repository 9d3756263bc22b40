#include <cstdio>
#include <map>
#include <string>

#include "tests/benchmarks/core/benchmarks.h"

int main(int count, char** arguments) {
  namespace benchmarks = hindsight::benchmarks;
  const std::map<std::string, void (*)()> tables = {{"scenes", benchmarks::Scenes},
                                                    {"speed", benchmarks::Speed},
                                                    {"ablation", benchmarks::Ablation},
                                                    {"trust", benchmarks::Trust},
                                                    {"limits", benchmarks::Limits}};
  if (count != 2 || !tables.contains(arguments[1])) {
    std::fputs("usage: core_benchmark scenes | speed | ablation | trust | limits\n", stderr);
    return 2;
  }
  tables.at(arguments[1])();
}
