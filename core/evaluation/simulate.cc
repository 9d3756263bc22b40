#include "hindsight/simulate.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <utility>

#include "absl/status/status.h"

namespace hindsight {
namespace {

struct SceneFacts {
  double false_alarms_per_scan;
  double births_per_scan;
  double miss_probability;
  double noise;
  double acceleration;
  double speed;
  double half_width;
  int scans;
  double cutoff;
};

constexpr int kMeetingPeriod = 81;
constexpr int kMeetingScan = 41;
constexpr int kMeetingObjectLife = 61;
constexpr std::array<int, 6> kMeetingBirthScans = {1, 1, 11, 11, 21, 21};
constexpr double kSceneDeathProbability = 0.01;
constexpr double kMaxSimulatedDetections = 5e7;

// In the order of Scene.
constexpr std::array<SceneFacts, 4> kSceneFacts = {{
    {10, 0.1, 0.1, 0.3, 0.05, 1, 60, 50, 2},
    {100, 0.5, 0.2, 0.3, 0.05, 1, 60, 50, 2},
    {25, 0.5, 0.5, 0.3, 0.05, 1, 60, 50, 2},
    {30, 6.0 / kMeetingPeriod, 0.3, 1, 0.3, 3, 200, kMeetingPeriod, 10},
}};

class SceneSimulator {
 public:
  explicit SceneSimulator(const SimulationOptions& options)
      : facts_(kSceneFacts[static_cast<int>(options.scene)]),
        area_(options.area),
        half_width_(facts_.half_width * std::sqrt(options.area)),
        scans_(options.scans.value_or(facts_.scans)) {
    std::seed_seq seed{options.seed & 0xffffffff, options.seed >> 32,
                       static_cast<std::uint64_t>(options.scene)};
    random_.seed(seed);
  }

  // Objects appear anywhere, and end at random or on leaving the region.
  std::vector<Track> ScatterObjects() {
    std::vector<Track> objects;
    for (int scan = 1; scan <= scans_; ++scan) {
      for (int births = Poisson(facts_.births_per_scan * area_); births > 0; --births) {
        TrackPoint point{.time = static_cast<double>(scan),
                         .position = Anywhere(),
                         .velocity = Around({0, 0}, facts_.speed)};
        std::vector<TrackPoint>& points = objects.emplace_back().points;
        do {
          points.push_back(point);
          Step(point, 1);
        } while (point.time <= scans_ && Inside(point) && !Happens(kSceneDeathProbability));
      }
    }
    return objects;
  }

  // Each group is grown forwards and backwards from where it meets.
  std::vector<Track> ConvergeObjects() {
    std::vector<Track> objects;
    const int places = std::max(1, static_cast<int>(std::lround(area_)));
    const int side = static_cast<int>(std::ceil(std::sqrt(places)));
    const auto centre = [&](int cell) { return half_width_ * ((2.0 * cell + 1) / side - 1); };
    for (int start = 0; start < scans_; start += kMeetingPeriod) {
      for (const int birth : kMeetingBirthScans) {
        for (int place = 0; place < places && start + birth <= scans_; ++place) {
          const TrackPoint meeting{
              .time = static_cast<double>(start + kMeetingScan),
              .position = Around({centre(place % side), centre(place / side)}, 2),
              .velocity = {2, 2}};
          objects.push_back({.points = PathThrough(meeting, start + birth)});
        }
      }
    }
    return objects;
  }

  // Draws the scans, and notes in `objects` which detection each point gave.
  Window Observe(std::vector<Track>& objects) {
    std::vector<std::vector<TrackPoint*>> present(scans_ + 1);
    for (Track& object : objects) {
      for (TrackPoint& point : object.points) {
        present[static_cast<int>(point.time)].push_back(&point);
      }
    }
    Window window;
    std::int64_t next_id = 0;
    for (int time = 1; time <= scans_; ++time) {
      std::vector<TrackPoint*>& sources = present[time];
      std::erase_if(sources, [&](TrackPoint*) { return Happens(facts_.miss_probability); });
      sources.resize(sources.size() + Poisson(facts_.false_alarms_per_scan * area_), nullptr);
      std::shuffle(sources.begin(), sources.end(), random_);
      Scan& scan = window.scans.emplace_back();
      scan.time = time;
      scan.detections.reserve(sources.size());
      for (TrackPoint* source : sources) {
        Coordinates values = source ? Around(source->position, facts_.noise) : Anywhere();
        // Rounded, so that a short file holds the window exactly.
        for (double& value : values) value = std::round(value * 1000) / 1000;
        if (source) source->detection = next_id;
        scan.detections.push_back({.id = next_id++, .values = std::move(values)});
      }
    }
    return window;
  }

