// What is known of the objects and the sensors. Whatever is unset is estimated from the window,
// and whatever is set is kept. Lengths are in the window's unit (metres if it is geodetic).
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace hindsight {

enum class Motion {
  kConstantVelocity,
  kRandomWalk,
  kConstantAcceleration,
  kCoordinatedTurn,
  kCustom,  // MotionModel::custom.
};

enum class ProcessNoise {
  kPerStep,     // Constant from one time stamp of the window to the next, as in the paper.
  kContinuous,  // White in time, so that extra time stamps change nothing.
};

// A linear-Gaussian model of the caller's own, with row-major matrices: n ≤ 9 states, and
// 2 ≤ m ≤ 4 measured values. The first two measured values should locate an object.
struct CustomModel {
  std::vector<double> transition;         // F, n × n, from each time stamp to the next.
  std::vector<double> process_noise;      // Q, n × n, positive semi-definite.
  std::vector<double> observation;        // H, m × n, of full row rank.
  std::vector<double> observation_noise;  // R, m × m, positive definite.

  bool operator==(const CustomModel&) const = default;
};

// One way in which objects behave, such as lying moored or turning, as factors on the model.
struct Behaviour {
  double share = 1;               // Of objects, at any time. Shares are scaled to sum to 1.
  double acceleration_scale = 1;  // On MotionModel's accelerations.
  double speed_scale = 1;         // On MotionModel's speeds.
  double noise_scale = 1;         // On every sensor's noise.
  double diffusion_scale = 1;     // On MotionModel's diffusions.

  bool operator==(const Behaviour&) const = default;
};

struct MotionModel {
  Motion kind = Motion::kConstantVelocity;

  // Unset means per step if `acceleration` is given and there are scans, and continuous otherwise.
  std::optional<ProcessNoise> process_noise;

  // σ_a: the standard deviation of the noise that drives the motion, on each horizontal axis. It is
  // an acceleration, but a velocity for a random walk and a jerk for constant acceleration.
  // Continuous noise has the spectral density σ_a².
  std::optional<double> acceleration;

  // σ_v: the standard deviation of a new object's velocity, on each horizontal axis.
  std::optional<double> speed;

  // The same for the third axis, or for an image's y. Each defaults to its horizontal value where
  // that is given.
  std::optional<double> vertical_acceleration;
  std::optional<double> vertical_speed;

  // Constant acceleration: the standard deviation of a new object's acceleration, on each axis.
  std::optional<double> initial_acceleration;

  // Coordinated turn: the standard deviation of the turn rate, in degrees per unit of time, and of
  // its drift over one unit of time.
  std::optional<double> turn_rate_deg;
  std::optional<double> turn_rate_change_deg;

  // Boxes: the standard deviation of the drift of width and height over one unit of time.
  std::optional<double> size_change;

  // Up to three behaviours between which objects switch. Empty means one, and more are looked for
  // only if `acceleration` is unset.
  std::vector<Behaviour> behaviours;

  // The mean time for which an object keeps its behaviour.
  std::optional<double> behaviour_time;

  // ν, in [1, 300]: innovations follow Student's t with these degrees of freedom, so that glitches
  // and sudden manoeuvres do not break a track. Unset means Gaussian, and heavier tails are looked
  // for only together with the noise and behaviours.
  std::optional<double> degrees_of_freedom;

  CustomModel custom;

  // The standard deviation of a random walk of the position over one unit of time, on top of the
  // motion above. With a speed and an acceleration of 0 it is the only motion. Looked for only with
  // constant velocity, and if `acceleration` is unset; otherwise unset means 0.
  std::optional<double> diffusion;
  std::optional<double> vertical_diffusion;  // Defaults to `diffusion`.

  // Abrupt changes, such as a bounce or a dead stop: the mean time between them, and the standard
  // deviation of the change of velocity and of a box's size. Looked for only if `acceleration` is
  // unset; otherwise an unset time means never. For boxes, a gap counts as one frame.
  std::optional<double> abrupt_change_time;
  std::optional<double> abrupt_change_speed;
  std::optional<double> abrupt_change_size;

  // Boxes: the √(width × height) at which all noise and motion hold. For other boxes they are in
  // proportion. Estimated only together with them; otherwise unset means that size plays no part.
  std::optional<double> box_size;

  // Whether whole scans shift, as when a camera pans or a stage is bumped. The shifts are measured
  // in each window. Looked for only if `acceleration` is unset; otherwise unset means no.
  std::optional<bool> common_motion;

  // τ: a velocity decays as exp(−t / τ). It needs constant velocity, whose noise is then
  // continuous. Looked for only if `acceleration` is unset; otherwise unset means never.
  std::optional<double> velocity_time;

  // Boxes: the point that follows the motion, from 0 at the top edge to 1 at the bottom, and a
  // factor on the height's noise and changes. Looked for only together with the noise and the
  // motion; otherwise unset means 0.5 and 1. A coverage is of the anchor, so with one the centre
  // stays unless an anchor is given.
  std::optional<double> box_anchor;
  std::optional<double> height_scale;

  // Whether scans also turn, as on a vehicle. It implies `common_motion`, and needs Cartesian
  // positions with no reported velocity or covariance. Velocities in the result then include the
  // common motion. Looked for only if `acceleration` is unset; otherwise unset means no.
  std::optional<bool> common_rotation;

  bool operator==(const MotionModel&) const = default;
};

// A rectangle in the first two values of a detection: x and y, latitude and longitude, range and
// azimuth in [0, 360), or a box's centre.
struct Region {
  double min_first = 0;
  double max_first = 0;
  double min_second = 0;
  double max_second = 0;

  bool operator==(const Region&) const = default;
};

// Where a sensor can see: every limit that is set must hold. Being unseen elsewhere costs nothing.
struct Coverage {
  // Horizontal distance from the sensor.
  std::optional<double> min_range;
  std::optional<double> max_range;

  // The sector that runs clockwise from the first azimuth to the second. Give both or neither.
  std::optional<double> from_azimuth_deg;
  std::optional<double> to_azimuth_deg;

  // In the window's frame, for polar sensors too.
  std::optional<Region> region;

  bool operator==(const Coverage&) const = default;
};

struct ClutterCell {
  Region region;
  double density_scale = 1;  // On SensorModel::false_alarm_density.

  bool operator==(const ClutterCell&) const = default;
};

// What a range of detector scores says. It starts where the last one ended.
struct ScoreBin {
  double up_to = 0;              // The last bin also takes all higher scores.
  double false_alarm_scale = 1;  // How much commoner it is among false detections than real ones.
  double real_share = 0.5;       // Of the detections in it that persist from scan to scan.

  bool operator==(const ScoreBin&) const = default;
};

// A sensor's systematic error: what it reports, less the truth.
struct SensorOffset {
  double x = 0;            // Of positions: along x, or east.
  double y = 0;            // Along y, or north.
  double range = 0;        // Of a polar sensor.
  double azimuth_deg = 0;  // Clockwise about the sensor. For positions, a rotation.
  double time = 0;         // Of its clock.

  bool operator==(const SensorOffset&) const = default;
};

struct SensorModel {
  // σ: the standard deviation of a position on each horizontal axis. Range and azimuth noise add
  // to it, and are 0 unless given where it is given.
  std::optional<double> noise;
  std::optional<double> vertical_noise;  // Defaults to `noise` where that is given.
  std::optional<double> size_noise;      // Of a box's width and height; defaults likewise.
  std::optional<double> range_noise;
  std::optional<double> azimuth_noise_deg;
  std::optional<double> elevation_noise_deg;
  std::optional<double> range_rate_noise;

  // α_nd, in (0, 1]: the credibility that a scan misses an object that it covers.
  std::optional<double> miss_credibility;

  // Estimated only if `miss_credibility` is unset. Otherwise unset means everywhere.
  std::optional<Coverage> coverage;

  // α_fa, in (0, 1): the credibility that a detection is a false alarm. Setting it selects the
  // paper's objective. Otherwise each detection's credibility follows the density below.
  std::optional<double> false_alarm_credibility;

  // λ: false alarms per scan (without scans: per unit of time) and per unit of horizontal area;
  // for a polar sensor, per unit of range and degree of azimuth.
  std::optional<double> false_alarm_density;

  // Where that density differs; the first cell that holds a detection counts. Estimated only
  // together with the density.
  std::vector<ClutterCell> clutter_map;

  // In [0, 1): the share of reports that repeat the object's previous position instead of
  // measuring it. Estimated only together with the density; otherwise unset means 0.
  std::optional<double> stale_share;

  // How far apart this sensor's several detections of one large object can lie. A track that keeps
  // that close to a longer one, and that other sensors do not confirm, is an echo: its detections
  // become false alarms. Estimated only together with the density, and only if another sensor sees
  // one object where this one sees more; otherwise unset means 0.
  std::optional<double> object_extent;

  // Removed from the sensor's detections. Estimated where there are several sensors, unless nothing
  // else in the model is left to estimate; then unset means none.
  std::optional<SensorOffset> offset;

  // The standard deviations of an estimated offset. They play no part in a run.
  std::optional<SensorOffset> offset_uncertainty;

  // The standard deviation of a reported velocity, on each axis.
  std::optional<double> velocity_noise;

  // Estimated only together with the density. If empty, a score s multiplies the false-alarm
  // credibility by (1 − s) / s, and counts by its rank unless all of the sensor's lie in [0, 1].
  std::vector<ScoreBin> score_bins;

  // False detections may persist, and move as objects do. This is the log density, given its
  // track, that most real detections reach. In bins whose real share is below a half, false ones
  // reach it as well. Needs `score_bins`. Unset means that none persist.
  std::optional<double> persistent_clutter_fit;

  // Detections of one scan within this distance of their centre are returns from one object. For
  // boxes it is 1 − IoU, and 0 joins only exact copies. Estimated only together with the density;
  // otherwise unset means that each detection stands alone.
  std::optional<double> cluster_radius;

  // In (0, 1]: of the weak detections of real objects, the share whose object seldom scores well.
  // It counts against tracks that seldom do. Has an effect only with `persistent_clutter_fit`, and
  // is estimated only together with that; otherwise unset means 1.
  std::optional<double> weak_track_share;

  bool operator==(const SensorModel&) const = default;
};

enum class Reporting {
  kScans,         // Each scan looks at every object in its coverage.
  kAsynchronous,  // Each object reports on its own clock, as in AIS.
};

// One bar of a histogram of the time between an object's reports. It starts where the last ended.
struct ReportInterval {
  double up_to = 0;
  double share = 0;

  bool operator==(const ReportInterval&) const = default;
};

// An object may divide in two, as a cell does. Its track then ends, and each half starts its own.
struct Division {
  double chance = 0;  // From one scan to the next.

  // The standard deviation of the halves' midpoint from where the object last was, on each axis,
  // and of the distance between them.
  double drift = 0;

  double separation = 0;  // The mean of that distance.

  bool operator==(const Division&) const = default;
};

enum class Likelihood {
  kKalman,    // Exact for linear models, and extended for the others.
  kParticle,  // The paper's possibilistic particle filter. Far slower.
};

struct Model {
  MotionModel motion;

  // Holds for every sensor, wherever its entry in `sensors` leaves a field unset.
  SensorModel all_sensors;
  std::map<std::string, SensorModel> sensors;

  // α_ns, in (0, 1]: the credibility that an object ceases to exist after a scan.
  std::optional<double> death_credibility;

  // α₊, in (0, 1]: the credibility that an object appears.
  std::optional<double> birth_credibility;

  // New objects per scan (without scans: per unit of time) and per unit of horizontal area. Used
  // with false-alarm densities, where `birth_credibility` is unset.
  std::optional<double> birth_density;

  // M₊: no more objects than this appear at one scan. Unset means no cap, and is never estimated.
  std::optional<int> max_births_per_scan;

  // An object may be hidden for longer than misses explain. Going unseen for a time t has at least
  // the credibility occlusion_credibility × exp(−t / occlusion_time). Give both or neither. They
  // are estimated only together with a miss credibility; otherwise unset means never.
  std::optional<double> occlusion_credibility;
  std::optional<double> occlusion_time;

  // Unset means scans if both misses and false alarms are given, or else what the data shows.
  std::optional<Reporting> reporting;

  // Asynchronous reporting: a silence of length t has the credibility exp(−t / silence_time).
  std::optional<double> silence_time;

  // Refines that with the intervals at which objects really report. Estimated only together with
  // `silence_time`.
  std::vector<ReportInterval> report_intervals;

  Likelihood likelihood = Likelihood::kKalman;
  int particles = 1000;

  // The sensor whose offset is taken as zero. Unset means that the offsets are as small as the data
  // allows.
  std::optional<std::string> reference_sensor;

  // If set, births and deaths follow elapsed time: `death_credibility` is the chance of ending
  // within this time, and with scans `birth_density` counts the new objects in it. Estimated only
  // together with `death_credibility`.
  std::optional<double> life_interval;

  // With `life_interval`: objects per unit of horizontal area when the window begins.
  std::optional<double> initial_density;

  // Where births and that density differ, in the window's frame; the first cell that holds a
  // detection counts. Estimated only together with `birth_density`.
  std::vector<ClutterCell> birth_map;

  // In (0, 1]: the share of labels that say nothing of their object, being drawn at random.
  std::optional<double> class_error;
  std::optional<double> identity_error;

  // In (0, 1]: the share of the variance of sizes, and of embeddings, that is noise.
  std::optional<double> size_noise_share;
  std::optional<double> embedding_noise_share;

  // Looked for only together with `birth_density`; otherwise unset means that no object divides.
  std::optional<Division> division;

  // In [0, 1): the share of an object's report intervals that are close to its previous one.
  // Estimated only together with `report_intervals`; otherwise unset means 0.
  std::optional<double> rhythm_share;

  // Boxes from one sensor: factors on the credibility of a gap in a track, by how much of the box
  // at either end lies under one with as high a score, in equal steps from none to all. Estimated
  // only together with the miss credibility; otherwise empty means 1.
  std::vector<double> overlap_miss_scales;

  // In (0, 1]: the credibility that a further track bears an identity that another has. Estimated
  // only together with `identity_error`, and never counts as less than that; otherwise unset
  // means 1.
  std::optional<double> identity_reuse;

  // Where objects end more or less often than `death_credibility` says, as they do at exits. The
  // cells are as in `birth_map`. Needs scans and `life_interval`. Estimated only together with
  // `death_credibility`.
  std::vector<ClutterCell> death_map;

  // The edge of the scene: an object that moves out over it is gone. Needs scans, `life_interval`,
  // and a Cartesian frame. Estimated only together with `death_credibility` and `death_map`.
  std::optional<Region> border;

  bool operator==(const Model&) const = default;
};

}  // namespace hindsight
