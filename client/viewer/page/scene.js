// The window and its tracks, ready to draw. The input is written by page_data.cc.

const TRACK_COLOURS = [
  '#1f6fd0', '#e8770e', '#1e9b4b', '#8a4fd1', '#0aa3b5', '#d6409f', '#8c6d1f', '#3b3fa6', '#7da312',
  '#a8433a', '#0b6e5f', '#c79a00'
];
const SENSOR_COLOURS = ['#97a0ae', '#c2a382', '#86b3ad', '#b39ac4'];

/** A track or a link with less confidence is marked. */
const DOUBTFUL = 0.9;

const byTime = d3.bisector(item => item.time);

/** Those of `items`, which are in time order, from one time to another inclusive. */
const between = (items, from, to) => [byTime.left(items, from), byTime.right(items, to)];

function boundsOf(points) {
  const [left, right] = d3.extent(points, point => point.x);
  const [top, bottom] = d3.extent(points, point => point.y);
  return {left: left ?? 0, right: right ?? 0, top: top ?? 0, bottom: bottom ?? 0};
}

/** Leaves out the few points that lie far from all others, which would shrink those to a dot. */
function withoutStrays(points) {
  const tests = ['x', 'y'].map(axis => {
    const sorted = Float64Array.from(points, point => point[axis]).sort();
    return [axis, d3.quantile(sorted, 0.01), d3.quantile(sorted, 0.99)];
  });
  const reach = 2 * d3.max(tests, ([, low, high]) => high - low) || Infinity;
  return points.filter(
      point => tests.every(
          ([axis, low, high]) => point[axis] >= low - reach && point[axis] <= high + reach));
}

class Scene {
  constructor({frame, scans}) {
    scans.sort((a, b) => a.time - b.time);
    this.frame = makeFrame(frame, scans.flatMap(scan => scan.detections.map(row => row[1])));
    this.times = [...new Set(scans.map(scan => scan.time))];
    this.start = this.times[0] ?? 0;
    this.end = this.times.at(-1) ?? 0;
    this.labels = new Map(scans.filter(scan => scan.label).map(scan => [scan.time, scan.label]));
    this.sensors = new Map();
    this.detections = scans.flatMap(scan => this.readScan(scan));
    this.detectionsById = new Map(this.detections.map(detection => [detection.id, detection]));
    this.result = null;
    this.tracks = [];
    this.swaps = [];
  }

  place(position, fields) {
    const [x, y] = this.frame.toPlane(position);
    return {x, y, position, ...fields};
  }

  /** As the source wrote it, but seconds since 1970 as a date. */
  timeText(time) {
    const label = this.labels.get(time) ?? String(time);
    if (Number.isNaN(Number(label)) || time < 1e9 || time > 4e9) return label;
    return new Date(Math.round(time * 1000)).toISOString().replace('T', ' ').replace('.000', '');
  }

  readScan({time, sensor: name, polar, origin, detections}) {
    if (!this.sensors.has(name)) {
      const colour = SENSOR_COLOURS[this.sensors.size % SENSOR_COLOURS.length];
      this.sensors.set(name, {name, colour, path: [], reach: 0, shown: true});
    }
    const sensor = this.sensors.get(name);
    if (origin.length || polar)
      sensor.path.push(this.place(origin.length ? origin : [0, 0], {time}));
    return detections.map(([id, position, measured]) => {
      if (measured) sensor.reach = Math.max(sensor.reach, measured[0]);
      const [x, y] = this.frame.toPlane(position);
      return {x, y, position, time, id, sensor, measured, track: null};
    });
  }

  /** Replaces the tracks. Protobuf's JSON leaves out zeros and empty lists. */
  setTracks({result, points}) {
    this.result = result;
    for (const detection of this.detections) detection.track = null;
    this.tracks = points.map((rows, index) => this.readTrack(result.tracks[index], rows));
    const byId = new Map(this.tracks.map(track => [track.id, track]));
    this.swaps = (result.possible_swaps ?? []).map(swap => this.place(swap.position, {
      time: swap.time ?? 0,
      credibility: swap.credibility ?? 0,
      tracks: [swap.first_track, swap.second_track].map(id => byId.get(Number(id))).filter(Boolean),
    }));
  }

  readTrack({id, confidence, log_gain: logGain = 0}, rows) {
    const colour = TRACK_COLOURS[(id - 1) % TRACK_COLOURS.length];
    const track = {id: Number(id), colour, confidence, logGain, seen: 0};
    track.points =
        rows.map(([time, detectionId, position, velocity, covariance, link, rivalId]) => {
          const detection = this.detectionsById.get(detectionId);
          if (detection) {
            detection.track = track;
            ++track.seen;
          }
          const [x, y] = this.frame.toPlane(position);
          return {x, y, position, time, track, detection, velocity, covariance, link, rivalId};
        });
    return Object.assign(
        track, {start: rows[0][0], end: rows.at(-1)[0], bounds: boundsOf(track.points)});
  }

  /** The points that a view of `items` must hold: for boxes, their corners. */
  outline(items) {
    if (!this.frame.boxes) return items;
    return items.flatMap(
        ({position: [x, y, width, height]}) => [{x, y}, {x: x + width, y: y + height}]);
  }
}