 private:
  bool Happens(double probability) { return std::bernoulli_distribution(probability)(random_); }
  int Poisson(double mean) { return std::poisson_distribution<int>(mean)(random_); }

  Coordinates Anywhere() {
    std::uniform_real_distribution<double> uniform(-half_width_, half_width_);
    return {uniform(random_), uniform(random_)};
  }

  Coordinates Around(Coordinates mean, double deviation) {
    for (double& value : mean) value += deviation * normal_(random_);
    return mean;
  }

  bool Inside(const TrackPoint& point) const {
    return std::max(std::abs(point.position[0]), std::abs(point.position[1])) <= half_width_;
  }

  // One scan forwards (+1) or backwards (−1) at nearly constant velocity.
  void Step(TrackPoint& point, int direction) {
    point.time += direction;
    for (int axis = 0; axis < 2; ++axis) {
      const double push = facts_.acceleration * normal_(random_);
      point.position[axis] += direction * (point.velocity[axis] + push / 2);
      point.velocity[axis] += push;
    }
  }

  std::vector<TrackPoint> PathThrough(const TrackPoint& meeting, int birth) {
    std::vector<TrackPoint> points = {meeting};
    const auto grow = [&](int direction, int until) {
      while (points.back().time != until) Step(points.emplace_back(points.back()), direction);
    };
    grow(-1, birth);
    std::reverse(points.begin(), points.end());
    grow(1, birth + kMeetingObjectLife - 1);
    std::erase_if(points, [&](const TrackPoint& point) { return point.time > scans_; });
    return points;
  }

  SceneFacts facts_;
  double area_;
  double half_width_;
  int scans_;
  std::mt19937_64 random_;
  std::normal_distribution<double> normal_;
};

void DescribeScene(const SceneFacts& facts, Simulation& simulation) {
  Model& model = simulation.model;
  model.motion.acceleration = facts.acceleration;
  model.motion.speed = facts.speed;
  model.all_sensors.noise = facts.noise;
  model.all_sensors.miss_credibility = facts.miss_probability;
  model.death_credibility = kSceneDeathProbability;

  const double area = 4 * facts.half_width * facts.half_width;
  simulation.density_model = model;
  simulation.density_model.all_sensors.false_alarm_density = facts.false_alarms_per_scan / area;
  simulation.density_model.birth_density = facts.births_per_scan / area;

  model.all_sensors.false_alarm_credibility = 1e-2;
  model.birth_credibility = 1e-4;
  simulation.cutoff = facts.cutoff;
}

}  // namespace

absl::StatusOr<Simulation> Simulate(const SimulationOptions& options) {
  const SceneFacts& facts = kSceneFacts[static_cast<int>(options.scene)];
  const int scans = options.scans.value_or(facts.scans);
  if (!(options.area > 0)) return absl::InvalidArgumentError("area: must be positive");
  if (scans < 1) return absl::InvalidArgumentError("scans: must be at least 1");
  if (std::max(facts.false_alarms_per_scan * options.area, 10.0) * scans >
      kMaxSimulatedDetections) {
    return absl::InvalidArgumentError("area and scans: the window would be too large to hold");
  }

  SceneSimulator simulator(options);
  Simulation simulation;
  simulation.truth =
      options.scene == Scene::kCrossing ? simulator.ConvergeObjects() : simulator.ScatterObjects();
  std::int64_t id = 0;
  for (Track& object : simulation.truth) object.id = ++id;
  simulation.window = simulator.Observe(simulation.truth);
  DescribeScene(facts, simulation);
  return simulation;
}

}  // namespace hindsight
