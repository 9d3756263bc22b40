// Each of these prints one table of docs/benchmarks.md.
#pragma once

#include <array>
#include <chrono>
#include <ctime>
#include <utility>

#include "hindsight/simulate.h"

namespace hindsight::benchmarks {

void Scenes();
void Speed();
void Ablation();
void Trust();
void Limits();

inline constexpr std::array<std::pair<Scene, const char*>, 4> kScenes = {
    {{Scene::kSimple, "simple"},
     {Scene::kClutter, "clutter"},
     {Scene::kSparse, "sparse"},
     {Scene::kCrossing, "crossing"}}};

inline double CpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

inline double WallSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Points that wander in a square of side 2,000, with no misses and no clutter.
Simulation Swarm(int objects, int frames);

inline Simulation Simulated(Scene scene, int seed, double area = 1) {
  return Simulate({.scene = scene, .seed = static_cast<std::uint64_t>(seed), .area = area}).value();
}

}  // namespace hindsight::benchmarks
